/**
 * States (fSYS cycles) with code and data in internal RAM. Toshiba's table for the 900/H1 is not available, so
 * **every figure is an estimate**: 1 state for a register operation, 2 for a data access, 1 more for a change of flow,
 * and 0.63 of the 900/H's time for long sequences, the ratio that the few published 900/H2 figures show.
 */
export interface Timing {
  /** For byte, word and long operands. */
  readonly states: readonly [number, number, number];
  /** Added when a conditional transfer is taken. */
  readonly taken?: number;
}

const all = (states: number, taken?: number): Timing => ({ states: [states, states, states], taken });

export const TIMING = {
  simple: all(1),
  immediate: { states: [1, 1, 2] },
  slowRegister: all(2),
  moduloIncrement: all(3),
  /** Plus a quarter of the count, rounded down. */
  shiftRegister: all(1),
  access: all(2),
  twoAccesses: all(4),
  rotateDigit: all(9),
  link: all(4),
  unlink: all(3),
  mul: { states: [7, 9, 9] },
  muls: { states: [6, 8, 8] },
  div: { states: [11, 19, 19] },
  divs: { states: [13, 21, 21] },
  mulMemory: { states: [8, 10, 10] },
  mulsMemory: { states: [7, 9, 9] },
  divMemory: { states: [12, 20, 20] },
  divsMemory: { states: [14, 22, 22] },
  mula: all(12),
  /** A repeat takes one state less for each element but its last. */
  blockMove: all(5),
  blockCompare: all(4),
  jump: all(2),
  jumpIndirect: all(2, 1),
  call: all(4),
  callIndirect: all(2, 3),
  return: all(4),
  returnConditional: all(2, 3),
  returnAndDrop: all(5),
  returnFromInterrupt: all(7),
  softwareInterrupt: all(12),
  halt: all(4),
} as const satisfies Record<string, Timing>;

export type TimingClass = keyof typeof TIMING;

/** All the times that a project can correct. */
export interface TimingTable {
  readonly classes: Readonly<Record<TimingClass, Timing>>;
  /** Added for an address mode or a register that needs a register code byte. */
  readonly registerCode: number;
  readonly interruptEntry: number;
}

export const INTERRUPT_ENTRY_STATES = 11;
export const ESTIMATED_TIMING: TimingTable = {
  classes: TIMING,
  registerCode: 1,
  interruptEntry: INTERRUPT_ENTRY_STATES,
};

/** The share of each figure above that stands for one data access; external memory replaces it with its bus cycles. */
export const ACCESS_STATES = 2;

/** A shift takes one more state for every four places. */
export const SHIFT_COUNT_PER_STATE_LOG2 = 2;

export function shiftStates(count: number): number {
  return count >> SHIFT_COUNT_PER_STATE_LOG2;
}
