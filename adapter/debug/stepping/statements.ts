import { commonDepth, macroStackOf, type LineIndex } from '../../../toolchain/debug-info/line-index';
import { placeOf, type Place } from '../../../toolchain/debug-info/place';
import type { SourceLine } from '../../../toolchain/object/program';

export interface StepOptions {
  readonly granularity: 'line' | 'instruction';
  /** Whether a step may end in an interrupt handler that it did not start in. */
  readonly intoInterrupts?: boolean;
  /** The task to step, if not the one that runs. */
  readonly task?: number;
}

/** What one step by line covers, for a user who stands in the given lines: any other macro call counts as one line. */
export class Statements {
  constructor(
    private readonly lines: LineIndex,
    private readonly shown: readonly SourceLine[],
  ) {}

  /** Whether going from one instruction to another stays within one execution of one line. */
  continues(from: Place, to: Place): boolean {
    const before = this.lines.at(from);
    const after = this.lines.at(to);
    if (!before || !after) return false;
    const macroStack = macroStackOf(before);
    const macroDepth = this.depthIn(macroStack);
    if (commonDepth(macroStack, macroStackOf(after)) <= macroDepth) return false;
    if (macroDepth < macroStack.length - 1) return true;
    // A line of C or of a `rept` may be in pieces, but two pieces of a macro's line are two expansions.
    return before === after ? to !== placeOf(after) : !after.expandedFrom?.length && to > from;
  }

  /** The depth at which to show a place that a step has come to. */
  depthAt(place: Place): number {
    return Math.max(this.depthIn(this.lines.macroStackAt(place)), this.lines.entryDepthAt(place));
  }

  private depthIn(macroStack: readonly SourceLine[]): number {
    return Math.max(Math.min(commonDepth(macroStack, this.shown), this.shown.length - 1, macroStack.length - 1), 0);
  }
}
