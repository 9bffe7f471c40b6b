import type { Place } from '../../../toolchain/debug-info/place';
import { PLACE_LIMIT } from '../../debug/core/program-view';

const PAGE_SHIFT = 12;
export const COUNTER_PAGE_MASK = 2 ** PAGE_SHIFT - 1;

/** A few counters for every place. A page of them comes into being on first use. */
export class PlaceCounters {
  private readonly pages = new Array<Float64Array | undefined>(PLACE_LIMIT >> PAGE_SHIFT).fill(undefined);

  constructor(private readonly width: number) {}

  /** For tight loops: a place's counters start at `width * (place & COUNTER_PAGE_MASK)`. */
  pageOf(place: Place): Float64Array {
    return (this.pages[place >> PAGE_SHIFT] ??= new Float64Array(this.width << PAGE_SHIFT));
  }

  get(place: Place, counter: number): number {
    return this.pages[place >> PAGE_SHIFT]?.[this.width * (place & COUNTER_PAGE_MASK) + counter] ?? 0;
  }

  add(place: Place, counter: number, amount: number): void {
    this.pageOf(place)[this.width * (place & COUNTER_PAGE_MASK) + counter] += amount;
  }
}
