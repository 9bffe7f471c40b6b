import type { Dialect } from './dialect';

export class Float {
  constructor(readonly value: number) {}
}

/** An integer is a `bigint` only where a `number` cannot hold it. A string has one character for each byte. */
export type Value = number | bigint | Float | string;
export type Integer = number | bigint;

/** Wraps to 64 bits. */
export function integerFrom(big: bigint): Integer {
  const wrapped = BigInt.asIntN(64, big);
  return Number.isSafeInteger(Number(wrapped)) ? Number(wrapped) : wrapped;
}

/** Signed and unsigned values both fit. asm900 computes in 32 bits, so there the complement of one fits too. */
export function fitsIn(value: Integer, size: number, dialect: Dialect): boolean {
  const limit = size === 4 ? 2 ** 32 : 1 << (8 * size);
  if (dialect === 'as') return value >= -limit / 2 && value < limit;
  const signed = Number(value) | 0;
  return value < 2 ** 32 && signed >= -limit && signed < limit;
}

export function sameValue(a: Value, b: Value): boolean {
  return a === b || (a instanceof Float && b instanceof Float && Object.is(a.value, b.value));
}

/** A call takes only so many arguments. */
const MAX_ARGUMENTS = 4096;

/** One character for each of the first bytes. */
export function byteString(bytes: Uint8Array, length = bytes.length): string {
  let text = '';
  for (let start = 0; start < length; start += MAX_ARGUMENTS) {
    const codes = new Array<number>(Math.min(MAX_ARGUMENTS, length - start));
    for (let index = 0; index < codes.length; index++) codes[index] = bytes[start + index];
    text += String.fromCharCode(...codes);
  }
  return text;
}

export function stringBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** For messages, by the number of bytes. */
export const SIZE_NAMES: Record<number, string> = { 1: 'byte', 2: 'word', 3: '24-bit pointer', 4: 'long' };

/** A value as the assembler would write it, for messages. */
export function describeNumber(value: Integer): string {
  if (value > -1000 && value < 1000) return String(value);
  const digits = (value < 0 ? -value : value).toString(16).toUpperCase();
  return `${value < 0 ? '-' : ''}${/^[A-F]/.test(digits) ? '0' : ''}${digits}H`;
}
