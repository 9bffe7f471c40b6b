import { Emitter } from '../../../base/emitter';
import type { Input } from '../../../emulator/core/io';
import type { Machine, RunLimits, Stop } from '../../../emulator/machine';
import { Recording, type Checkpoint } from './recording';

export interface HistoryOptions {
  /** Without a budget nothing is recorded. */
  readonly historyBytes?: number;
  /** The host time spent running between two snapshots, which is what a step back has to replay. With 0, every run ends in one. */
  readonly checkpointMs?: number;
}

const CHECKPOINT_MS = 12;
/** Where snapshots are slow to take, they are taken less often: this many times their cost apart. */
const RUN_PER_CHECKPOINT_COST = 16;

/**
 * Runs the machine along its history. A point in it is a state count, with every input up to that count applied.
 * Before the present, running replays the recorded inputs; from there on it records.
 */
export class Timeline {
  /** True while the machine does something that it has done before. */
  replaying = false;
  /** The machine is moving about in its past, unseen and unpaced. The oldest snapshot is kept meanwhile. */
  searching = false;
  /** An edit in the past has made this state count the present. */
  readonly futureDropped = new Emitter<number>();
  readonly recording: Recording | undefined;
  private furthest: number;
  private nextInput = 0;
  private readonly checkpointMs: number;
  private checkpointCostMs = 0;
  private msSinceCheckpoint = 0;

  constructor(
    private readonly machine: Machine,
    { historyBytes = 0, checkpointMs = CHECKPOINT_MS }: HistoryOptions,
  ) {
    this.furthest = machine.states;
    this.checkpointMs = checkpointMs;
    this.recording = historyBytes > 0 ? new Recording(historyBytes) : undefined;
    machine.run({ untilStates: machine.states });
    this.checkpoint();
  }

  /** The furthest state count that was reached. */
  get present(): number {
    return this.furthest;
  }

  get isInPast(): boolean {
    return this.machine.states < this.furthest;
  }

  get hasInputsToReplay(): boolean {
    return this.nextInputAt < Infinity;
  }

  /** As `Machine.run`, but it may return early with `limit`. */
  run({ untilStates = Infinity, untilTime, stopAtFinalHalt }: RunLimits): Stop {
    const { machine, recording } = this;
    const started = recording ? performance.now() : 0;
    this.replaying = this.isInPast;
    const stop = this.replaying
      ? machine.run({ untilStates: Math.min(untilStates, this.nextInputAt, this.furthest), untilTime })
      : machine.run({ untilStates, untilTime, stopAtFinalHalt });
    this.replayInputs();
    this.furthest = Math.max(this.furthest, machine.states);
    if (recording) {
      this.msSinceCheckpoint += performance.now() - started;
      if (this.msSinceCheckpoint >= this.checkpointIntervalMs) this.checkpoint();
    }
    return stop;
  }

  /** In the past, this drops the future. Throws `RejectedInput`, with nothing changed. */
  input(input: Input): void {
    const { machine, recording } = this;
    machine.input(input);
    const wasInPast = this.isInPast;
    if (wasInPast) recording?.dropAfter(machine.states, this.nextInput);
    this.furthest = machine.states;
    recording?.addInput({ states: machine.states, input });
    this.nextInput++;
    if (wasInPast) this.futureDropped.emit(machine.states);
  }

  /** The point where the machine is, to come back to. */
  here(): Checkpoint {
    return { states: this.machine.states, snapshot: this.machine.snapshot(), nextInput: this.nextInput };
  }

  restore({ snapshot, nextInput }: Checkpoint): void {
    this.replaying = true;
    this.machine.restore(snapshot);
    this.nextInput = nextInput;
    this.msSinceCheckpoint = 0;
    this.replayInputs();
  }

  private get checkpointIntervalMs(): number {
    if (this.checkpointMs === 0) return 0;
    return Math.max(this.checkpointMs, RUN_PER_CHECKPOINT_COST * this.checkpointCostMs);
  }

  private get nextInputAt(): number {
    return this.recording?.input(this.nextInput)?.states ?? Infinity;
  }

  private replayInputs(): void {
    while (this.nextInputAt <= this.machine.states) this.machine.input(this.recording!.input(this.nextInput++)!.input);
    this.replaying = false;
  }

  /** Keeps a snapshot of where the machine is. */
  checkpoint(): void {
    const started = performance.now();
    this.recording?.addCheckpoint(this.here(), this.searching);
    // One slow snapshot is most likely the garbage collector's doing, so the estimate rises slowly.
    this.checkpointCostMs = Math.min(performance.now() - started, 1.5 * this.checkpointCostMs + 0.1);
    this.msSinceCheckpoint = 0;
  }
}
