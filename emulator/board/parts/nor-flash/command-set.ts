import type { ProgramData } from './algorithms';

export interface WriteCycle {
  readonly offset: number;
  /** On DQ7-DQ0. */
  readonly value: number;
  /** One byte, or the two of a word. */
  readonly bytes: ProgramData;
}

/** How a flash takes write cycles. */
export interface CommandSet {
  /** False while reads give an ID, the query table or a status register. */
  readonly showsArray: boolean;
  /** The word that a read gives while it does not show the array. */
  wordAt(offset: number): number;
  write(cycle: WriteCycle): void;
  /** As by its RESET# pin. */
  reset(): void;
}
