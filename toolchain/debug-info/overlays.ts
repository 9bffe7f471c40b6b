import { addTo, lastAtOrBefore } from '../../base/collections';
import type { Image, LineRecord } from '../object/program';
import { byteAt } from '../object/segments';
import { placeOf } from './place';

/** Lines that lie together, both in the image and where they run. */
export interface Overlay {
  /** Run addresses. `end` is one past the last byte. */
  readonly start: number;
  readonly end: number;
  /** From where it runs to where it is stored. It is 0 for code that is loaded where it runs. */
  readonly loadOffset: number;
  /** By address. Only code tells whether it is there, because data changes. */
  readonly code: readonly LineRecord[];
}

/** Gives the byte that an address has now. */
export type Peek = (address: number) => number;

/** Alignment and small variables do not end an overlay. */
const MAX_GAP = 256;
const PAGE_SHIFT = 12;
const LINES_SAMPLED = 8;
const MAX_LINES_COMPARED = 4096;

/** `records` are by place. */
function overlaysOf(records: readonly LineRecord[]): Overlay[] {
  const overlays: { start: number; end: number; loadOffset: number; code: LineRecord[] }[] = [];
  for (const record of records) {
    const { address, length, kind } = record;
    const loadOffset = placeOf(record) - address;
    let last = overlays.at(-1);
    if (last?.loadOffset !== loadOffset || address > last.end + MAX_GAP) {
      overlays.push((last = { start: address, end: address, loadOffset, code: [] }));
    }
    last.end = Math.max(last.end, address + length);
    if (kind !== 'data') last.code.push(record);
  }
  return overlays;
}

/** Its lines of code, nearest to an address first. */
function* linesAround({ code }: Overlay, address: number): Generator<LineRecord, undefined> {
  const nearest = lastAtOrBefore(code, address, (record) => record.address);
  for (let below = nearest, above = nearest + 1; below >= 0 || above < code.length; below--, above++) {
    if (below >= 0) yield code[below];
    if (above < code.length) yield code[above];
  }
}

/** Tells which part of a program has been copied to an address, by comparing what is there with the image. */
export class Overlays {
  readonly all: readonly Overlay[];
  private readonly byPage = new Map<number, Overlay[]>();

  constructor(
    private readonly image: Image,
    records: readonly LineRecord[],
  ) {
    this.all = overlaysOf(records);
    for (const overlay of this.all) {
      for (let page = overlay.start >> PAGE_SHIFT; page << PAGE_SHIFT < overlay.end; page++)
        addTo(this.byPage, page, overlay);
    }
  }

  /** Those that can run at an address. */
  at(address: number): Overlay[] {
    return this.byPage.get(address >> PAGE_SHIFT)?.filter(({ start, end }) => address >= start && address < end) ?? [];
  }

  /** Of those that seem to be there, the one that matches furthest from the address. */
  presentAt(address: number, peek: Peek): Overlay | undefined {
    let rivals = this.at(address)
      .filter((overlay) => this.seemsPresent(overlay, address, peek))
      .sort((a, b) => b.code.length - a.code.length)
      .map((overlay) => ({ overlay, lines: linesAround(overlay, address) }));
    const rounds = Math.min(rivals.at(0)?.overlay.code.length ?? 0, MAX_LINES_COMPARED);
    for (let round = 0; round < rounds && rivals.length > 1; round++) {
      const matching = rivals.filter(({ lines }) => this.matches(lines.next().value, peek));
      if (matching.length > 0) rivals = matching;
    }
    return rivals.at(0)?.overlay;
  }

  /** Half of the opcodes nearby will do, as code may patch itself. NOP is left out: it is what cleared RAM holds. */
  private seemsPresent(overlay: Overlay, address: number, peek: Peek): boolean {
    let [sampled, matching] = [0, 0];
    for (const record of linesAround(overlay, address)) {
      const opcode = byteAt(this.image, placeOf(record));
      if (!opcode) continue;
      if (opcode === peek(record.address)) matching++;
      if (++sampled === LINES_SAMPLED) break;
    }
    return 2 * matching >= sampled;
  }

  private matches(record: LineRecord | undefined, peek: Peek): boolean {
    for (let i = 0; record && i < record.length; i++) {
      if (byteAt(this.image, placeOf(record) + i) !== peek(record.address + i)) return false;
    }
    return true;
  }
}
