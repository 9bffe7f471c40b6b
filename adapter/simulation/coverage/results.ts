export interface Branch {
  readonly taken: number;
  readonly notTaken: number;
}

export interface LineCoverage {
  readonly line: number;
  /** In a macro: the sum over its expansions, as are the counts of a branch. */
  readonly count: number;
  /** In assembly, where a line has one at most. */
  readonly branch?: Branch;
  /** In C: the line's conditional jumps, in the order of the code. */
  readonly jumps?: readonly Branch[];
}

export interface RoutineCoverage {
  readonly name: string;
  readonly line: number;
  /** How often its first instruction ran. */
  readonly count: number;
}

export interface FileCoverage {
  readonly file: string;
  readonly lines: readonly LineCoverage[];
  readonly routines: readonly RoutineCoverage[];
}

export const branchesOf = ({ branch, jumps }: LineCoverage): readonly Branch[] => jumps ?? (branch ? [branch] : []);
