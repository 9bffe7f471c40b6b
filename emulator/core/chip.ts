import { Emitter } from '../../base/emitter';
import type { Corrections } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { Arbiter } from '../bus/arbiter';
import { Bus } from '../bus/bus';
import type { ResetKind } from '../bus/sfr/register';
import { SfrFile } from '../bus/sfr/register-file';
import { Cpu } from '../cpu/cpu';
import { Signals } from '../pins/signal';
import { LinearMemory } from '../state/linear-memory';
import { StateRegistry } from '../state/registry';
import { Clocks } from '../time/clocks';
import { Scheduler } from '../time/scheduler';
import { STEP, Trace } from '../time/trace';
import { InterruptController } from './interrupts';
import { Inputs, type Output } from './io';

/** What the AM1 and AM0 pins select: a start from external memory, or from the boot ROM. */
export type StartMode = 'MULTI' | 'BOOT';

const NO_RAM_THERE =
  'The program uses internal RAM that a chip of the size in "corrections.ramKB" lacks. Writes there are lost, and reads give FFH.';

export interface ChipOptions {
  readonly crystalHz: number;
  readonly startMode: StartMode;
  readonly corrections: Corrections;
  /** The total size of the board's `MemoryBlock`s. */
  readonly memoryBytes: number;
}

/** What peripherals and board parts are built on. It knows none of them but the interrupt controller. */
export class Chip {
  readonly registry = new StateRegistry();
  /** With the project's corrections. */
  readonly facts: CorrectedChip;
  readonly linearMemory: LinearMemory;
  readonly scheduler: Scheduler;
  readonly clocks: Clocks;
  readonly sfrs: SfrFile;
  readonly bus: Bus;
  readonly arbiter: Arbiter;
  readonly cpu: Cpu;
  readonly trace: Trace;
  readonly interrupts: InterruptController;
  readonly signals = new Signals(this.registry);
  readonly inputs = new Inputs();
  readonly output = new Emitter<Output>();
  /** Fires after registers, `state` objects and alarms are reset, and before the CPU reads the reset vector. */
  readonly wasReset = new Emitter<ResetKind>();

  private readonly resetters: (() => void)[] = [];
  private readonly descriptions = new Map<string, (() => string[])[]>();
  private readonly noticed = new Set<string>();
  private readonly control: { startMode: StartMode; pendingReset: ResetKind | null };

  constructor({ crystalHz, startMode, corrections, memoryBytes }: ChipOptions) {
    const { registry } = this;
    this.facts = new CorrectedChip(corrections);
    this.control = registry.keep('chip', { startMode, pendingReset: null });
    this.linearMemory = new LinearMemory(memoryBytes);
    this.scheduler = new Scheduler(crystalHz, registry);
    this.clocks = new Clocks(this.scheduler, registry);
    this.sfrs = new SfrFile(this.linearMemory, this.facts, this.scheduler);
    this.bus = new Bus(this.linearMemory, this.sfrs, registry, this.scheduler, this.facts);
    this.bus.missingRamUsed.on(() => this.notice(NO_RAM_THERE));
    this.cpu = new Cpu(this.linearMemory, this.bus, this.scheduler, registry);
    this.trace = new Trace(this.linearMemory);
    this.arbiter = new Arbiter(this.scheduler, registry, (taker, states) => {
      if (this.trace.active) this.traceStep(STEP[taker], states);
    });
    this.interrupts = new InterruptController(this, this.facts.sources);
  }

  /** Takes effect at the next reset. */
  get startMode(): StartMode {
    return this.control.startMode;
  }

  set startMode(mode: StartMode) {
    this.control.startMode = mode;
  }

  get pendingReset(): ResetKind | null {
    return this.control.pendingReset;
  }

  /** Plain data that is saved in snapshots and starts again at every reset. For data that lasts, use `registry.keep`. */
  state<T extends object>(name: string, initial: () => T): T {
    const data = this.registry.keep(name, initial());
    this.resetters.push(() => Object.assign(data, initial()));
    return data;
  }

  /** Adds to what a block of the SFR table is doing, in plain words: "9600 8N1". It must not change any state. */
  describe(block: string, lines: () => string[]): void {
    this.descriptions.set(block, [...(this.descriptions.get(block) ?? []), lines]);
  }

  descriptionOf(block: string): string[] {
    return this.descriptions.get(block)?.flatMap((lines) => lines()) ?? [];
  }

  /** Tells the user, once. */
  notice(message: string): void {
    if (this.noticed.has(message)) return;
    this.noticed.add(message);
    this.output.emit({ kind: 'notice', message });
  }

  /** Resets the chip once the current instruction or event is over. */
  requestReset(kind: ResetKind): void {
    this.control.pendingReset = kind;
    this.scheduler.endTimeSlice();
  }

  reset(kind: ResetKind): void {
    this.control.pendingReset = null;
    this.sfrs.reset(kind);
    for (const resetState of this.resetters) resetState();
    this.arbiter.reset();
    this.clocks.reset();
    this.bus.remap();
    this.wasReset.emit(kind);
    this.cpu.reset();
  }

  /** Records time in which the CPU does nothing. */
  traceStep(step: number, states: number): void {
    const { cpu, trace } = this;
    if (trace.active) trace.add(step, cpu.pc, states, cpu.calls.depth, cpu.stackPointer & ADDRESS_MASK);
  }
}
