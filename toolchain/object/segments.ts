import { countLeading } from '../../base/collections';
import type { Image, Segment } from './program';

export function endOf({ address, bytes }: Segment): number {
  return address + bytes.length;
}

export function segmentAt({ segments }: Image, address: number): Segment | undefined {
  const segment = segments[countLeading(segments.length, (index) => endOf(segments[index]) <= address)];
  return segment?.address <= address ? segment : undefined;
}

export function byteAt(image: Image, address: number): number | undefined {
  const segment = segmentAt(image, address);
  return segment?.bytes[address - segment.address];
}

/** Cuts an image into pieces of at most `size` bytes that do not cross a 64 KB boundary. */
export function* piecesOf({ segments }: Image, size: number): Generator<Segment> {
  for (const segment of segments) {
    for (let address = segment.address, end; address < endOf(segment); address = end) {
      end = Math.min(address + size, (address | 0xffff) + 1, endOf(segment));
      yield { address, bytes: segment.bytes.subarray(address - segment.address, end - segment.address) };
    }
  }
}
