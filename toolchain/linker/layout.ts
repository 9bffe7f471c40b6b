import { addTo } from '../../base/collections';
import type { SourceRange } from '../../base/diagnostics';
import { addressH } from '../../base/hex';
import { ADDRESS_SPACE, IMAGE_SPACE } from '../../chip/memory-map';
import { quoted } from '../errors/source-error';
import { FULL_WIDTH, type Extent, type InputSection } from '../object/sections';

export interface Area {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

export interface Placement {
  readonly name: string;
  readonly range: SourceRange;
  readonly inputs: readonly InputSection[];
  readonly start: number;
  readonly storedAt?: number;
  readonly minSize?: number;
  readonly mayOverlap?: boolean;
  readonly isLoaded?: boolean;
}

export const alignUp = (address: number, multiple: number) => Math.ceil(address / multiple) * multiple;
export const alignmentOf = (inputs: readonly InputSection[]) =>
  inputs.reduce((most, { alignment }) => Math.max(most, alignment), 1);

export function sizeFrom(start: number, inputs: readonly InputSection[]): number {
  return inputs.reduce((end, { alignment, size }) => alignUp(end, alignment) + size, start) - start;
}

/** The addresses that one link has given out. */
export class Layout {
  readonly extents = new Map<string, Extent>();
  /** A section is not where it was in the pass before. */
  hasMoved = false;
  /** The memory areas that a script marks with W. */
  readonly writableAreas: Area[] = [];
  private readonly taken: Area[] = [];

  constructor(
    readonly fail: (message: string, range: SourceRange) => void,
    private readonly spend: (steps: number) => void,
  ) {}

  /** Keeps sections that are still to be placed away from bytes that are in no section. */
  reserve(area: Area): void {
    this.taken.push(area);
  }

  /** The lowest free place from an address on. */
  firstFit(from: number, size: number, alignment: number): number {
    this.spend(this.taken.length);
    let start = alignUp(from, alignment);
    for (const area of this.taken.sort((a, b) => a.start - b.start)) {
      if (area.end > start && area.start < start + Math.max(size, 1)) start = alignUp(area.end, alignment);
    }
    return start;
  }

  place({ name, range, inputs, start, storedAt = start, minSize = 0, mayOverlap, isLoaded = true }: Placement): Extent {
    let end = start;
    for (const input of inputs) {
      const address = input.absolute ?? alignUp(end, input.alignment);
      this.hasMoved ||= input.base !== address || input.loadOffset !== storedAt - start || input.isLoaded !== isLoaded;
      input.placedAt = address;
      input.loadOffset = storedAt - start;
      input.isLoaded = isLoaded;
      input.isOverlay = mayOverlap === true;
      end = address + input.size;
      if (input.absolute === undefined) this.checkWidth(input);
    }
    const extent = { start, storedAt, size: Math.max(end - start, minSize) };
    // What is stored in the flash above 16 MB either runs in a window, or is data that the CPU reads through one.
    const isInUpperFlash = storedAt >= ADDRESS_SPACE && (start === storedAt || start + extent.size <= ADDRESS_SPACE);
    if (isInUpperFlash && storedAt + extent.size > IMAGE_SPACE)
      this.fail(`section ${quoted(name)} goes past the end of the largest flash, of 256 MB`, range);
    if (!isInUpperFlash && Math.max(start, storedAt) + extent.size > ADDRESS_SPACE)
      this.fail(`section ${quoted(name)} goes past FFFFFFH, the end of the address space`, range);
    if (!mayOverlap && extent.size > 0)
      for (const from of new Set([start, storedAt])) this.occupy({ name, start: from, end: from + extent.size }, range);
    this.extents.set(name, extent);
    return extent;
  }

  private checkWidth({ name, width, base, size, range }: InputSection): void {
    const limit = 2 ** (8 * width);
    if (width === FULL_WIDTH || base + size <= limit) return;
    const declared = `section ${quoted(name)} is declared ${width === 1 ? 'small' : 'medium'}`;
    this.fail(`${declared}, so it must end below ${addressH(limit)}, but it is placed at ${addressH(base)}`, range);
  }

  private occupy(area: Area, range: SourceRange): void {
    this.spend(this.taken.length / 4);
    const other = this.taken.find(({ start, end }) => start < area.end && area.start < end);
    if (other)
      this.fail(
        `section ${quoted(area.name)} overlaps section ${quoted(other.name)} at ${addressH(Math.max(area.start, other.start))}`,
        range,
      );
    this.taken.push(area);
  }
}

/** Sections of one name are joined, in the order of the modules. */
export function groupedByName(sections: readonly InputSection[]): InputSection[][] {
  const groups = new Map<string, InputSection[]>();
  for (const section of sections) addTo(groups, section.name, section);
  return [...groups.values()];
}
