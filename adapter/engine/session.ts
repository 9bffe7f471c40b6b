import { Emitter } from '../../emulator/emitter';
import type { Input, Output } from '../../emulator/io';
import type { Machine, Stop } from '../../emulator/machine';
import { errorText } from '../../toolchain/diagnostics';
import { Timeline, type HistoryOptions } from './history/timeline';
import type { Firmware } from './launch';
import { Pacer } from './pacer';
import { Stops, type Collector, type StopCause } from './stops';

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

/**
 * A way of moving the machine, such as a step. It calls `Session.advance`, and yields after each call, which lets the
 * session rest or answer. It is abandoned at a yield when something else stops the session.
 */
export type Motion<Result = StopCause> = Generator<void, Result, void>;

/** The most that the machine runs between two looks at the wall clock. */
const CHUNK_STATES = 50_000;
/** Time asleep costs nothing and does not count towards a chunk, but a run needs some limit. */
const MOST_STATES_ASLEEP = 2 ** 26;
const SLICE_MS = 4;
/** Between the slices of a paced run. Waking up is what costs. */
const REST_MS = { running: 3, halted: 16, idle: 50 };

/** A machine at work: it runs in slices, takes inputs, passes outputs on and stops for a cause. */
export class Session {
  paced: boolean;
  readonly stops: Stops;
  readonly timeline: Timeline;
  /** What leaves the machine, the first time that it does. */
  readonly output = new Emitter<Output>();
  readonly started = new Emitter();
  readonly stopped = new Emitter<StopCause>();
  /** After each slice of a visible run: the time to flush or repaint. */
  readonly sliced = new Emitter();
  /** The CPU has halted, and nothing but an input could wake it. Time goes on, paced. */
  readonly finallyHalted = new Emitter();
  /** Why the session last stopped; undefined before it has run. */
  cause: StopCause | undefined;

  /** May give a motion that finds out more about a cause, and stops the session in its place. */
  explain: (cause: StopCause) => Motion | undefined = () => undefined;
  /** Whether something outside the machine, such as a test, is going to act on it by itself. */
  expectsInput: () => boolean = () => false;

  private unexplained: StopCause | undefined;
  private motion: Motion | undefined;
  private cancelSlice = () => {};
  private readonly pacer: Pacer;
  private readonly chunkStates: number;
  private horizon = Infinity;
  /** Finally halted, and known to be. */
  private isIdle = false;
  /** An unpaced run with no end in sight is paced while it is idle, or time would race away. */
  private waitsWhenIdle = true;
  private isResting = false;
  private isAdvancing = false;
  private isSearching = false;
  private readonly waitingInputs: Input[] = [];

  constructor(
    readonly firmware: Firmware,
    readonly machine: Machine,
    options: SessionOptions = {},
  ) {
    this.paced = options.paced ?? false;
    this.chunkStates = options.chunkStates ?? CHUNK_STATES;
    this.stops = new Stops(machine);
    this.timeline = new Timeline(machine, options);
    this.pacer = new Pacer(machine.chip.scheduler);
    machine.chip.output.on((output) => {
      if (!this.replaying) this.output.emit(output);
    });
  }

  get isRunning(): boolean {
    return this.motion !== undefined;
  }

  /** For listeners on the machine: what they hear now has happened before. */
  get replaying(): boolean {
    return this.timeline.replaying;
  }

  /** The machine is jumping about in its past, unseen by the user. */
  get searching(): boolean {
    return this.isSearching;
  }

  /** Halted, and only the user could wake it. */
  get isHaltedForGood(): boolean {
    return this.machine.isFinallyHalted && !this.timeline.hasInputsToReplay && !this.expectsInput();
  }

  /** Runs until something stops it. */
  run(options: RunOptions = {}): Promise<StopCause> {
    return this.start(this.running(options));
  }

  /** The motion begins in a later turn of the event loop. */
  start(motion: Motion): Promise<StopCause> {
    if (this.motion) throw new Error('the program is running already');
    this.motion = motion;
    if (this.cause) this.stops.leaveHere();
    this.pacer.forget();
    this.schedule(0);
    this.started.emit();
    return new Promise((resolve) => {
      const unsubscribe = this.stopped.on((cause) => {
        unsubscribe();
        resolve(cause);
      });
    });
  }

  /** Stops a running session: at once or, from a listener on the machine, when the current step is over. */
  stop(cause: StopCause = { reason: 'pause' }): void {
    if (this.isAdvancing) this.stops.raise(cause);
    else if (this.motion) this.finish(this.unexplained ?? cause);
  }

  /** Gives a session that stands still a new cause, such as `entry`. */
  standFor(cause: StopCause): void {
    this.finish(cause);
  }

