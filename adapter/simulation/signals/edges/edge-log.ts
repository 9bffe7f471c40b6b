import { countLeading } from '../../../../base/collections';

export const LOW = 0;
export const HIGH = 1;
/** Nothing was recorded. */
export const UNKNOWN = 2;
export type Level = typeof LOW | typeof HIGH | typeof UNKNOWN;

export const MAX_EDGES = 2 ** 19;
const FIRST_CAPACITY = 64;
const LEVEL_BITS = 2;

/** The room, in edges, that the logs of one recording share. */
export interface EdgeBudget {
  edges: number;
}

/** One signal's levels over time, in ticks. When it is full and cannot grow, it forgets its oldest quarter. */
export class EdgeLog {
  length = 0;
  private times = new Float64Array(FIRST_CAPACITY);
  private marks = new Int32Array(FIRST_CAPACITY);

  /** A pulse of no length is dropped, unless the log `keepsSpikes`. */
  constructor(
    private readonly budget: EdgeBudget = { edges: Infinity },
    private readonly keepsSpikes = false,
  ) {}

  /** Infinity past the end. */
  time(index: number): number {
    return index < this.length ? this.times[index] : Infinity;
  }

  /** From that entry on. */
  level(index: number): Level {
    return index < 0 ? UNKNOWN : ((this.marks[index] & ((1 << LEVEL_BITS) - 1)) as Level);
  }

  /** How the chip was set up at that entry, in a decoder's own code. */
  setup(index: number): number {
    return this.marks[index] >> LEVEL_BITS;
  }

  /** Whether that entry is a change of level, and not where recording began or ended. */
  isEdge(index: number): boolean {
    return index < this.length && this.level(index) + this.level(index - 1) === LOW + HIGH;
  }

  isEdgeTo(level: Level, index: number): boolean {
    return this.level(index) === level && this.isEdge(index);
  }

  /** The last entry at or before a time; -1 if there is none. */
  indexAt(time: number): number {
    return countLeading(this.length, (index) => this.times[index] <= time) - 1;
  }

  levelAt(time: number): Level {
    return this.level(this.indexAt(time));
  }

  add(time: number, level: Level, setup = 0): void {
    if (level === this.level(this.length - 1)) return;
    if (this.length > 0 && time <= this.times[this.length - 1]) {
      time = this.times[this.length - 1];
      const isSpike = level !== UNKNOWN && this.isEdge(this.length - 1);
      if (!(isSpike && this.keepsSpikes)) this.length--;
      if (level === this.level(this.length - 1)) return;
    }
    if (this.length === this.times.length) this.makeRoom();
    this.times[this.length] = time;
    this.marks[this.length++] = (setup << LEVEL_BITS) | level;
  }

  dropAfter(time: number): void {
    this.length = this.indexAt(time) + 1;
  }

  dropOldest(count: number): void {
    this.times.copyWithin(0, count, this.length);
    this.marks.copyWithin(0, count, this.length);
    this.length -= count;
  }

  /** The time since which nothing is missing, up to `time`. */
  knownSince(time: number): number {
    let index = this.indexAt(time);
    if (this.level(index) === UNKNOWN) return time;
    while (this.level(index - 1) !== UNKNOWN) index--;
    return this.times[index];
  }

  /** Takes another log's entries in place of its own, from where that one begins. */
  overwriteWith(other: EdgeLog): void {
    this.dropAfter(other.time(0));
    for (let i = 0; i < other.length; i++) this.add(other.time(i), other.level(i), other.setup(i));
  }

  private makeRoom(): void {
    const { times, marks, length, budget } = this;
    if (length === MAX_EDGES || budget.edges < length) return this.dropOldest(length / 4);
    budget.edges -= length;
    (this.times = new Float64Array(2 * length)).set(times);
    (this.marks = new Int32Array(2 * length)).set(marks);
  }
}
