import type { Image, LineRecord, ProgramSymbol } from '../../object/program';
import { endOf, segmentAt } from '../../object/segments';
import { ERASED } from './binary';
import type { Fail } from './image-builder';

/** As another tool recorded it: `file` is the name on the machine that built it, and the length may be missing. */
export type ForeignLine = Omit<LineRecord, 'length'> & { readonly length?: number };

/** What the user, or a run, knows of some bytes: that code starts there, or that they are data. */
export interface Hint {
  readonly kind: 'code' | 'data';
  readonly address: number;
  readonly storedAt?: number;
  readonly length?: number;
}

export interface DebugInfo {
  readonly hints?: readonly Hint[];
  readonly symbols: readonly ProgramSymbol[];
  readonly lines: readonly ForeignLine[];
  /** Where each module's code ends. A library with no lines may follow it. */
  readonly pieceEnds?: readonly number[];
  /** Where the file holds the bytes too. */
  readonly image?: Image;
}

const MAX_RECORDS = 1_200_000;
const SHORTEST_GAP = 256;

/** Readers call this as they go, so that memory never runs out. */
export function checkSize(count: number, fail: Fail): void {
  if (count > MAX_RECORDS) fail(`the file has more than ${MAX_RECORDS} lines and symbols`);
}

function lengthUpTo(end: number, start: number, image: Image): number {
  const segment = segmentAt(image, start);
  if (!segment) return 0;
  const bytes = segment.bytes.subarray(start - segment.address, Math.min(end, endOf(segment)) - segment.address);
  // A raw binary fills its gaps.
  const used = bytes.findLastIndex((byte) => byte !== ERASED) + 1;
  return bytes.length - used < SHORTEST_GAP ? bytes.length : used;
}

/**
 * A line with no length reaches to the next line, or to the end of its piece or segment. Of several lines at one
 * address, the last has the bytes: the others only align or reserve.
 */
export function measureLines({ lines, pieceEnds = [] }: DebugInfo, image: Image): LineRecord[] {
  const byAddress = [...pieceEnds.map((address) => ({ address })), ...lines].sort((a, b) => a.address - b.address);
  const nextAddress = new Map(byAddress.map((line, i) => [line, byAddress[i + 1]?.address ?? Infinity]));
  return lines.map((line) => {
    const length = line.length ?? lengthUpTo(nextAddress.get(line)!, line.address, image);
    return { ...line, length, kind: length === 0 ? 'reserved' : line.kind };
  });
}
