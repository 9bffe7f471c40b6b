import type { Emitter } from '../../../base/emitter';
import type { IndexedProgram, ProgramView } from './program-view';
import type { RunControl } from './run-control';

/** A target under run control, with the program that it runs. Breakpoints, steps and frames work on this. */
export interface DebugSession extends RunControl {
  readonly firmware: IndexedProgram;
  /** Tells what of the program an address shows now. */
  readonly view: ProgramView;
  /** Halted, and only the user could wake it. */
  readonly isHaltedForGood: boolean;
  /** An edit in the past has made this state count the present. */
  readonly futureDropped: Emitter<number>;
  /** For operations: runs a little, and no further than a state count. The reason may be `breakpoint` or `unwound`. */
  advance(untilStates?: number): { readonly reason: string };
}
