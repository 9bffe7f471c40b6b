import { MEMORY_LAYOUT, type LinearMemory } from '../state/linear-memory';

/** What a trace record stands for. */
export const STEP = {
  /** An instruction that went on to the next one, a transfer that was not taken included. */
  plain: 0,
  jumped: 1,
  /** Also SWI and the illegal-instruction trap. */
  called: 2,
  returned: 3,
  /** An element of a repeat, but not its last. */
  repeated: 4,
  /** The record's address is the vector's offset. */
  interrupt: 5,
  microDma: 6,
  hdma: 7,
  lcd: 8,
  sdram: 9,
  sleep: 10,
  /** The WAIT pin is low. */
  wait: 11,
} as const;

/** A record's words: address | `STEP` << 24; the states taken; the call depth after it; XSP after it. */
export const TRACE_WORDS = 4;
export const TRACE_CAPACITY = 16384;

/** Gets `count` records, valid only during the call. */
export type TraceReader = (records: Int32Array, count: number) => void;

/** A record of every step, in batches, for profiles and coverage. Nothing is recorded while it has no reader. */
export class Trace {
  count = 0;
  active = false;
  private readers: readonly TraceReader[] = [];
  private readonly records: Int32Array;

  constructor(linearMemory: LinearMemory) {
    this.records = linearMemory.words.subarray(
      MEMORY_LAYOUT.trace / 4,
      MEMORY_LAYOUT.trace / 4 + TRACE_CAPACITY * TRACE_WORDS,
    );
  }

  /** Returns the way to stop. A reader has seen every step by the time `Machine.run` returns. */
  read(reader: TraceReader): () => void {
    this.setReaders([...this.readers, reader]);
    return () => this.setReaders(this.readers.filter((other) => other !== reader));
  }

  add(step: number, address: number, states: number, depth: number, stackPointer: number): void {
    if (this.count === TRACE_CAPACITY) this.flush();
    const at = TRACE_WORDS * this.count++;
    this.records[at] = address | (step << 24);
    this.records[at + 1] = states;
    this.records[at + 2] = depth;
    this.records[at + 3] = stackPointer;
  }

  flush(): void {
    if (this.count === 0) return;
    for (const reader of this.readers) reader(this.records, this.count);
    this.count = 0;
  }

  private setReaders(readers: readonly TraceReader[]): void {
    this.flush();
    this.readers = readers;
    this.active = readers.length > 0;
  }
}
