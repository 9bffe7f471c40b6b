import { RAM_END } from '../../chip/memory-map';
import { PAGE_MASK } from '../bus/arena';
import type { CodeCache, CodePage } from '../cpu/code-cache';
import type { Decoded, Dependant } from '../cpu/decoded';
import { MAX_REGIONS, type Links } from './links';
import type { RegionPlan } from './region-plan';
import { leadStates, type RegionFunction } from './region-writer';

/** The most translated instructions that are kept. */
const CAPACITY = 100_000;

/** What a region has made of one instruction. With `group` at -1 it cannot be entered there. */
export interface Entry {
  readonly region: Region | undefined;
  readonly group: number;
  readonly leadStates: number;
}

export const NO_ENTRY: Entry = { region: undefined, group: -1, leadStates: Infinity };

export class Region implements Dependant {
  /** How many instructions still lead here. */
  claims = 0;
  /** The code cache's, when its pages were last found in view. */
  mapVersion = -1;

  constructor(
    readonly slot: number,
    readonly bank: number,
    readonly steps: readonly Decoded[],
    /** The external pages it was made from. */
    readonly pages: readonly CodePage[],
    readonly discard: () => void,
  ) {}

  detach(): void {
    for (const step of this.steps) {
      step.dependants = step.dependants?.filter((other) => other !== this);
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
    private readonly links: Links,
    private readonly onDiscarded: (region: Region) => void,
  ) {}

  get isFull(): boolean {
    return this.instructions > CAPACITY || this.all.size === MAX_REGIONS;
  }

  add(plan: RegionPlan, bank: number, run: RegionFunction): Region {
    const steps = plan.groups.flat().flatMap((block) => block.steps);
    const pageAddresses = new Set(steps.map(({ address }) => address & ~PAGE_MASK).filter((page) => page >= RAM_END));
    const pages = [...pageAddresses].map((address) => this.code.pageAt(address)!);
    const region: Region = new Region(this.links.add(run), bank, steps, pages, () => {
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
      plan.groups.map(([first], group) => [first.steps[0], { region, group, leadStates: leadStates(first) }]),
    );
    for (const step of region.steps) {
      (step.dependants ??= []).push(region);
      const entry = starts.get(step) ?? inside;
      const old = (step.entries ??= [])[region.bank];
      if (old && !plan.complete && (old.group >= 0 || entry === inside)) continue;
      step.entries[region.bank] = entry;
      region.claims++;
      if (old?.region && --old.region.claims === 0) this.remove(old.region);
    }
  }

  private remove(region: Region): void {
    if (!this.all.delete(region)) return;
    region.detach();
    this.instructions -= region.steps.length;
    this.links.remove(region.slot);
  }
}
