import { canReachNext, fixedTargetOf, flowOf } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { CodeCache } from '../../cpu/interpreter/code-cache';
import { PAGE_SIZE } from '../../state/linear-memory';
import { maySwitchBank } from '../emitters/control';
import { NO_RECORD, type RecordPage, type Records } from '../handlers/records';
import type { Shape } from '../handlers/shape';
import { planRegion, type RegionPlan, type Step } from './plan';
import type { Regions } from './regions';

/**
 * How many instructions must have run in a page before a region starts there. Compiling pays after some 20,000 runs of
 * each instruction. A page that takes a large share of the time is likely to go on doing so, and need not wait.
 */
const HOT = { ordinary: 2_000_000, dominant: 100_000, dominantShare: 1 / 4 };
/**
 * Every instruction that runs earns one credit. The prices are about six times what compiling takes, in all threads, so
 * that it has a sixth of the time at most. The allowance is for a program's first loops.
 */
const CREDIT = { allowance: 30_000_000, max: 200_000_000, perRegion: 1_200_000, perInstruction: 120_000 };
/** A region of up to this size is compiled again as part of the code around it. */
const ABSORBED_SIZE = 64;
/** After this many lost regions, all of a page's accesses are compiled for any memory. */
const FAILURES_BEFORE_FAR = 2;
const MAX_BACK_OFF = 10;
/** A change of register bank leaves a region. Handlers run fewer instructions than this in the time that takes. */
const MIN_SIZE_WITH_BANK_SWITCH = 6;

/** Finds, from samples of PC, the code that is worth a region, and has it compiled. */
export class HotCode {
  private credit = CREDIT.allowance;
  private sampled = 0;

  constructor(
    private readonly code: CodeCache,
    private readonly records: Records,
    private readonly regions: Regions,
    private readonly shapeOf: (record: number) => Shape | undefined,
  ) {}

  /** Puts the instructions since the last sample down to a record. Returns whether its page is to be compiled. */
  sample(record: number, instructions: number): boolean {
    const page = this.records.pageOf(record);
    this.code.markUsed(page.code);
    this.sampled += instructions;
    this.credit = Math.min(this.credit + instructions, CREDIT.max);
    if (this.regions.holding(record)) return false;
    if (page.heat === 0) page.heatingSince = this.sampled - instructions;
    page.heat += instructions;
    const backOff = 2 ** Math.min(page.failures, MAX_BACK_OFF);
    const isDominant = page.heat >= HOT.dominantShare * (this.sampled - page.heatingSince);
    if (this.credit <= 0 || page.heat < (isDominant ? HOT.dominant : HOT.ordinary) * backOff) return false;
    page.heat = 0;
    return true;
  }

  /** Compiles what the roots lead to, unless regions hold all of it already, or it is too short and not `isForced`. */
  compile(roots: readonly number[], bank: number, tracing: boolean, isForced: boolean): void {
    const pages = new Set<RecordPage>();
    const known = (address: number) => this.stepAt(address, bank, pages);
    let plan = planRegion(roots, known);
    // Nothing tells where a jump table leads, but its cases tend to follow it.
    if (stepsOf(plan).some(isComputedJump)) plan = planRegion([...roots, ...this.blockStarts(roots[0], known)], known);
    for (const page of pages) page.rewritten = undefined;
    const steps = stepsOf(plan);
    if (steps.every(({ record }) => this.regions.holding(record))) return;
    const switchesBank = steps.some(({ instruction }) => maySwitchBank(instruction));
    if (!isForced && switchesBank && steps.length < MIN_SIZE_WITH_BANK_SWITCH) return;
    this.regions.add(plan, bank, tracing);
    this.credit -= CREDIT.perRegion + CREDIT.perInstruction * steps.length;
  }

  private stepAt(address: number, bank: number, pages: Set<RecordPage>): Step | undefined {
    const record = this.records.known(address, bank);
    if (record === NO_RECORD) return undefined;
    if ((this.regions.holding(record)?.records.size ?? 0) > ABSORBED_SIZE) return undefined;
    const page = this.records.pageOf(record);
    const { instruction, next, states } = this.code.at(address);
    pages.add(page);
    return {
      address,
      next,
      instruction: instruction!,
      states,
      record,
      shape: page.rewritten?.has(record) ? undefined : this.shapeOf(record),
      mayBeFar: this.records.isFar(record) || page.failures >= FAILURES_BEFORE_FAR,
    };
  }

  /** The instructions within a page's length after an address that nothing falls into. */
  private blockStarts(from: number, known: (address: number) => Step | undefined): number[] {
    const starts: number[] = [];
    let fallsTo = from;
    for (let address = from; address < from + PAGE_SIZE; address++) {
      const step = known(address & ADDRESS_MASK);
      if (!step) continue;
      if (step.address !== fallsTo) starts.push(step.address);
      if (canReachNext(step.instruction)) fallsTo = step.next;
    }
    return starts;
  }
}

function stepsOf({ groups }: RegionPlan): Step[] {
  return groups.flat().flatMap(({ steps }) => steps);
}

function isComputedJump({ instruction }: Step): boolean {
  return flowOf(instruction) === 'jump' && fixedTargetOf(instruction) === undefined;
}