  /**
   * Applies and records an input; from a listener on the machine, when the current step is over.
   * In the past it drops the future. Throws `RejectedInput`.
   */
  input(input: Input): void {
    if (this.isAdvancing || this.isSearching) {
      this.machine.chip.inputs.prepare(input);
      this.waitingInputs.push(input);
      if (!this.isSearching) this.machine.requestStop();
    } else {
      this.waitingInputs.push(input);
      this.applyInputs();
      if (this.isResting) this.schedule(0);
    }
  }

  /** For motions: runs a little, and no further than a state count or a time. */
  advance(untilStates = Infinity, untilTime = Infinity): Stop {
    const { machine, isSearching } = this;
    this.stops.arm();
    this.isIdle &&= machine.isFinallyHalted;
    this.isAdvancing = true;
    try {
      const { scheduler, clocks } = machine.chip;
      const asleepUntil = clocks.mode === 'RUN' ? 0 : scheduler.statesAt(scheduler.nextEventTime);
      const chunkStart = Math.max(machine.states, Math.min(asleepUntil, machine.states + MOST_STATES_ASLEEP));
      const stop = this.timeline.run({
        untilStates: Math.min(untilStates, chunkStart + this.chunkStates),
        untilTime: isSearching ? Infinity : Math.min(untilTime, this.horizon),
        stopAtFinalHalt: !this.isIdle,
      });
      this.stops.runChecks();
      if (stop.reason === 'halt') {
        this.isIdle = true;
        this.finallyHalted.emit();
      }
      return stop;
    } finally {
      this.isAdvancing = false;
      if (!isSearching) this.applyInputs();
    }
  }

  /** For motions: from now on the machine moves unseen and unpaced, and causes go to `to`. Undefined ends that. */
  search(to: Collector | 'ignore' | undefined): void {
    this.isSearching = this.timeline.keepsOldest = to !== undefined;
    this.stops.divert(to);
  }

  *running({ untilSeconds = Infinity, stopAtFinalHalt = false }: RunOptions = {}): Motion {
    const { scheduler } = this.machine.chip;
    const untilTime = scheduler.ticksIn(untilSeconds);
    this.waitsWhenIdle = untilTime === Infinity;
    for (;;) {
      if (stopAtFinalHalt && this.machine.isFinallyHalted) return { reason: 'halt' };
      if (scheduler.now >= untilTime) return { reason: 'time' };
      this.advance(Infinity, untilTime);
      yield;
    }
  }

  private applyInputs(): void {
    if (this.waitingInputs.length === 0) return;
    this.isAdvancing = true;
    try {
      for (let input; (input = this.waitingInputs.shift());) this.timeline.input(input);
    } finally {
      this.isAdvancing = false;
    }
  }

  private schedule(restMs: number): void {
    this.cancelSlice();
    this.isResting = restMs > 0;
    if (restMs === 0) {
      const immediate = setImmediate(() => this.slice());
      this.cancelSlice = () => clearImmediate(immediate);
    } else {
      const timeout = setTimeout(() => this.slice(), restMs);
      this.cancelSlice = () => clearTimeout(timeout);
    }
  }

  private get isPaced(): boolean {
    return !this.isSearching && (this.paced || (this.isIdle && this.waitsWhenIdle));
  }

  private get restMs(): number {
    const { clocks, scheduler } = this.machine.chip;
    if (clocks.mode === 'RUN') return REST_MS.running;
    const quietMs = (1000 * (scheduler.nextEventTime - scheduler.now)) / scheduler.ticksPerSecond;
    return this.isIdle || quietMs > REST_MS.idle ? REST_MS.idle : REST_MS.halted;
  }

  private slice(): void {
    const { scheduler } = this.machine.chip;
    this.isResting = false;
    let cause: StopCause | undefined;
    const { isPaced } = this;
    if (!isPaced) this.pacer.forget();
    this.horizon = isPaced ? this.pacer.horizon() : Infinity;
    const end = performance.now() + SLICE_MS;
    try {
      while (!cause && scheduler.now < this.horizon && this.isPaced === isPaced && performance.now() < end) {
        const { value } = this.motion!.next();
        cause = this.stops.takeCause() ?? value ?? undefined;
      }
    } catch (error) {
      cause = { reason: 'error', description: errorText(error) };
    }
    const explanation = cause && !this.unexplained ? this.explain(cause) : undefined;
    if (cause && !explanation) return this.finish(cause);
    if (cause) {
      this.motion?.return(cause);
      [this.motion, this.unexplained] = [explanation, cause];
    }
    this.schedule(scheduler.now < this.horizon ? 0 : this.restMs);
    if (!this.isSearching) this.sliced.emit();
  }

  private finish(cause: StopCause): void {
    this.cancelSlice();
    this.isResting = false;
    this.motion?.return(cause);
    this.motion = this.unexplained = undefined;
    this.cause = cause;
    this.waitsWhenIdle = true;
    this.applyInputs();
    this.sliced.emit();
    this.stopped.emit(cause);
  }
}
