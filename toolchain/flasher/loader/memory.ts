import { fromLittleEndian } from '../../../base/bytes';
import { ERASED } from '../../images/formats/binary';
import type { Segment } from '../../object/program';
import { endOf, piecesOf } from '../../object/segments';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import type { Task } from '../link/transport';
import { BLOCK_BYTES, type LoaderClient, type LoaderRequest } from './client';
import { crc32 } from './frames';

/** As in `loader.asm`. */
const SCANNED_BLOCK = 256;
const MAX_SCANNED = 0x100000;
/** Fewer round trips, for as long as the line loses nothing. */
const LARGE_READ_BYTES = 4096;
/** The loader's work on a kilobyte at the slowest clock. */
const MS_PER_KB = { crc: 15, scan: 2 };

export const erased = (length: number): Uint8Array => new Uint8Array(length).fill(ERASED);

export function isBlank(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] !== ERASED) return false;
  return true;
}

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

/** Cut where the address is a multiple of `size`. */
export function* rangesOf({ address, length }: AddressRange, size: number): Generator<AddressRange> {
  for (let start = address, end; start < address + length; start = end) {
    end = Math.min(start - (start % size) + size, address + length);
    yield { address: start, length: end - start };
  }
}

/** Memory of the board, seen through the loader. */
export class RemoteMemory {
  private readBytes = LARGE_READ_BYTES;

  constructor(
    readonly client: LoaderClient,
    /** What the loader is told for an address. It must be linear within each megabyte. */
    readonly locate: (address: number) => number = (address) => address,
  ) {}

  *read(address: number, count: number, onProgress: (done: number) => void = () => {}): Task<Uint8Array> {
    const bytes = new Uint8Array(count);
    for (let done = 0; done < count; onProgress(done)) {
      const at = address + done;
      const length = Math.min(this.readBytes, count - done, MAX_SCANNED - (at % MAX_SCANNED));
      const request = { ...this.request('read', 'Read', at, length, MS_PER_KB.crc), replyBytes: length };
      const reply = yield* length > BLOCK_BYTES ? this.client.attempt(request) : this.client.ask(request);
      if (typeof reply !== 'object') {
        this.readBytes = BLOCK_BYTES;
        continue;
      }
      bytes.set(reply.data, done);
      done += length;
    }
    return bytes;
  }

  /** Within one megabyte. */
  *checksum(address: number, count: number): Task<number> {
    const { data } = yield* this.client.ask(this.request('checksum', 'CRC of', address, count, MS_PER_KB.crc));
    return fromLittleEndian(data);
  }

  /** The stretches that are not known to be blank, in order. None crosses a megabyte. */
  *usedRanges(range: AddressRange, onProgress: (done: number) => void = () => {}): Task<AddressRange[]> {
    const all: AddressRange[] = [];
    for (const { address, length } of rangesOf(range, MAX_SCANNED)) {
      const count = Math.floor(length / SCANNED_BLOCK);
      const request = this.request('scan', 'Look for data in', address, length, MS_PER_KB.scan);
      const bits = count > 0 ? (yield* this.client.ask({ ...request, count, replyBytes: count / 8 })).data : [];
      let run: { address: number; length: number } | undefined;
      for (let block = 0; block * SCANNED_BLOCK < length; block++) {
        const isUsed = block === count || (bits[block >> 3] & (0x80 >> (block & 7))) !== 0;
        if (!isUsed) run = undefined;
        else if (!run) all.push((run = { address: address + block * SCANNED_BLOCK, length: 0 }));
        if (run) run.length += Math.min(SCANNED_BLOCK, length - block * SCANNED_BLOCK);
      }
      onProgress(address + length - range.address);
    }
    return all;
  }

  /** How the memory compares with a segment. */
  *contentsOf({ address, bytes }: Segment): Task<'same' | 'blank' | 'other'> {
    const { length } = bytes;
    // A scan is several times faster than a CRC.
    if (length % SCANNED_BLOCK === 0 && isBlank(bytes)) {
      return (yield* this.usedRanges({ address, length })).length === 0 ? 'same' : 'other';
    }
    let [isSame, isErased] = [true, true];
    for (const range of rangesOf({ address, length }, MAX_SCANNED)) {
      const crc = yield* this.checksum(range.address, range.length);
      isSame &&= crc === crc32(clip([{ address, bytes }], range)[0].bytes);
      isErased &&= !isSame && crc === crc32(erased(range.length));
    }
    return isSame ? 'same' : isErased ? 'blank' : 'other';
  }

  *verify(segment: Segment): Task {
    if ((yield* this.contentsOf(segment)) === 'same') return;
    throw new DownloadError(
      'verify-failed',
      `the CRC of ${spanOf(segment.address, segment.bytes.length)} is wrong after writing`,
    );
  }

  /** Into RAM. */
  *write(segments: readonly Segment[], onProgress: (done: number) => void = () => {}): Task {
    let done = 0;
    for (const { address, bytes: data } of piecesOf({ segments }, BLOCK_BYTES)) {
      yield* this.client.ask({ command: 'write RAM', address, data, text: `Write ${spanOf(address, data.length)}` });
      onProgress((done += data.length));
    }
  }

  private request(command: LoaderRequest['command'], verb: string, at: number, count: number, msPerKB: number) {
    const text = `${verb} ${spanOf(at, count)}`;
    return { command, address: this.locate(at), count, text, busyMs: (msPerKB * count) / 1024 };
  }
}
