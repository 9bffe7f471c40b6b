/** A finished profile. All times are in states. */
export interface Profile {
  readonly states: number;
  readonly seconds: number;
  /** They add up to `states`. */
  readonly shares: readonly { readonly name: string; readonly states: number }[];
  /** Most self time first. */
  readonly routines: readonly RoutineProfile[];
  readonly files: readonly FileProfile[];
  readonly interrupts: readonly InterruptProfile[];
  readonly stack: StackProfile | undefined;
  /** Most time first. Missing for firmware without a scheduler. */
  readonly tasks?: readonly TaskProfile[];
}

export interface TaskProfile {
  readonly name: string;
  /** Of its instructions, without the handlers that interrupted it. */
  readonly states: number;
  /** The most that it had on its stack, those handlers included. */
  readonly stackBytes: number;
}

/** `total` adds what it calls, but not the interrupts, DMA and sleep that come in between. */
export interface Cost {
  readonly self: number;
  readonly total: number;
}

export interface RoutineProfile extends Cost {
  readonly name: string;
  /** By a call or an interrupt, not by a jump. */
  readonly calls: number;
}

export interface LineProfile extends Cost {
  readonly line: number;
  readonly runs: number;
}

export interface FileProfile {
  readonly file: string;
  readonly lines: readonly LineProfile[];
}

export interface InterruptProfile {
  readonly name: string;
  readonly count: number;
  /** From the request to the handler's first instruction. */
  readonly worstLatency: number;
  /** From the start of the entry to the end of the return, with whatever came in between. */
  readonly worstDuration: number;
}

export interface StackProfile {
  readonly bytes: number;
  /** XSP at that moment. */
  readonly address: number;
  /** The routines that were under way, outermost first. */
  readonly path: readonly string[];
}

export const ESTIMATES = 'Instruction times are estimates.';

export function percentOf(states: number, whole: number): string {
  const percent = whole === 0 ? 0 : (100 * states) / whole;
  return percent > 0 && percent < 0.05 ? '<0.1%' : `${percent.toFixed(1)}%`;
}

export const PROFILE_VERSION = 1;

/** What a `.cpuprofile` of ours holds beyond the format's own keys, under the key `tlcs900`. */
export type StoredProfile = Profile & { readonly version: number };
