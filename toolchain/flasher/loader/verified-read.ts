import type { Segment } from '../../object/program';
import type { AddressRange, Step } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import type { Task } from '../link/transport';
import { clip, erased, rangesOf, type RemoteMemory } from './memory';

const VERIFIED_BYTES = 0x10000;
const READINGS = 3;

export type ReadProgress = (step: Step, done: number, total: number) => void;

const lengthOf = (ranges: readonly AddressRange[]) => ranges.reduce((sum, { length }) => sum + length, 0);

/** From the first to the last of the used bytes in each 64 KB. */
function spansToVerify(used: readonly AddressRange[]): AddressRange[] {
  const spans = new Map<number, AddressRange>();
  for (const { address, length } of used.flatMap((range) => [...rangesOf(range, VERIFIED_BYTES)])) {
    const key = Math.floor(address / VERIFIED_BYTES);
    const other = spans.get(key) ?? { address, length };
    const start = Math.min(other.address, address);
    spans.set(key, { address: start, length: Math.max(other.address + other.length, address + length) - start });
  }
  return [...spans.values()];
}

/**
 * Blank stretches are not sent. Each byte is read twice on the chip: what was sent must match a CRC, and what was not
 * must scan as blank again. Throws `DownloadError` for a stretch that never reads the same twice.
 */
export function* readVerified(
  memory: RemoteMemory,
  range: AddressRange,
  onProgress: ReadProgress = () => {},
): Task<Segment> {
  const whole = { address: range.address, bytes: erased(range.length) };
  onProgress('scan', 0, range.length);
  const used = yield* memory.usedRanges(range, (done) => onProgress('scan', done, range.length));

  const total = lengthOf(used);
  let done = 0;
  onProgress('read', 0, total);
  for (const { address, length } of used) {
    const bytes = yield* memory.read(address, length, (more) => onProgress('read', done + more, total));
    whole.bytes.set(bytes, address - range.address);
    done += length;
  }

  onProgress('verify', 0, range.length + total);
  const usedAgain = yield* memory.usedRanges(range, (scanned) => onProgress('verify', scanned, range.length + total));
  const spans = spansToVerify([...used, ...usedAgain]);
  for (const [index, span] of spans.entries()) {
    const [piece] = clip([whole], span);
    for (let reading = 1; (yield* memory.contentsOf(piece)) !== 'same'; reading++) {
      if (reading === READINGS) {
        const message = `${spanOf(span.address, span.length)} cannot be read: it gives other data each time`;
        throw new DownloadError('unreadable', message);
      }
      piece.bytes.set(yield* memory.read(span.address, span.length));
    }
    onProgress('verify', range.length + Math.floor((total * (index + 1)) / spans.length), range.length + total);
  }
  return whole;
}
