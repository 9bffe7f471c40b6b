import { hexDigits, hexH } from '../../../base/hex';
import type { Fail } from './image-builder';

/** What Intel HEX and S-records differ in: the bytes that the count leaves out, and what all bytes add up to. */
export interface RecordRules {
  readonly uncounted: number;
  readonly sum: number;
}

export const BYTES_PER_RECORD = 16;

const COUNT_AND_CHECKSUM = 2;
const DIGITS = Array.from({ length: 256 }, (_, byte) => hexDigits(byte));

const checksum = (bytes: readonly number[], { sum }: RecordRules) =>
  bytes.reduce((rest, byte) => rest - byte, sum) & 0xff;

export function bytesOfHex(digits: string): number[] {
  const bytes = [];
  for (let i = 0; i < digits.length; i += 2) bytes.push(parseInt(digits.slice(i, i + 2), 16));
  return bytes;
}

/** Checks a record's digits, count and checksum, and gives the bytes between the two. */
export function readRecord(digits: string, rules: RecordRules, fail: Fail): number[] {
  const stray = /[^\da-f]/i.exec(digits);
  if (stray) fail(`${JSON.stringify(stray[0])} is not a hex digit`);
  const expected = 2 * (parseInt(digits.slice(0, 2) || '0', 16) + rules.uncounted);
  if (digits.length !== expected) {
    const fault = digits.length < expected ? 'cut off' : 'too long';
    fail(`the record is ${fault}: its length calls for ${expected} digits, but it has ${digits.length}`);
  }
  const bytes = bytesOfHex(digits);
  const given = bytes.pop()!;
  const right = checksum(bytes, rules);
  if (given !== right) fail(`wrong checksum: the record has ${hexH(given)}, but its bytes give ${hexH(right)}`);
  return bytes.slice(1);
}

/** The digits of a record with these bytes between its count and its checksum. */
export function writeRecord(head: readonly number[], data: ArrayLike<number>, rules: RecordRules): string {
  const bytes = [head.length + data.length + COUNT_AND_CHECKSUM - rules.uncounted, ...head];
  for (let i = 0; i < data.length; i++) bytes.push(data[i]);
  bytes.push(checksum(bytes, rules));
  return bytes.map((byte) => DIGITS[byte]).join('');
}
