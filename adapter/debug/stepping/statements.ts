import { commonDepth, macroStackOf, type LineIndex } from '../../../toolchain/debug-info/line-index';
import { placeOf, type Place } from '../../../toolchain/debug-info/place';
import type { SourceLine, SourceStatement } from '../../../toolchain/object/program';
import type { DebugSession } from '../core/debug-session';

export interface StepOptions {
  /** In assembly, a statement is a line. */
  readonly granularity: 'statement' | 'line' | 'instruction';
  /** Whether the condition of a `for` runs in one step with the part before it. */
  readonly joinsLoopTests?: boolean;
  /** Whether a step may end in an interrupt handler that it did not start in. */
  readonly intoInterrupts?: boolean;
  /** Whether a step may end in the C library. */
  readonly intoLibrary?: boolean;
  /** The task to step, if not the one that runs. */
  readonly task?: number;
}

/** The user has chosen to be where these stop. */
const CHOSEN_STOPS = ['step', 'entry', 'goto', 'breakpoint', 'function breakpoint', 'instruction breakpoint'];

/** Whether steps pass over the library: they do unless the user has asked for it, or has gone into it. */
export function passesLibrary({ firmware, view, target, cause }: DebugSession, intoLibrary = false): boolean {
  const record = view.lineAt(target.pc);
  return (
    !intoLibrary && !(record && firmware.lines.isLibrary(record) && CHOSEN_STOPS.includes(cause?.reason ?? 'entry'))
  );
}

interface StepRules extends Pick<StepOptions, 'granularity' | 'joinsLoopTests'> {
  readonly passesLibrary: boolean;
  readonly entersInlined?: boolean;
  /** The step ends as soon as the code is no longer that of a call that was inlined in the given lines. */
  readonly leavesInlined?: boolean;
}

/** What one step covers, for a user who stands in the given lines: any other macro call counts as one line. */
export class Statements {
  constructor(
    private readonly lines: LineIndex,
    private readonly shown: readonly SourceLine[],
    private readonly options: StepRules,
  ) {}

  isPassed(place: Place): boolean {
    const record = this.lines.at(place);
    return this.options.passesLibrary && record !== undefined && this.lines.isLibrary(record);
  }

  /** Whether going from one instruction to another stays within one execution of one line or statement. */
  continues(from: Place, to: Place): boolean {
    if (this.isPassed(to)) return true;
    if (this.options.leavesInlined && this.lines.macroStackAt(to).length <= this.shown.length && this.isCompiled(to))
      return false;
    if (this.lines.isWithinStatement(to)) return true;
    const before = this.lines.at(from);
    const after = this.lines.at(to);
    if (!before || !after) return false;
    const macroStack = macroStackOf(before);
    const macroDepth = this.depthIn(macroStack);
    if (commonDepth(macroStack, macroStackOf(after)) <= macroDepth) return false;
    if (after.isStatement) {
      if (this.startsAnother(macroStack[macroDepth], macroStackOf(after)[macroDepth])) return false;
      return !this.options.entersInlined || macroStackOf(after).length <= macroStack.length;
    }
    if (macroDepth < macroStack.length - 1) return true;
    // A line of C or of a `rept` may be in pieces, but two pieces of a macro's line are two expansions.
    return before === after ? to !== placeOf(after) : !after.expandedFrom?.length && to > from;
  }

  /** The depth at which to show a place that a step has come to. */
  depthAt(place: Place): number {
    return Math.max(this.depthIn(this.lines.macroStackAt(place)), this.lines.entryDepthAt(place));
  }

  private isCompiled(place: Place): boolean {
    return this.lines.at(place)?.isStatement !== undefined;
  }

  /** Both are on one line. */
  private startsAnother(before: SourceStatement, after: SourceStatement & { isLoopTest?: boolean }): boolean {
    const { granularity, joinsLoopTests } = this.options;
    return granularity === 'statement' && after.column !== before.column && !(joinsLoopTests && after.isLoopTest);
  }

  private depthIn(macroStack: readonly SourceLine[]): number {
    return Math.max(Math.min(commonDepth(macroStack, this.shown), this.shown.length - 1, macroStack.length - 1), 0);
  }
}
