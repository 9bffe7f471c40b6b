import { InputError } from '../../../base/diagnostics';
import { addressH } from '../../../base/hex';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import type { Image } from '../../object/program';
import { endOf } from '../../object/segments';

export const ERASED = 0xff;

export function readBinary(bytes: Uint8Array, address: number, file: string): Image {
  if (address + bytes.length > ADDRESS_SPACE) {
    throw new InputError(`${bytes.length} bytes at ${addressH(address)} go past FFFFFFH, the last address`, { file });
  }
  return { segments: [{ address, bytes }] };
}

/** From the lowest address to the highest, with gaps as erased flash. */
export function writeBinary({ segments }: Image): Uint8Array {
  if (segments.length === 0) return new Uint8Array();
  const start = segments[0].address;
  const output = new Uint8Array(endOf(segments.at(-1)!) - start).fill(ERASED);
  for (const { address, bytes } of segments) output.set(bytes, address - start);
  return output;
}
