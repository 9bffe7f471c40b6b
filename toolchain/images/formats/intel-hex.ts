import { fromBigEndian, toBigEndian } from '../../../base/bytes';
import { hexDigits } from '../../../base/hex';
import type { Image } from '../../object/program';
import { piecesOf } from '../../object/segments';
import { BYTES_PER_RECORD, readRecord, writeRecord, type RecordRules } from './hex-records';
import { ImageBuilder } from './image-builder';
import { LineReader } from './line-reader';

const RULES: RecordRules = { uncounted: 5, sum: 0 };
const TYPE = { data: 0, end: 1, segmentBase: 2, segmentEntry: 3, linearBase: 4, linearEntry: 5 } as const;
const SEGMENT_BYTES = 0x10000;
const DATA_LENGTH_OF_TYPE = [undefined, 0, 2, 4, 2, 4];

/** Joined files are read to the last end record. */
export function readIntelHex(text: string, file: string): Image {
  const lines = new LineReader(text, file);
  const image = new ImageBuilder(lines.fail);
  let base = 0;
  let isSegmented = false;
  let ended = false;
  let hadEnd = false;
  for (const line of lines) {
    const record = line.trimStart();
    if (record.startsWith(';')) continue;
    if (!record.startsWith(':')) lines.fail('an Intel HEX record must start with ":"');
    const [high, low, type, ...data] = readRecord(record.slice(1), RULES, lines.fail);
    const offset = fromBigEndian([high, low]);
    if (type > TYPE.linearEntry) lines.fail(`there is no record type ${hexDigits(type)}`);
    const length = DATA_LENGTH_OF_TYPE[type] ?? data.length;
    if (data.length !== length) lines.fail(`record type ${hexDigits(type)} takes ${length} bytes, not ${data.length}`);
    ended = type === TYPE.end;
    hadEnd ||= ended;
    if (type === TYPE.segmentBase || type === TYPE.linearBase || ended) isSegmented = type === TYPE.segmentBase;
    switch (type) {
      case TYPE.data: {
        // Intel's specification wraps an offset within its segment, but not under a linear base.
        const wrapped = isSegmented ? data.splice(SEGMENT_BYTES - offset) : [];
        image.add(base + offset, data);
        if (wrapped.length > 0) image.add(base, wrapped);
        break;
      }
      case TYPE.end:
        if (image.entry === undefined) image.setEntry(offset);
        base = 0;
        break;
      case TYPE.segmentBase:
        base = fromBigEndian(data) * 16;
        break;
      case TYPE.segmentEntry:
        image.setEntry(fromBigEndian(data.slice(0, 2)) * 16 + fromBigEndian(data.slice(2)));
        break;
      case TYPE.linearBase:
        base = fromBigEndian(data) * 0x10000;
        break;
      case TYPE.linearEntry:
        image.setEntry(fromBigEndian(data));
    }
  }
  if (!ended && hadEnd) lines.fail('the file is cut off: records follow its end record, with no other after them');
  if (!ended) lines.fail('the file is cut off: it has no end record (:00000001FF)');
  return image.finish();
}

export function writeIntelHex(image: Image): string {
  const lines: string[] = [];
  const put = (type: number, offset: number, data: ArrayLike<number>) =>
    lines.push(`:${writeRecord([(offset >> 8) & 0xff, offset & 0xff, type], data, RULES)}\n`);
  let bank = 0;
  for (const { address, bytes } of piecesOf(image, BYTES_PER_RECORD)) {
    if (address >>> 16 !== bank) put(TYPE.linearBase, 0, toBigEndian(address >>> 16, 2));
    bank = address >>> 16;
    put(TYPE.data, address, bytes);
  }
  if (image.entry !== undefined) put(TYPE.linearEntry, 0, toBigEndian(image.entry, 4));
  put(TYPE.end, 0, []);
  return lines.join('');
}
