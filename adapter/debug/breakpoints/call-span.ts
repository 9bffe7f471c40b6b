import type { Unsubscribe } from '../../../base/emitter';
import { flowOf } from '../../../chip/isa/instruction';
import type { DebugSession } from '../core/debug-session';
import { instructionAt } from '../core/stack-walk';
import type { WatchedAccess } from '../core/target';

/**
 * When one call began and ended, as far as running and replaying have shown. Other calls have their frames in the same
 * place, and each begins with a push at the frame's base.
 */
export class CallSpan {
  private start = -Infinity;
  private end = Infinity;
  private readonly undo: readonly Unsubscribe[];

  /** `seenAt` is a state count within the call. `onReturn` is called once, when the call is first seen to return. */
  constructor(
    private readonly session: DebugSession,
    private readonly base: number,
    private seenAt: number,
    private readonly onReturn: () => void,
  ) {
    const hit = (access: WatchedAccess) => this.notice(access);
    this.undo = [
      session.target.addWatchpoint({ start: base, end: base + 1, reads: true, writes: true, hit }),
      session.futureDropped.on((states) => this.forgetAfter(states)),
    ];
  }

  holds(states: number): boolean {
    return states >= this.start && states < this.end;
  }

  dispose(): void {
    for (const undo of this.undo) undo();
  }

  private notice({ write, master }: WatchedAccess): void {
    const { target } = this.session;
    const { states } = target;
    if (master !== 'CPU' || !this.holds(states)) return;
    // An overflow of a buffer may write there too, but XSP is then lower.
    if (write && target.stackPointer >= this.base) {
      if (states < this.seenAt) this.start = states;
      else this.end = states;
    } else if (!write && states >= this.seenAt && this.isReturning()) {
      this.end = states;
      this.onReturn();
    }
  }

  private isReturning(): boolean {
    const { target } = this.session;
    const instruction = instructionAt(target, target.instructionAddress);
    return instruction !== undefined && flowOf(instruction) === 'return';
  }

  private forgetAfter(states: number): void {
    if (states <= this.start) this.end = this.start;
    else if (states <= this.end) [this.seenAt, this.end] = [Math.min(this.seenAt, states), Infinity];
  }
}
