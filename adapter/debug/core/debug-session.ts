import type { Emitter } from '../../../base/emitter';
import type { LineIndex } from '../../../toolchain/debug-info/line-index';
import type { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { Program } from '../../../toolchain/object/program';
import type { RunControl } from './run-control';

/** A program with its lines and symbols. */
export interface IndexedProgram {
  readonly program: Program;
  readonly symbols: SymbolIndex;
  readonly lines: LineIndex;
}

/** A target under run control, with the program that it runs. Breakpoints, steps and frames work on this. */
export interface DebugSession extends RunControl {
  readonly firmware: IndexedProgram;
  /** Halted, and only the user could wake it. */
  readonly isHaltedForGood: boolean;
  /** An edit in the past has made this state count the present. */
  readonly futureDropped: Emitter<number>;
  /** For operations: runs a little, and no further than a state count. The reason may be `breakpoint` or `unwound`. */
  advance(untilStates?: number): { readonly reason: string };
}
