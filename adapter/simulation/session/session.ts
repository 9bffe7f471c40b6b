import { Emitter } from '../../../base/emitter';
import type { Input, Output } from '../../../emulator/core/io';
import type { Machine, Stop } from '../../../emulator/machine';
import type { DebugSession } from '../../debug/core/debug-session';
import { ProgramView } from '../../debug/core/program-view';
import { RunControl, type RunOperation } from '../../debug/core/run-control';
import type { StopCause } from '../../debug/core/stops';
import { Timeline, type HistoryOptions } from '../history/timeline';
import { targetOf } from './emulator-target';
import type { Firmware } from './firmware';
import { InputQueue } from './input-queue';
import { Pacer } from './pacer';

export interface SessionOptions extends HistoryOptions {
  /** One emulated second takes one second. */
  readonly paced?: boolean;
  /** More than the default is faster for hot code, but makes the session slower to answer. */
  readonly chunkStates?: number;
}

export interface RunOptions {
  /** Stops with `time` at this emulated time since power-on. */
  readonly untilSeconds?: number;
  /** Stops with `halt` when nothing but an input could wake the CPU. */
  readonly stopAtFinalHalt?: boolean;
}

/** The most that the machine runs between two looks at the wall clock. */
const CHUNK_STATES = 50_000;
/** Time asleep costs nothing and does not count towards a chunk, but a run needs some limit. */
const MAX_STATES_ASLEEP = 2 ** 26;

/** An emulated machine under run control, with its pacer, its input queue and its history. */
export class Session extends RunControl implements DebugSession {
  readonly view: ProgramView = new ProgramView(this.target, this);
  readonly timeline: Timeline;
  readonly pacer: Pacer;
  readonly inputs: InputQueue;
  readonly futureDropped: Emitter<number>;
  /** What leaves the machine, the first time that it does. */
  readonly output = new Emitter<Output>();
  /** The CPU has halted, and nothing but an input could wake it. Time goes on, paced. */
  readonly finallyHalted = new Emitter();
  private readonly chunkStates: number;

  constructor(
    readonly firmware: Firmware,
    readonly machine: Machine,
    options: SessionOptions = {},
  ) {
    super(targetOf(machine));
    this.chunkStates = options.chunkStates ?? CHUNK_STATES;
    this.timeline = new Timeline(machine, options);
    this.futureDropped = this.timeline.futureDropped;
    this.pacer = new Pacer(machine, this.timeline, options.paced ?? false);
    this.inputs = new InputQueue(machine, this.timeline);
    machine.chip.output.on((output) => {
      if (!this.replaying) this.output.emit(output);
    });
  }

  /** For listeners on the machine: what they hear now has happened before. */
  get replaying(): boolean {
    return this.timeline.replaying;
  }

  get searching(): boolean {
    return this.timeline.searching;
  }

  get isHaltedForGood(): boolean {
    return this.machine.isFinallyHalted && !this.inputs.expectsMore;
  }

  protected get isTargetBusy(): boolean {
    return this.inputs.isMachineBusy;
  }

  /** Runs until something stops it. */
  run(options: RunOptions = {}): Promise<StopCause> {
    return this.start(this.running(options));
  }

  *running({ untilSeconds = Infinity, stopAtFinalHalt = false }: RunOptions = {}): RunOperation {
    const { scheduler } = this.machine.chip;
    const untilTime = scheduler.ticksIn(untilSeconds);
    this.pacer.waitsWhenIdle = untilTime === Infinity;
    for (;;) {
      if (stopAtFinalHalt && this.machine.isFinallyHalted) return { reason: 'halt' };
      if (scheduler.now >= untilTime) return { reason: 'time' };
      this.advance(Infinity, untilTime);
      yield;
    }
  }

  /**
   * Applies and records an input; from a listener on the machine, when the current instruction is over.
   * In the past it drops the future. Throws `RejectedInput`.
   */
  input(input: Input): void {
    if (this.inputs.add(input)) this.wake();
  }

  advance(untilStates = Infinity, untilTime = Infinity): Stop {
    this.stops.arm();
    try {
      // A write to an image that has failed stops the run, and is tried again before it goes on.
      if (!this.searching) this.machine.board.flushImages();
      const stop = this.inputs.whileBusy(() => this.runChunk(untilStates, untilTime));
      if (!this.searching) this.machine.board.flushImages();
      return stop;
    } finally {
      if (!this.searching) this.inputs.flush();
    }
  }

  protected settle(): void {
    this.pacer.waitsWhenIdle = true;
    this.inputs.flush();
  }

  private runChunk(untilStates: number, untilTime: number): Stop {
    const { machine, pacer } = this;
    const { scheduler, clocks } = machine.chip;
    pacer.isIdle &&= machine.isFinallyHalted;
    const asleepUntil = clocks.mode === 'RUN' ? 0 : scheduler.statesAt(scheduler.nextEventTime);
    const chunkStart = Math.max(machine.states, Math.min(asleepUntil, machine.states + MAX_STATES_ASLEEP));
    const stop = this.timeline.run({
      untilStates: Math.min(untilStates, chunkStart + this.chunkStates),
      untilTime: this.searching ? Infinity : Math.min(untilTime, pacer.horizon),
      stopAtFinalHalt: !pacer.isIdle,
    });
    this.stops.runChecks();
    if (stop.reason === 'halt') {
      pacer.isIdle = true;
      this.finallyHalted.emit();
    }
    return stop;
  }
}
