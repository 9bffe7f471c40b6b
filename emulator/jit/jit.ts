import { ADDRESS_MASK } from '../../chip/memory-map';
import type { Chip } from '../core/chip';
import type { CodeCache } from '../cpu/interpreter/code-cache';
import type { Accelerator } from '../cpu/interpreter/executor';
import { STEP } from '../time/trace';
import { isDeviceAt } from './codegen/device-use';
import { EXCHANGE, EXIT } from './codegen/layout';
import { Handlers } from './handlers/handlers';
import { NO_RECORD, Records } from './handlers/records';
import { MAX_SHAPES, Shapes, type Shape } from './handlers/shape';
import { HotCode } from './regions/hot-code';
import { Regions } from './regions/regions';
import { Runner } from './runtime/runner';

/** For tests: all code runs at once in handlers and never in regions, or at once in regions. */
export type ForcedTier = 'handlers' | 'always';

/** A program that ends within this many steps is only interpreted. */
const FIRST_STEPS = 1000;
/** A sample is taken when at least this many instructions have run since the last. */
const SAMPLE_INTERVAL = 2000;
/** No page becomes hot by a single sample. */
const MAX_SAMPLE_WEIGHT = 20_000;
/** How far the interpreter follows hot code in search of the start of a loop or a function. */
const MAX_SEARCH_STEPS = 200;

/**
 * Runs code in WebAssembly, with exactly the interpreter's results: nearly all of it in handlers, which cost little to
 * make, and the hottest in regions.
 */
export class Jit implements Accelerator {
  private readonly runner: Runner;
  private readonly shapes: Shapes;
  private readonly records: Records;
  private readonly handlers: Handlers;
  private readonly regions: Regions;
  private readonly hotCode: HotCode;
  private firstSteps: number;
  private sampledAt = 0;
  /** While hot code is followed: the steps left, and where it was found. */
  private searchSteps = 0;
  private hotAddress = 0;

  constructor(
    private readonly chip: Chip,
    private readonly code: CodeCache,
    private readonly forced: ForcedTier | undefined,
  ) {
    this.firstSteps = forced ? 0 : FIRST_STEPS;
    this.runner = new Runner(chip, code);
    const { dispatcher } = this.runner;
    this.shapes = new Shapes(chip);
    this.records = new Records(chip, code, this.shapes);
    this.handlers = new Handlers(dispatcher, forced !== undefined);
    this.regions = new Regions(code, this.records, dispatcher, () => chip.scheduler.endTimeSlice());
    this.hotCode = new HotCode(code, this.records, this.regions, (record) => this.shapeOf(record));
  }

  /** Instructions that ran as compiled code. */
  get instructionsRun(): number {
    return this.runner.handled + this.runner.translated;
  }

  get instructionsRunInRegions(): number {
    return this.runner.translated;
  }

  prepare(): void {
    const { sfrs, trace } = this.chip;
    sfrs.fastPath.revoke();
    if (this.runner.tracing === trace.active) return;
    this.runner.tracing = trace.active;
    this.regions.clear();
    this.handlers.startAgain(trace.active);
  }

  advance(): boolean {
    if (this.firstSteps > 0) return this.firstSteps-- > 0;
    const { cpu, scheduler, linearMemory } = this.chip;
    const { records, runner } = this;
    const record = records.prepare(cpu.pc, cpu.bank);
    if (record === NO_RECORD) return true;
    if (this.searchSteps > 0 && this.search()) return true;
    if (this.forced === 'always' && !this.regions.holding(record)) this.compile([cpu.pc]);
    if (!runner.dispatcher.hasCode(records.entryOf(record)) && !this.makeHandler(record)) return true;
    // Preparing code can discard a region, which ends the time slice.
    if (scheduler.states >= scheduler.deadline) return false;

    const statesBefore = scheduler.states;
    const exit = runner.run();

    const outgrown = linearMemory.words[EXCHANGE.outgrown >> 2];
    if (outgrown !== 0) {
      linearMemory.words[EXCHANGE.outgrown >> 2] = 0;
      this.regions.discardAt(outgrown);
    }
    if (exit === EXIT.toInterpreter) return this.followPointer();
    // A region could not take its first step, and that instruction has no handler.
    if (exit >= EXIT.noCode && scheduler.states === statesBefore) return !this.makeHandler(record);
    if (runner.isOutOfBudget && this.instructionsRun - this.sampledAt >= SAMPLE_INTERVAL) this.sample();
    return false;
  }

  /** Makes one region of the code that these addresses lead to, in the current register bank. */
  compile(roots: readonly number[], isForced = true): void {
    const { bank } = this.chip.cpu;
    for (const address of roots) this.records.prepare(address, bank);
    this.hotCode.compile(roots, bank, this.runner.tracing, isForced);
  }

  /** Undefined for a record that is left to the interpreter. */
  private shapeOf(record: number): Shape | undefined {
    const entry = this.records.entryOf(record);
    return this.shapes.withEntry(entry < MAX_SHAPES ? entry : this.runner.dispatcher.fallbackOf(entry));
  }

  /** Returns whether the record has got a handler. */
  private makeHandler(record: number): boolean {
    const shape = this.shapeOf(record);
    return shape !== undefined && this.handlers.miss(shape);
  }

  /** After a side exit. An instruction whose pointer leads to a device is made ready for that. */
  private followPointer(): true {
    const { chip, records } = this;
    const { cpu } = chip;
    const { instruction, computed } = this.code.at(cpu.pc);
    if (!computed || (computed.mode !== 'based' && computed.mode !== 'indexed')) return true;
    if (!isDeviceAt(chip, cpu.resolve(computed) & ADDRESS_MASK, instruction!, computed)) return true;
    const record = records.known(cpu.pc, cpu.bank);
    if (this.shapeOf(record)?.usesDevice === false) records.expectDevice(record, instruction!, computed);
    return true;
  }

  private sample(): void {
    const { cpu } = this.chip;
    const instructions = Math.min(this.instructionsRun - this.sampledAt, MAX_SAMPLE_WEIGHT);
    this.sampledAt = this.instructionsRun;
    this.handlers.joinBusySets();
    if (this.forced === 'handlers') return;
    const record = this.records.known(cpu.pc, cpu.bank);
    if (record === NO_RECORD || !this.hotCode.sample(record, instructions)) return;
    this.searchSteps = MAX_SEARCH_STEPS;
    this.hotAddress = cpu.pc;
  }

  /** Compiles once control has gone back or into a function. Returns whether the interpreter must go on. */
  private search(): boolean {
    const { pc, step, instructionAddress } = this.chip.cpu;
    const hasMoved = this.searchSteps-- < MAX_SEARCH_STEPS;
    const isLoop = step === STEP.repeated || (step === STEP.jumped && pc <= instructionAddress);
    if (this.searchSteps > 0 && !(hasMoved && (isLoop || step === STEP.called))) return true;
    this.searchSteps = 0;
    this.compile([pc, this.hotAddress], false);
    return false;
  }
}
