import type { ProgramSymbol } from '../object/program';

/**
 * Names a byte of a program by its address in the image. Banks and overlays share the addresses that they run at, but
 * not those where they are stored. For code that runs where it is stored, the two are the same.
 */
export type Place = number;

/** Something in a program: where it runs, and where the image has it if that differs. */
export interface Located {
  readonly address: number;
  readonly storedAt?: number;
}

export function placeOf({ address, storedAt }: Located): Place {
  return storedAt ?? address;
}

export function placeOfSymbol({ value, storedAt }: ProgramSymbol): Place {
  return storedAt ?? value;
}

export function locationOf({ value, storedAt }: ProgramSymbol): Located {
  return { address: value, storedAt };
}
