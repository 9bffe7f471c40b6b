import { addressH } from '../../../base/hex';
import { flashOffsetOf } from '../../../chip/memory-map';
import type { AddressRange } from './events';

const MAX_SPANS_NAMED = 4;

/** The flash's first bytes are named by their offsets, and not by the addresses that stand for them in an image. */
export function spanOf(address: number, length: number): string {
  const first = flashOffsetOf(address);
  return length === 1 ? addressH(first) : `${addressH(first)}-${addressH(first + length - 1)}`;
}

/** For a message. `ranges` are in order, and those that touch are joined. */
export function spansOf(ranges: readonly AddressRange[]): string {
  const runs: { address: number; length: number }[] = [];
  for (const { address, length } of ranges) {
    const last = runs.at(-1);
    if (last && last.address + last.length === address) last.length += length;
    else runs.push({ address, length });
  }
  const spans = runs.slice(0, MAX_SPANS_NAMED).map(({ address, length }) => spanOf(address, length));
  return spans.join(', ') + (runs.length > MAX_SPANS_NAMED ? ' and more' : '');
}
