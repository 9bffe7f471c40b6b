const name = (text: string) => [text.length, ...new TextEncoder().encode(text)];
const offset = (value: number) => [0x82, value >> 8, value & 0xff];
export const letter = (text: string) => text.charCodeAt(0) + 0x80;

/** An IEEE-695 module with one code section, which starts with the public symbol. */
export function moduleOf(
  symbol: string,
  size: number,
  data: number[],
  external = 'unused',
  title = `${symbol}_module`,
): number[] {
  const head = [0xe0, ...name('T900'), ...name(title), 0xec, 8, 3, letter('L'), 0xe2, letter('W'), 2];
  // prettier-ignore
  return [
    ...head, ...offset(head.length + 3),
    0xe6, 1, letter('C'), letter('P'), ...name('text'), 0xe7, 1, 1, 0xe2, letter('S'), 1, size,
    0xe8, 32, ...name(symbol), 0xe2, letter('I'), 32, letter('R'), 1, 0, 0xa5,
    0xe9, 12, ...name(external),
    0xe5, 1, 0xe2, letter('P'), 1, letter('R'), 1, ...data, 0xe1,
  ];
}

export function libraryOf(...modules: number[][]): Uint8Array {
  const head = [0xe0, ...name('LIBRARY'), ...name('a.lib'), 0xec, 0, 0];
  const indexAt = head.length + 6 * modules.length;
  let moduleAt = indexAt + 11 * modules.length;
  const parts = modules.flatMap((_, i) => [0xe2, letter('W'), 2 + i, ...offset(indexAt + 11 * i)]);
  const index = modules.flatMap(({ length }) => [
    0xf8,
    0x14,
    11,
    0,
    ...offset((moduleAt += length) - length),
    ...offset(length),
    0xf9,
  ]);
  return Uint8Array.from([...head, ...parts, ...index, ...modules.flat()]);
}
