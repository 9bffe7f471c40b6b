import { hexDigits } from '../../base/hex';

/** From "3A 00 FF". */
export const bytesOf = (hex: string) => (hex.match(/\w\w/g) ?? []).map((pair) => parseInt(pair, 16));

export const hexOf = (bytes: ArrayLike<number>) => Array.from(bytes, (byte) => hexDigits(byte)).join(' ');

/** The data book's two records in binary (p.55, p.65), and the bytes that they hold. */
export const BOOK_DATA = '06 07 F1 00 03 00 00 F2 01 03 00 00 B1 F1 60 10';
export const BOOK_RECORD = `3A 10 30 00 00 ${BOOK_DATA} B7`;
export const END_RECORD = '3A 00 00 00 01 FF';

/** The same for a seed, and with every byte value. */
export function noise(length: number, seed = 1) {
  return Uint8Array.from({ length }, () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24);
}
