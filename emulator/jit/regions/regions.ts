import type { CodeCache } from '../../cpu/interpreter/code-cache';
import { MAX_ENTRIES, MAX_SLOTS } from '../codegen/layout';
import type { RecordPage, Records } from '../handlers/records';
import { MAX_SHAPES } from '../handlers/shape';
import type { Dispatcher } from '../runtime/dispatcher';
import { compileRegion, leadStates } from './compiler';
import type { RegionPlan } from './plan';

/** The most that is kept. Every instruction may need an entry, and sets of handlers need slots too. */
const CAPACITY = { instructions: (MAX_ENTRIES - MAX_SHAPES) / 2, regions: MAX_SLOTS / 2 };

export interface Region {
  readonly slot: number;
  readonly records: ReadonlySet<number>;
  readonly pages: readonly RecordPage[];
  /** By record: the entries that still lead here. */
  readonly entries: Map<number, number>;
}

const NONE: readonly Region[] = [];

/** The regions that exist, and which records lead to them. */
export class Regions {
  /** In all regions. */
  instructions = 0;
  private readonly bySlot = new Map<number, Region>();
  private readonly byPage = new Map<RecordPage, readonly Region[]>();
  private readonly freeEntries: number[] = [];
  private entriesUsed = MAX_SHAPES;

  /** `onDiscarded` hears of a region that may be running, and whose code is out of date. */
  constructor(
    private readonly code: CodeCache,
    private readonly records: Records,
    private readonly dispatcher: Dispatcher,
    private readonly onDiscarded: () => void,
  ) {
    records.changing.on((record) => {
      for (const region of this.on(records.pageOf(record))) if (region.records.has(record)) this.discard(region);
    });
    records.releasing.on((page) => {
      for (const region of this.on(page)) this.remove(region);
    });
    records.showing.on((page) => {
      for (const region of this.on(page)) if (!this.isInView(region)) this.discard(region);
    });
  }

  /** The newest region that holds an instruction. */
  holding(record: number): Region | undefined {
    const regions = this.on(this.records.pageOf(record));
    for (let i = regions.length - 1; i >= 0; i--) if (regions[i].records.has(record)) return regions[i];
    return undefined;
  }

  /** Its entries take over from those of older regions, and one that is left with none goes. */
  add(plan: RegionPlan, bank: number, tracing: boolean): void {
    const { dispatcher, records } = this;
    while (this.instructions > CAPACITY.instructions || this.bySlot.size >= CAPACITY.regions) this.evictColdRegions();
    const held = plan.groups.flat().flatMap(({ steps }) => steps.map(({ record }) => record));
    const region: Region = {
      slot: dispatcher.add((slot) => compileRegion(plan, { bank, tracing, slot })),
      records: new Set(held),
      pages: [...new Set(held.map((record) => records.pageOf(record)))],
      entries: new Map(),
    };
    for (const older of new Set(region.pages.flatMap((page) => this.on(page)))) {
      for (const record of older.entries.keys()) if (region.records.has(record)) this.unlink(older, record);
      if (older.entries.size === 0) this.remove(older);
    }
    plan.groups.forEach(([first], group) => {
      const [{ record, shape }] = first.steps;
      const entry = this.freeEntries.pop() ?? this.entriesUsed++;
      dispatcher.setEntry(entry, region.slot, group, leadStates(first), shape!.entry);
      records.setEntry(record, entry);
      region.entries.set(record, entry);
    });
    this.bySlot.set(region.slot, region);
    for (const page of region.pages) this.byPage.set(page, [...this.on(page), region]);
    this.instructions += region.records.size;
  }

  discardAt(slot: number): void {
    const region = this.bySlot.get(slot);
    if (region) this.discard(region);
  }

  clear(): void {
    for (const region of this.bySlot.values()) this.remove(region);
  }

  private on(page: RecordPage): readonly Region[] {
    return this.byPage.get(page) ?? NONE;
  }

  private isInView({ pages }: Region): boolean {
    return pages.every(({ code }) => this.code.pageAt(code.address) === code);
  }

  /** The half that was entered least since the last time. */
  private evictColdRegions(): void {
    const { dispatcher } = this;
    const regions = [...this.bySlot.values()].sort((a, b) => dispatcher.callsOf(b.slot) - dispatcher.callsOf(a.slot));
    for (const region of regions.splice(regions.length >> 1)) this.remove(region);
    for (const { slot } of regions) dispatcher.forgetCalls(slot);
  }

  private discard(region: Region): void {
    for (const page of region.pages) page.failures++;
    this.remove(region);
    this.onDiscarded();
  }

  private unlink(region: Region, record: number): void {
    const entry = region.entries.get(record)!;
    this.records.setEntry(record, this.dispatcher.fallbackOf(entry));
    this.freeEntries.push(entry);
    region.entries.delete(record);
  }

  private remove(region: Region): void {
    for (const record of region.entries.keys()) this.unlink(region, record);
    for (const page of region.pages) {
      const others = this.on(page).filter((other) => other !== region);
      if (others.length > 0) this.byPage.set(page, others);
      else this.byPage.delete(page);
    }
    this.bySlot.delete(region.slot);
    this.instructions -= region.records.size;
    this.dispatcher.remove(region.slot);
  }
}
