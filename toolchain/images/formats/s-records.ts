import { fromBigEndian, toBigEndian } from '../../../base/bytes';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import type { Image } from '../../object/program';
import { endOf, piecesOf } from '../../object/segments';
import { BYTES_PER_RECORD, readRecord, writeRecord, type RecordRules } from './hex-records';
import { ImageBuilder } from './image-builder';
import { LineReader } from './line-reader';

const RULES: RecordRules = { uncounted: 1, sum: 0xff };
/** Those between the data and the ends give a count. */
const TYPE = { header: 0, data24: 2, data32: 3, lastData: 3, firstEnd: 7, end32: 7, end24: 8 } as const;
const ADDRESS_BYTES_OF_TYPE = [2, 2, 3, 4, 0, 2, 3, 4, 3, 2];

export function readSRecords(text: string, file: string): Image {
  const lines = new LineReader(text, file);
  const image = new ImageBuilder(lines.fail);
  let dataRecords = 0;
  /** The last header has been followed by an end record. Data may still come after that, as srecord allows. */
  let isClosed = false;
  // p2hex counts the records that follow, other tools those before: only a count at the end can be checked.
  let lastCount: number | undefined;
  const checkCount = () => {
    if (lastCount !== undefined && lastCount !== dataRecords) {
      lines.fail(`the file should have ${lastCount} data records, but it has ${dataRecords}`);
    }
  };
  for (const line of lines) {
    const record = line.trimStart();
    if (record.startsWith(';')) continue;
    if (!/^S[0-35-9]/i.test(record)) lines.fail('an S-record must start with S0 to S3 or S5 to S9');
    const type = Number(record[1]);
    const body = readRecord(record.slice(2), RULES, lines.fail);
    const width = ADDRESS_BYTES_OF_TYPE[type];
    if (body.length < width) lines.fail(`the record is too short for the ${width}-byte address of S${type}`);
    const address = fromBigEndian(body.slice(0, width));
    const ended = type >= TYPE.firstEnd;
    if (ended || type === TYPE.header) isClosed = ended;
    if (ended) {
      checkCount();
      image.setEntry(address);
    }
    if (ended || type === TYPE.header) {
      dataRecords = 0;
    } else if (type <= TYPE.lastData) {
      image.add(address, body.slice(width));
      dataRecords++;
    }
    lastCount = type > TYPE.lastData && !ended ? address : undefined;
  }
  // With no entry point, some tools end on the count.
  if (!isClosed && lastCount !== dataRecords)
    lines.fail('the file is cut off: its last part has no end record (S7, S8 or S9)');
  return image.finish();
}

/** With 24-bit addresses, as in a `.s24` file, unless the image needs 32. */
export function writeSRecords(image: Image): string {
  const line = (type: number, address: number, data: ArrayLike<number> = []) =>
    `S${type}${writeRecord(toBigEndian(address, ADDRESS_BYTES_OF_TYPE[type]), data, RULES)}\n`;
  const isWide = image.segments.some((segment) => endOf(segment) > ADDRESS_SPACE);
  const [dataType, endType] = isWide ? [TYPE.data32, TYPE.end32] : [TYPE.data24, TYPE.end24];
  const data = Array.from(piecesOf(image, BYTES_PER_RECORD), ({ address, bytes }) => line(dataType, address, bytes));
  return line(TYPE.header, 0) + data.join('') + line(endType, image.entry ?? 0);
}
