import { lastAtOrBefore } from '../../../base/collections';
import type { Input } from '../../../emulator/core/io';
import type { Snapshot } from '../../../emulator/state/registry';
import { Footprint } from './footprint';

export interface RecordedInput {
  readonly states: number;
  readonly input: Input;
}

export interface Checkpoint {
  readonly states: number;
  readonly snapshot: Snapshot;
  /** The number of the first input that the snapshot has not seen. */
  readonly nextInput: number;
}

/** More would only give the garbage collector work. */
const MAX_CHECKPOINTS = 400;
/** With fewer, replays get too long: the oldest part of the history is given up instead. */
const MIN_CHECKPOINTS_TO_THIN = 24;

/** The snapshots and inputs from which any point since the oldest snapshot can be rebuilt, within a memory budget. */
export class Recording {
  private readonly checkpoints: Checkpoint[] = [];
  private readonly inputs: RecordedInput[] = [];
  /** The number of `inputs[0]`. */
  private firstInput = 0;
  private readonly snapshotMemory = new Footprint();
  private readonly inputMemory = new Footprint();

  constructor(private readonly budgetBytes: number) {}

  get bytes(): number {
    return this.snapshotMemory.bytes + this.inputMemory.bytes;
  }

  get oldest(): number {
    return this.checkpoints[0].states;
  }

  input(number: number): RecordedInput | undefined {
    return this.inputs.at(number - this.firstInput);
  }

  addInput(input: RecordedInput): void {
    this.inputs.push(input);
    this.inputMemory.add(input);
  }

  /** The oldest, for a point before it. */
  checkpointAtOrBefore(states: number): Checkpoint {
    return this.checkpoints[Math.max(this.indexAt(states), 0)];
  }

  /** With `keepOldest`, the history may thin out but gets no shorter. */
  addCheckpoint(checkpoint: Checkpoint, keepOldest: boolean): void {
    const { checkpoints } = this;
    const index = this.indexAt(checkpoint.states);
    if (index >= 0 && checkpoints[index].states === checkpoint.states) return;
    checkpoints.splice(index + 1, 0, checkpoint);
    this.snapshotMemory.add(checkpoint.snapshot);
    while (checkpoints.length > 2 && (this.bytes > this.budgetBytes || checkpoints.length > MAX_CHECKPOINTS)) {
      const shorten = checkpoints.length < MIN_CHECKPOINTS_TO_THIN || this.inputMemory.bytes > this.budgetBytes / 2;
      if (shorten && !keepOldest && checkpoint !== checkpoints[0]) this.dropOldest();
      else this.dropCheckpoints(this.leastUseful(checkpoint.states), 1);
    }
  }

  dropAfter(states: number, nextInput: number): void {
    this.dropCheckpoints(this.indexAt(states) + 1, Infinity);
    this.dropInputs(nextInput - this.firstInput, Infinity);
  }

  private indexAt(states: number): number {
    return lastAtOrBefore(this.checkpoints, states, (checkpoint) => checkpoint.states);
  }

  /** The snapshot to drop, chosen so that gaps grow with their distance from the present position. */
  private leastUseful(here: number): number {
    const { checkpoints } = this;
    let best = 1;
    let least = Infinity;
    for (let i = 1; i < checkpoints.length - 1; i++) {
      const loss = (checkpoints[i + 1].states - checkpoints[i - 1].states) / Math.abs(checkpoints[i].states - here);
      if (loss < least) [best, least] = [i, loss];
    }
    return best;
  }

  private dropOldest(): void {
    this.dropCheckpoints(0, 1);
    const { nextInput } = this.checkpoints[0];
    this.dropInputs(0, nextInput - this.firstInput);
    this.firstInput = nextInput;
  }

  private dropCheckpoints(from: number, count: number): void {
    for (const { snapshot } of this.checkpoints.splice(from, count)) this.snapshotMemory.remove(snapshot);
  }

  private dropInputs(from: number, count: number): void {
    for (const input of this.inputs.splice(from, count)) this.inputMemory.remove(input);
  }
}
