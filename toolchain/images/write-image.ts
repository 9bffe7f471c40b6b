import { InputError } from '../../base/diagnostics';
import type { Image } from '../object/program';
import { writeBinary } from './formats/binary';
import { writeIntelHex } from './formats/intel-hex';
import { writeSRecords } from './formats/s-records';

type ImageWriter = (image: Image) => Uint8Array | string;

const WRITERS: [ending: RegExp, write: ImageWriter][] = [
  [/\.(i?hex|ihx)$/i, writeIntelHex],
  [/\.(s24|s28|srec|mot)$/i, writeSRecords],
  [/\.(bin|rom)$/i, writeBinary],
];

/** The format that a file's ending asks for. */
export function imageWriterFor(file: string): ImageWriter {
  const writer = WRITERS.find(([ending]) => ending.test(file));
  if (!writer) throw new InputError('the name must end in .hex, .s24 or .bin, which picks the format', { file });
  return writer[1];
}
