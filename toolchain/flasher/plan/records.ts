import { addressH } from '../../../base/hex';
import { USB_ENDPOINT } from '../../../chip/boot';
import type { Segment } from '../../object/program';
import { piecesOf } from '../../object/segments';

const MARK = 0x3a;
const TYPE = { data: 0, end: 1, address: 2 } as const;
/** The limit over USB (p.65). */
export const MAX_RECORD_BYTES = 250;

export interface BinaryRecord {
  readonly bytes: readonly number[];
  readonly text: string;
}

/** The 16-bit sum that the chip answers with (p.54). */
export function sumOf(bytes: Iterable<number>): number {
  let sum = 0;
  for (const byte of bytes) sum = (sum + byte) & 0xffff;
  return sum;
}

function record(type: number, offset: number, data: Iterable<number>, text: string): BinaryRecord {
  const payload = [...data];
  const summed = [payload.length, (offset >> 8) & 0xff, offset & 0xff, type, ...payload];
  return { bytes: [MARK, ...summed, -sumOf(summed) & 0xff], text };
}

/** Intel HEX in binary (p.55), the end record included. */
export function recordsOf(block: Segment): BinaryRecord[] {
  const records: BinaryRecord[] = [];
  let bank = 0;
  for (const { address, bytes } of piecesOf({ segments: [block] }, MAX_RECORD_BYTES)) {
    if (address >> 16 !== bank) {
      bank = address >> 16;
      records.push(record(TYPE.address, 0, [bank << 4, 0], `Address record: ${addressH(bank << 16)}`));
    }
    records.push(record(TYPE.data, address, bytes, `Data record: ${bytes.length} bytes at ${addressH(address)}`));
  }
  return [...records, record(TYPE.end, 0, [], 'End record')];
}

export const lengthOf = (records: readonly BinaryRecord[]): number =>
  records.reduce((length, { bytes }) => length + bytes.length, 0);

/** Whether a full last packet needs an empty one after it is not documented, so the last is never full. */
export function usbRecordsOf(block: Segment): BinaryRecord[] {
  const records = recordsOf(block);
  if (lengthOf(records) % USB_ENDPOINT.packetBytes !== 0) return records;
  return records.toSpliced(-1, 0, { bytes: [0], text: 'Filler, which the chip skips' });
}
