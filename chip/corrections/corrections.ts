/** A code that the table lacks. `setting` is what it selects, where the emulator needs to know. */
export interface NewCode {
  readonly meaning: string;
  readonly setting?: unknown;
}

/** What a project puts right in the chip's facts. The schema in `index.ts` describes each key. */
export interface Corrections {
  readonly vectors?: Record<string, number>;
  readonly codes?: Record<string, Record<string, string | NewCode>>;
  readonly states?: Record<string, number | readonly [number, number, number]>;
  readonly addresses?: Record<string, number>;
  readonly fields?: Record<string, number>;
  readonly ramKB?: number;
  readonly bootRom?: string;
  readonly measured?: readonly string[];
}

/** The keys that lead to a wrong value, and what is wrong with it. */
export type Problem = [path: string[], message: string];

/** A corrected fact says so: it is not the data book's either. */
export const CORRECTED = ' (corrected in the project file)';

/** Of a corrected vector or time. One that was not measured is taken to be from the full data book. */
export function correctedBasis({ measured }: Corrections, name: string): 'measured' | 'documented' {
  return measured?.includes(name) ? 'measured' : 'documented';
}
