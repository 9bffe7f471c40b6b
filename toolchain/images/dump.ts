import { fromLittleEndian } from '../../base/bytes';
import { InputError } from '../../base/diagnostics';
import { ADDRESS_SPACE, RAM_END, VECTOR_TABLE } from '../../chip/memory-map';
import type { Image, Segment } from '../object/program';

/** The whole contents of the flash that a board starts from. */
export interface Dump {
  readonly file: string;
  /** The flash's size, a power of two. It repeats at every multiple of that. */
  readonly size: number;
  /** The image address of its first byte. */
  readonly base: number;
  /** The project's part whose image it is. Without one, the dump has yet to be put on the board. */
  readonly part?: string;
}

export const MAX_DUMP_MEGABYTES = 256;
const MIN_SIZE = 0x10000;
const VECTOR_TABLE_SIZE = ADDRESS_SPACE - VECTOR_TABLE;

const isPowerOfTwo = (size: number) => Number.isInteger(Math.log2(size));

/** Undefined where the flash's last page holds no address of external memory. */
function resetVectorOf(bytes: Uint8Array): number | undefined {
  const table = Math.min(bytes.length, ADDRESS_SPACE) - VECTOR_TABLE_SIZE;
  const vector = fromLittleEndian(bytes.subarray(table, table + 4)) >>> 0;
  return vector >= RAM_END && vector < VECTOR_TABLE ? vector : undefined;
}

/** Whether a raw binary is a whole flash. `address` is the load address that the user gave. */
export function isDump(bytes: Uint8Array, address: number | undefined): boolean {
  const size = bytes.length;
  if (size >= ADDRESS_SPACE) return !address;
  // A program at 0 would lie over the SFRs, so 0 means the start of the flash.
  const startsFlash = address === undefined || (address === 0 && size > RAM_END);
  return startsFlash && size >= MIN_SIZE && isPowerOfTwo(size) && resetVectorOf(bytes) !== undefined;
}

/** A flash smaller than the address space is placed at the repeat that its reset vector points into. */
export function readDump(bytes: Uint8Array, file: string, part?: { name: string; size: number }) {
  const size = part?.size ?? 2 ** Math.ceil(Math.log2(bytes.length));
  if (bytes.length > size) {
    throw new InputError(`the image has ${bytes.length} bytes, more than the ${size / 1024} KB of its flash`, { file });
  }
  let contents = bytes;
  if (part && bytes.length < size) {
    contents = new Uint8Array(size).fill(0xff);
    contents.set(bytes);
  }
  const vector = resetVectorOf(contents);
  const repeat = vector === undefined ? ADDRESS_SPACE - size : vector - (vector % size);
  const base = size >= ADDRESS_SPACE ? 0 : repeat;
  const dump: Dump = { file, size, base, part: part?.name };
  const segment: Segment = { address: base, bytes: contents };
  return { dump, segment, resetVector: vector };
}

/** Where the image has the vectors, which the CPU reads at FFFF00H. */
export function vectorTableOf(dump: Dump | undefined): number {
  return dump ? dump.base + (VECTOR_TABLE % dump.size) : VECTOR_TABLE;
}

/** A dump without its start, over which the CPU has its SFRs and RAM. */
export function visiblePart<T extends Image>(image: T): T {
  const segments = image.segments.map(({ address, bytes }) =>
    address >= RAM_END ? { address, bytes } : { address: RAM_END, bytes: bytes.subarray(RAM_END - address) },
  );
  return { ...image, segments };
}
