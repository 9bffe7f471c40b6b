export function toLittleEndian(value: number, size: number): number[] {
  const bytes = [];
  for (let index = 0; index < size; index++) bytes.push((value >>> (8 * index)) & 0xff);
  return bytes;
}

export function fromLittleEndian(bytes: ArrayLike<number>): number {
  return Array.from(bytes).reduceRight((value, byte) => 256 * value + byte, 0);
}

export function toBigEndian(value: number, size: number): number[] {
  return toLittleEndian(value, size).reverse();
}

export function fromBigEndian(bytes: Iterable<number>): number {
  return [...bytes].reduce((value, byte) => 256 * value + byte, 0);
}

export function startsWith(bytes: Uint8Array, mark: readonly number[]): boolean {
  return mark.every((byte, index) => bytes[index] === byte);
}
