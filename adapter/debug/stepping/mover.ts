import { canReachNext, flowOf, type Instruction } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { ProgramSymbol } from '../../../toolchain/object/program';
import type { DebugSession } from '../core/debug-session';
import { backtrace, RETURN_ADDRESS_BYTES, type BacktraceEntry } from '../core/frames';
import type { RunOperation } from '../core/run-control';
import { instructionAt, isComputedJump, possibleReleases, walk } from '../core/stack-walk';
import type { TemporaryBreakpoint } from '../core/stops';
import type { DebugTarget, TargetCall } from '../core/target';

/** A routine that dispatches through a table in a loop must not be stepped all the way. */
const MAX_RELEASES_TRIED = 16;
/** After so many, a routine that has dropped its return address is taken to stay where it is. */
const MAX_STEPS_WITHOUT_CALLER = 200_000;

/** The moves that steps are made of. What they pass over runs at full speed, and can hit breakpoints. */
export class Mover {
  private readonly target: DebugTarget;

  /** With `leavesTask`, an instruction that switches tasks ends in the other one. */
  constructor(
    private readonly session: DebugSession,
    private readonly leavesTask = false,
  ) {
    this.target = session.target;
  }

  /** Runs the instruction at the PC, all of a repeat included. Gives the call that it made, if any. */
  *instruction(): RunOperation<BacktraceEntry | undefined> {
    const { session, target } = this;
    const { pc: address, states: start, stackPointer, taskId } = target;
    const { length = 0 } = instructionAt(target, address) ?? {};
    while (target.states === start) {
      session.advance(start + 1);
      yield;
    }
    if (target.isRepeating) yield* this.runTo([this.sameContextAt((address + length) & ADDRESS_MASK)]);
    if (target.taskId !== taskId) {
      if (!this.leavesTask) yield* this.untilRunning(taskId);
      return undefined;
    }
    if (target.stackPointer === stackPointer) return undefined;
    const call = backtrace(target).at(0);
    return call?.from === address && call.returnAddressAt === ((stackPointer - RETURN_ADDRESS_BYTES) & ADDRESS_MASK)
      ? call
      : undefined;
  }

  /** Runs through whatever comes before the next instruction: interrupts, the other tasks, DMA and sleep. */
  *arrive(): RunOperation<void> {
    const { target } = this;
    while (!target.isAboutToExecute) {
      const handler = yield* this.untilInstructionOrHandler();
      if (handler) yield* this.finish(handler);
    }
  }

  /** Runs until a suspended task has the CPU again. One that firmware cannot come back to is not waited for. */
  *untilRunning(task: number): RunOperation<void> {
    const { target } = this;
    if (!target.waitingTasks.some(({ id }) => id === task)) return;
    const isOver = () => target.taskId === task || !target.hasTask(task);
    const unsubscribe = target.onTaskSwitch(() => isOver() && target.requestStop());
    try {
      yield* this.runTo([], isOver);
    } finally {
      unsubscribe();
    }
  }

  /**
   * Runs the innermost call to its end. A routine may return to another place than it was given, or take its return
   * address off the stack and leave by a jump.
   */
  *finish(call: BacktraceEntry): RunOperation<void> {
    const { target } = this;
    target.stopOnReturn(call.depth);
    let end;
    try {
      yield* this.untilReleased(call);
      end = target.awaitedEnd;
    } finally {
      target.stopOnReturn(0);
    }
    if (end === 'returned') return;
    // A call or an interrupt may be what showed that the slot was free.
    const entered = backtrace(target).at(0);
    if (end === 'dropped' && entered?.target === target.pc) yield* this.finish(entered);
    yield* this.leaveByJump(call);
  }

  /** Runs out of the routine at the PC. False, with nothing run, if it has no caller. */
  *out(): RunOperation<boolean> {
    const call = backtrace(this.target).at(0);
    const popped = this.poppedCall(call);
    if (popped) yield* this.leaveByJump(popped);
    else if (call) yield* this.finish(call);
    return (popped ?? call) !== undefined;
  }

  /** Runs until this call comes to one of the addresses, or has returned. */
  *untilOneOf(addresses: readonly number[]): RunOperation<void> {
    const { target } = this;
    const { taskId, callDepth } = target;
    const reached = () => target.taskId === taskId && target.callDepth <= callDepth;
    const back = backtrace(target).at(0)?.returnAddress;
    yield* this.runTo([...addresses, ...(back === undefined ? [] : [back])].map((address) => ({ address, reached })));
  }

