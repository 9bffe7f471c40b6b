import { RAM_END } from '../../chip/memory-map';
import type { CachedInstruction } from '../cpu/interpreter/cached-instruction';
import type { CodeCache, CodePage } from '../cpu/interpreter/code-cache';
import { PAGE_MASK } from '../state/linear-memory';
import { MAX_REGIONS, type BlockChains } from './chaining';
import { infoOf, type CompiledCode, type Entry } from './codegen/instruction-info';
import { leadStates, type RegionFunction } from './region-compiler';
import type { RegionPlan } from './region-plan';

/** The most compiled instructions that are kept. */
const CAPACITY = 100_000;

export const NO_ENTRY: Entry = { region: undefined, group: -1, leadStates: Infinity };

export class Region implements CompiledCode {
  /** How many instructions still lead here. */
  claims = 0;
  /** The code cache's, when its pages were last found in view. */
  mapVersion = -1;

  constructor(
    readonly slot: number,
    readonly bank: number,
    readonly steps: readonly CachedInstruction[],
    /** The external pages it was made from. */
    readonly pages: readonly CodePage[],
    readonly discard: () => void,
  ) {}

  detach(): void {
    for (const step of this.steps.map(infoOf)) {
      step.regions = step.regions?.filter((other) => other !== this);
      if (step.entries?.[this.bank]?.region !== this) continue;
      step.entries[this.bank] = undefined;
      step.heat = 0;
    }
  }
}

/** The regions that exist, and which instructions lead to them. */
export class Regions {
  private readonly all = new Set<Region>();
  private instructions = 0;

  /** `onDiscarded` hears of a region whose code has changed, or gone out of view. */
  constructor(
    private readonly code: CodeCache,
    private readonly chains: BlockChains,
    private readonly onDiscarded: (region: Region) => void,
  ) {}

  get isFull(): boolean {
    return this.instructions > CAPACITY || this.all.size === MAX_REGIONS;
  }

  add(plan: RegionPlan, bank: number, run: RegionFunction): Region {
    const steps = plan.groups.flat().flatMap((block) => block.steps);
    const pageAddresses = new Set(steps.map(({ address }) => address & ~PAGE_MASK).filter((page) => page >= RAM_END));
    const pages = [...pageAddresses].map((address) => this.code.pageAt(address)!);
    const region: Region = new Region(this.chains.add(run), bank, steps, pages, () => {
      this.onDiscarded(region);
      this.remove(region);
    });
    this.all.add(region);
    this.instructions += steps.length;
    this.install(region, plan);
    return region;
  }

  /** Discards a region that a bank switch has hidden. */
  isInView(region: Region): boolean {
    if (region.mapVersion === this.code.mapVersion) return true;
    if (region.pages.some((page) => this.code.pageAt(page.address) !== page)) {
      region.discard();
      return false;
    }
    region.mapVersion = this.code.mapVersion;
    return true;
  }

  clear(): void {
    for (const region of this.all) this.remove(region);
  }

  /** A region that holds all it can reach takes over from older ones; one that was cut short only fills their gaps. */
  private install(region: Region, plan: RegionPlan): void {
    const inside: Entry = { ...NO_ENTRY, region };
    const starts = new Map(
      plan.groups.map(([first], group) => [infoOf(first.steps[0]), { region, group, leadStates: leadStates(first) }]),
    );
    for (const step of region.steps.map(infoOf)) {
      (step.regions ??= []).push(region);
      const entry = starts.get(step) ?? inside;
      const old = (step.entries ??= [])[region.bank];
      if (old && !plan.complete && (old.group >= 0 || entry === inside)) continue;
      step.entries[region.bank] = entry;
      region.claims++;
      const oldRegion = old?.region as Region | undefined;
      if (oldRegion && --oldRegion.claims === 0) this.remove(oldRegion);
    }
  }

  private remove(region: Region): void {
    if (!this.all.delete(region)) return;
    region.detach();
    this.instructions -= region.steps.length;
    this.chains.remove(region.slot);
  }
}
