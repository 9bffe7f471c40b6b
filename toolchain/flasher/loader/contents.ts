import { ERASED } from '../../images/formats/binary';
import type { Segment } from '../../object/program';
import { endOf } from '../../object/segments';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import { spanOf } from '../plan/plan';
import type { LoaderClient } from './client';
import { crc32 } from './frames';

export const erased = (length: number): Uint8Array => new Uint8Array(length).fill(ERASED);

export const bytesIn = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { bytes }) => sum + bytes.length, 0);

export function clip(segments: readonly Segment[], { address, length }: AddressRange): Segment[] {
  return segments.flatMap((segment) => {
    const [start, end] = [Math.max(segment.address, address), Math.min(endOf(segment), address + length)];
    return start < end
      ? { address: start, bytes: segment.bytes.subarray(start - segment.address, end - segment.address) }
      : [];
  });
}

/** How the memory compares with a segment, by CRC. */
export function* contentsOf(client: LoaderClient, { address, bytes }: Segment): Task<'same' | 'blank' | 'other'> {
  const crc = yield* client.checksum(address, bytes.length);
  return crc === crc32(bytes) ? 'same' : crc === crc32(erased(bytes.length)) ? 'blank' : 'other';
}

export function* verify(client: LoaderClient, segment: Segment): Task {
  if ((yield* contentsOf(client, segment)) === 'same') return;
  throw new DownloadError(
    'verify-failed',
    `the CRC of ${spanOf(segment.address, segment.bytes.length)} is wrong after writing`,
  );
}