  private *untilInstructionOrHandler(): RunOperation<BacktraceEntry | undefined> {
    const { session, target } = this;
    let isInterrupted = false;
    const unsubscribe = target.onInterrupt(() => {
      isInterrupted = true;
      target.requestStop();
    });
    try {
      // Breakpoints are not asked in the middle of a repeat, so there is none to run to.
      if (target.isRepeating) {
        session.advance(target.states + 1);
        yield;
      } else yield* this.runTo([{ address: target.pc, reached: () => true }], () => isInterrupted);
    } finally {
      unsubscribe();
    }
    return isInterrupted ? backtrace(target).at(0) : undefined;
  }

  /** Until the awaited frame has ended, or XSP has risen past its return address. */
  private *untilReleased({ returnAddressAt, returnAddress }: BacktraceEntry): RunOperation<void> {
    const { target } = this;
    const isInnermost = () =>
      target.taskId === target.awaitedCall.task && target.callDepth === target.awaitedCall.depth;
    const isReleased = () =>
      isInnermost() && target.stackPointer > returnAddressAt && !target.task.calls.at(-1)!.isLive;
    const isOver = () => target.awaitedEnd !== undefined || isReleased();
    for (let tries = 0; !isOver(); tries++) {
      const ahead = tries < MAX_RELEASES_TRIED && isInnermost() ? possibleReleases(target, returnAddressAt) : [];
      const goals = ahead.map((address) => ({ address, reached: isInnermost }));
      yield* this.runTo([...goals, { address: returnAddress, reached: isReleased }], isOver);
      if (isOver()) return;
      this.session.advance(target.states + 1);
      yield;
    }
  }

  /** The call that led to the routine at the PC, if the routine has taken its return address. Parts may be unknown. */
  private poppedCall(live: BacktraceEntry | undefined): Partial<TargetCall> | undefined {
    const { target, session } = this;
    const isNear = ({ mnemonic }: Instruction) => mnemonic === 'jr' || mnemonic === 'djnz';
    const last = target.task.calls.at(-1);
    const routine = session.view.routineAt(target.pc);
    if (last?.isLive === false) {
      const isBack = routine !== undefined && routine === session.view.routineAt(last.from);
      return !isBack && walk(target, last.target, isNear).has(target.pc) ? last : undefined;
    }
    // Its own calls have reused the slot, so only its code tells.
    if (!routine || routine.value === live?.target) return undefined;
    const walked = walk(target, routine.value, isNear);
    const startsWithPop = walked.get(routine.value)?.instruction.mnemonic === 'pop';
    return startsWithPop && walked.get(target.pc)?.before === RETURN_ADDRESS_BYTES ? {} : undefined;
  }

  /** Steps through a routine that has no frame any more, up to the transfer that takes it somewhere else. */
  private *leaveByJump({ from, returnAddress }: Partial<TargetCall>): RunOperation<void> {
    const { target } = this;
    const { view } = this.session;
    const caller = from === undefined ? undefined : view.routineAt(from);
    const passed = new Set<ProgramSymbol | undefined>();
    for (let steps = 0; steps < MAX_STEPS_WITHOUT_CALLER && target.pc !== returnAddress; steps++) {
      yield* this.arrive();
      const address = target.pc;
      const instruction = instructionAt(target, address);
      passed.add(view.routineAt(address));
      const call = yield* this.instruction();
      if (call) yield* this.finish(call);
      if (call || !instruction || flowOf(instruction) === 'next') continue;
      if (canReachNext(instruction) && target.pc === address + instruction.length) continue;
      if (flowOf(instruction) === 'return' || (target.pc === address && !canReachNext(instruction))) return;
      const routine = view.routineAt(target.pc);
      const staysInRoutine = routine ? passed.has(routine) : instruction.mnemonic === 'jr';
      if (isComputedJump(instruction) && (!staysInRoutine || routine === caller)) return;
      if (!staysInRoutine && (routine === caller || !canReachNext(instruction))) return;
    }
  }

  /** Tells this task and this level of recursion from any other that passes there. A repeat may move XSP. */
  private sameContextAt(address: number): TemporaryBreakpoint {
    const { target } = this;
    const { stackPointer, taskId, callDepth } = target;
    const reached = () =>
      target.stackPointer === stackPointer || (target.taskId === taskId && target.callDepth <= callDepth);
    return { address, reached };
  }

  private *runTo(goals: readonly TemporaryBreakpoint[], isOver = () => false): RunOperation<void> {
    const { session } = this;
    const isAtGoal = () => goals.some((goal) => goal.address === this.target.pc && goal.reached());
    session.stops.setTemporaryBreakpoints(goals);
    try {
      for (let hasArrived = false; !hasArrived && !isOver();) {
        hasArrived = session.advance().reason === 'breakpoint' && isAtGoal();
        yield;
      }
    } finally {
      session.stops.setTemporaryBreakpoints([]);
    }
  }
}
