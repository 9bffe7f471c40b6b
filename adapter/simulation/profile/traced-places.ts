import type { Unsubscribe } from '../../../base/emitter';
import type { Machine } from '../../../emulator/machine';
import { bankIn, windowAt } from '../../../emulator/peripherals/memory/mmu';
import type { Overlay } from '../../../toolchain/debug-info/overlays';
import type { Place } from '../../../toolchain/debug-info/place';
import type { ProgramView } from '../../debug/core/program-view';

const PAGE_SHIFT = 8;
const PAGE_MASK = (1 << PAGE_SHIFT) - 1;
/** The smallest window of the MMU. */
const AREA_SHIFT = 21;
const AREAS = 8;
const PAGES_IN_AREA = 1 << (AREA_SHIFT - PAGE_SHIFT);
const WINDOW_OF_AREA = Array.from({ length: AREAS }, (_, area) => windowAt(area << AREA_SHIFT));
const UNKNOWN = -1;
/** Each watch costs every slow access a little. */
const MAX_WATCHES = 8;

type Area = (Int32Array | undefined)[];

/** The ranges in which code of one overlay can replace that of another. */
function contestedRanges(overlays: readonly Overlay[]): { start: number; end: number }[] {
  const extents = overlays
    .filter(({ code }) => code.length > 0)
    .map(({ code }) => ({ start: code[0].address, end: code.at(-1)!.address + code.at(-1)!.length }))
    .sort((a, b) => a.start - b.start);
  const groups: { start: number; end: number; count: number }[] = [];
  for (const { start, end } of extents) {
    const last = groups.at(-1);
    if (last && start < last.end) Object.assign(last, { end: Math.max(last.end, end), count: last.count + 1 });
    else groups.push({ start, end, count: 1 });
  }
  const ranges = groups.filter(({ count }) => count > 1);
  const rest = ranges.splice(MAX_WATCHES - 1);
  return rest.length > 0 ? [...ranges, { start: rest[0].start, end: rest.at(-1)!.end }] : ranges;
}

/**
 * Turns the addresses of trace records into places. A reader gets its records late, so this has the trace flushed
 * whenever an address is about to mean something else, and answers as of the last flush.
 */
export class TracedPlaces {
  private readonly areas = new Map<number, Area>();
  private readonly inView: Area[] = [];
  private usedPages: [Area, number][] = [];
  private banks = 0;
  private readonly subscriptions: Unsubscribe[];

  constructor(
    private readonly machine: Machine,
    private readonly view: ProgramView,
  ) {
    const { bus, trace, registry } = machine.chip;
    const overwriting = () => {
      trace.flush();
      this.forget();
    };
    this.showBanks();
    this.subscriptions = [
      bus.codeChanged.on(() => {
        trace.flush();
        if (machine.chip.cpu.calls.banks === this.banks) this.forget();
        else this.showBanks();
      }),
      registry.restored.on(() => this.followMachine()),
      ...contestedRanges(view.overlays.all).map((range) =>
        bus.watches.add({ ...range, reads: false, writes: true, hit: overwriting }),
      ),
    ];
  }

  of(address: number): Place {
    const page = this.inView[address >> AREA_SHIFT][(address >> PAGE_SHIFT) & (PAGES_IN_AREA - 1)];
    const place = page ? page[address & PAGE_MASK] : UNKNOWN;
    return place === UNKNOWN ? this.look(address, this.banks) : place;
  }

  /** For a frame, which has banks of its own. */
  inBanks(address: number, banks: number): Place {
    return banks === this.banks ? this.of(address) : this.look(address, banks);
  }

  /** The machine has jumped to another point of its history. */
  followMachine(): void {
    this.forget();
    this.showBanks();
  }

  stop(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  private look(address: number, banks: number): Place {
    const area = this.areaOf(address >> AREA_SHIFT, banks);
    const index = (address >> PAGE_SHIFT) & (PAGES_IN_AREA - 1);
    if (!area[index]) this.usedPages.push([area, index]);
    const page = (area[index] ??= new Int32Array(PAGE_MASK + 1).fill(UNKNOWN));
    if (page[address & PAGE_MASK] === UNKNOWN) page[address & PAGE_MASK] = this.view.placeOf(address, banks);
    return page[address & PAGE_MASK];
  }

  private areaOf(number: number, banks: number): Area {
    const window = WINDOW_OF_AREA[number];
    const key = number + AREAS * (window < 0 ? 0 : bankIn(banks, window) + 1);
    let area = this.areas.get(key);
    if (!area) this.areas.set(key, (area = new Array<Int32Array | undefined>(PAGES_IN_AREA).fill(undefined)));
    return area;
  }

  private showBanks(): void {
    this.banks = this.machine.peripherals.mmu.banksFor('fetch');
    for (let number = 0; number < AREAS; number++) this.inView[number] = this.areaOf(number, this.banks);
  }

  private forget(): void {
    for (const [area, index] of this.usedPages) area[index] = undefined;
    this.usedPages = [];
  }
}
