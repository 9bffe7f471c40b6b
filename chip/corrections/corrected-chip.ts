import type { Basis } from '../basis';
import type { TimingTable } from '../isa/timing';
import { BACKUP_RAM_START, RAM_END, RAM_START } from '../memory-map';
import type { SfrFinder } from '../sfr/access-checks';
import { sfrAt, sfrFinderFor, sfrNamed, SFRS, type Sfr } from '../sfr/table';
import type { InterruptSource } from '../vectors';
import { correctedBasis, type Corrections } from './corrections';
import { correctedSfrs } from './sfrs';
import { correctedTiming } from './timing';
import { correctedSources } from './vectors';

/** The chip's facts with a project's corrections. */
export class CorrectedChip {
  readonly timing: TimingTable;
  /** In vector order. */
  readonly sources: readonly InterruptSource[];
  readonly sfrs: readonly Sfr[];
  readonly sfrAt: SfrFinder;
  /** Where a chip with less RAM has none. The backup RAM above it stays where it is. */
  readonly ramGap: { readonly start: number; readonly end: number } | undefined;
  private readonly corrected: ReadonlyMap<Sfr, Sfr>;

  constructor(readonly corrections: Corrections = {}) {
    this.timing = correctedTiming(corrections);
    this.sources = correctedSources(corrections);
    this.corrected = correctedSfrs(corrections);
    this.sfrs = this.corrected.size === 0 ? SFRS : SFRS.map((sfr) => this.corrected.get(sfr) ?? sfr);
    this.sfrAt = this.corrected.size === 0 ? sfrAt : sfrFinderFor(this.sfrs);
    const missing = corrections.ramKB === undefined ? 0 : RAM_END - RAM_START - 1024 * corrections.ramKB;
    this.ramGap = missing > 0 ? { start: BACKUP_RAM_START - missing, end: BACKUP_RAM_START } : undefined;
  }

  get correctedSfrs(): Sfr[] {
    return [...this.corrected.values()];
  }

  sfrNamed(name: string): Sfr | undefined {
    const sfr = sfrNamed(name);
    return sfr && (this.corrected.get(sfr) ?? sfr);
  }

  /** By the start vector that INTCLR and DMAnV take. */
  sourceStartedBy(startVector: number): InterruptSource | undefined {
    return this.sources.find(({ vector }) => vector === 4 * startVector);
  }

  /** Of a key of `corrections.states`. Undefined while the time is our estimate. */
  basisOfTime(name: string): Basis | undefined {
    return this.corrections.states?.[name] === undefined ? undefined : correctedBasis(this.corrections, name);
  }
}
