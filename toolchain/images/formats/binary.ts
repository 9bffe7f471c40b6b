import { InputError } from '../../../base/diagnostics';
import { addressH } from '../../../base/hex';
import { flashOffsetOf, HIDDEN_FLASH, IMAGE_SPACE, RAM_END } from '../../../chip/memory-map';
import type { Image, Segment } from '../../object/program';
import { endOf } from '../../object/segments';

export const ERASED = 0xff;

export function readBinary(bytes: Uint8Array, address: number, file: string): Image {
  if (address + bytes.length > IMAGE_SPACE) {
    throw new InputError(
      `${bytes.length} bytes at ${addressH(address)} go past the end of the largest flash, of 256 MB`,
      { file },
    );
  }
  return { segments: [{ address, bytes }] };
}

/** In a binary, the flash's hidden start comes first. Nothing would tell it from the internal RAM, so one must go. */
function inFlashOrder({ segments }: Image): readonly Segment[] {
  const last = segments.at(-1);
  if (!last || last.address < HIDDEN_FLASH) return segments;
  if (segments[0].address < RAM_END) {
    throw new InputError('a binary cannot hold both the internal RAM and the start of the flash: write a .hex file');
  }
  return segments
    .map(({ address, bytes }) => ({ address: flashOffsetOf(address), bytes }))
    .sort((a, b) => a.address - b.address);
}

/** From the lowest address to the highest, with gaps as erased flash. */
export function writeBinary(image: Image): Uint8Array {
  const segments = inFlashOrder(image);
  if (segments.length === 0) return new Uint8Array();
  const start = segments[0].address;
  const output = new Uint8Array(endOf(segments.at(-1)!) - start).fill(ERASED);
  for (const { address, bytes } of segments) output.set(bytes, address - start);
  return output;
}
