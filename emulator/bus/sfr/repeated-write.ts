import { MEMORY_LAYOUT, type LinearMemory } from '../../state/linear-memory';

/** A counter that each write copies to a 16-bit register, from which firmware reads it. */
export interface LatchedCount {
  /** Of that register. */
  readonly address: number;
  /** As the write has just latched it. */
  readonly count: number;
  /** It counts every `1 << shift` states, and last did so `phase` states ago. */
  readonly shift: number;
  readonly phase: number;
  /** The ticks for which it simply counts up, modulo 10000H. */
  readonly plainTicks: number;
}

const AREA = MEMORY_LAYOUT.repeatedWrite;

/** Linear memory offsets of words. Times are the low 32 bits of a state count. */
export const REPEATED_WRITE = {
  /** The address in the low half and the byte above it; `NONE` while there is none. */
  key: AREA,
  /** When it was last written, and 1 if the device has yet to hear of that. */
  writtenAt: AREA + 4,
  isPending: AREA + 8,
  /** The count is `(writtenAt - countFrom >> countShift) + count`, while that difference is below `countSpan`. */
  countAddress: AREA + 12,
  count: AREA + 16,
  countFrom: AREA + 20,
  countShift: AREA + 24,
  countSpan: AREA + 28,
} as const;
export const KEY_VALUE_SHIFT = 16;

/** Matches no access: even a write of 0 through a null pointer has a key. */
const NONE = -1;
const MAX_SPAN = 2 ** 30;

/**
 * A write of which only the last counts, when firmware makes it again and again: feeding the watchdog, or capturing a
 * timer. Compiled code only notes the time of each, and the device gets the last before anything could tell.
 */
export class RepeatedWrite {
  private readonly words: Int32Array;
  private isGranted = false;

  constructor(linearMemory: LinearMemory) {
    this.words = linearMemory.words;
    this.clear();
  }

  get isPending(): boolean {
    return this.isGranted && this.words[REPEATED_WRITE.isPending >> 2] !== 0;
  }

  get address(): number {
    return this.words[REPEATED_WRITE.key >> 2] & ((1 << KEY_VALUE_SHIFT) - 1);
  }

  get value(): number {
    return this.words[REPEATED_WRITE.key >> 2] >> KEY_VALUE_SHIFT;
  }

  /** Call just after the write has been made in full, at this state count. */
  grant(address: number, value: number, states: number, latched: LatchedCount | undefined): void {
    const { words } = this;
    this.isGranted = true;
    words[REPEATED_WRITE.key >> 2] = address | (value << KEY_VALUE_SHIFT);
    words[REPEATED_WRITE.writtenAt >> 2] = states;
    if (!latched) return;
    words[REPEATED_WRITE.countAddress >> 2] = latched.address;
    words[REPEATED_WRITE.count >> 2] = latched.count;
    words[REPEATED_WRITE.countFrom >> 2] = states - latched.phase;
    words[REPEATED_WRITE.countShift >> 2] = latched.shift;
    words[REPEATED_WRITE.countSpan >> 2] = Math.min((latched.plainTicks + 1) * (1 << latched.shift), MAX_SPAN);
  }

  /** The state count of the pending write, which is not long before this one. It is then no longer pending. */
  take(states: number): number {
    const { words } = this;
    words[REPEATED_WRITE.isPending >> 2] = 0;
    return states - ((states - words[REPEATED_WRITE.writtenAt >> 2]) | 0);
  }

  revoke(): void {
    if (this.isGranted) this.clear();
  }

  private clear(): void {
    this.isGranted = false;
    this.words[REPEATED_WRITE.key >> 2] = this.words[REPEATED_WRITE.countAddress >> 2] = NONE;
  }
}
