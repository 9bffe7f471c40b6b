/** A file of firmware tests. It includes the program that it tests, but does not stand for it. */
export function isTestFile(path: string): boolean {
  return /\.test\.(asm|c)$/i.test(path);
}
