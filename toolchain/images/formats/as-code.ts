import { hexH } from '../../../base/hex';
import type { Image } from '../../object/program';
import { ByteReader } from './byte-reader';
import { ImageBuilder } from './image-builder';

export const AS_CODE_MARK = [0x89, 0x14];
export const AS_DATA_RECORD = 0x81;

const RECORD = { creator: 0x00, entry: 0x80, data: AS_DATA_RECORD } as const;
const TLCS900_FAMILY = 0x52;
const CODE_SEGMENT = 1;

const TAB = 9;
const isNoText = (byte: number) => byte > 0 && byte < TAB;

/** Reads the `.p` file of Macro Assembler AS. */
export function readAsCode(bytes: Uint8Array, file: string): Image {
  const reader = new ByteReader(bytes, file);
  const image = new ImageBuilder(reader.fail, true);
  if (!reader.accept(...AS_CODE_MARK)) reader.fail('this is not an AS code file: it does not start with 89H 14H');
  for (let record = reader.byte(); record !== RECORD.creator; record = reader.byte()) {
    if (record === RECORD.entry) {
      image.setEntry(reader.littleEndian(4));
      continue;
    }
    if (record > RECORD.data) reader.fail(`there is no record type ${hexH(record)}`);
    const [family, segment, unitSize] = record === RECORD.data ? reader.bytes(3) : [record, CODE_SEGMENT, 1];
    if (family !== TLCS900_FAMILY) reader.fail(`this is code for processor family ${hexH(family)}, not the TLCS-900`);
    if (segment !== CODE_SEGMENT || unitSize !== 1) reader.fail('the record is not of bytes in the code segment');
    image.add(reader.littleEndian(4), reader.bytes(reader.littleEndian(2)));
  }
  // The name of the creator ends the file. A record type damaged to 00H would otherwise end the file early, unnoticed.
  if (bytes.subarray(reader.offset).some(isNoText)) {
    reader.fail('the file is damaged: data follows its end record');
  }
  return image.finish();
}
