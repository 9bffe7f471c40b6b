import { ADDRESS_SPACE } from '../../../chip/memory-map';

const PAGE_SHIFT = 12;
export const COUNTER_PAGE_MASK = 2 ** PAGE_SHIFT - 1;

/** A few counters for every address. A page of them comes into being on first use. */
export class AddressCounters {
  private readonly pages = new Array<Float64Array | undefined>(ADDRESS_SPACE >> PAGE_SHIFT).fill(undefined);

  constructor(private readonly width: number) {}

  /** For tight loops: an address's counters start at `width * (address & COUNTER_PAGE_MASK)`. */
  pageOf(address: number): Float64Array {
    return (this.pages[address >> PAGE_SHIFT] ??= new Float64Array(this.width << PAGE_SHIFT));
  }

  get(address: number, counter: number): number {
    return this.pages[address >> PAGE_SHIFT]?.[this.width * (address & COUNTER_PAGE_MASK) + counter] ?? 0;
  }

  add(address: number, counter: number, amount: number): void {
    this.pageOf(address)[this.width * (address & COUNTER_PAGE_MASK) + counter] += amount;
  }
}
