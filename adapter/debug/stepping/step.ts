import { decode } from '../../../chip/isa/decode';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { DebugSession } from '../core/debug-session';
import { backtrace, describeHalt, RETURN_ADDRESS_BYTES, shownMacroStack, type BacktraceEntry } from '../core/frames';
import type { RunOperation } from '../core/run-control';
import type { StopCause, TemporaryBreakpoint } from '../core/stops';
import { Statements, type StepOptions } from './statements';

export type StepKind = 'in' | 'over' | 'out';

/** One step forward. Whatever is passed over, a call or an interrupt, runs at full speed and can hit breakpoints. */
class Step {
  private readonly statements: Statements;
  private readonly shownDepth: number;

  constructor(private readonly session: DebugSession) {
    const shown = shownMacroStack(session);
    this.statements = new Statements(session.firmware.lines, shown);
    this.shownDepth = shown.length - 1;
  }

  private get target() {
    return this.session.target;
  }

  *take(kind: StepKind, { granularity }: StepOptions): RunOperation {
    const { target, statements, shownDepth } = this;
    const { firmware } = this.session;
    const byLine = granularity === 'line';
    const { isHalted } = target;
    if (kind === 'out' && !(byLine && shownDepth > 0)) {
      const call = backtrace(target).at(0);
      if (!call) return { reason: 'step', description: 'There is no caller to step out to', macroDepth: shownDepth };
      yield* this.finish(call);
      return { reason: 'step' };
    }
    if (kind === 'in' && byLine && !isHalted && shownDepth < firmware.lines.macroStackAt(target.pc).length - 1) {
      return { reason: 'step', macroDepth: shownDepth + 1 };
    }
    const unit =
      kind === 'out' ? new Statements(firmware.lines, shownMacroStack(this.session).slice(0, -1)) : statements;
    let from = (target.pc - 1) & ADDRESS_MASK;
    yield* this.arrive();
    for (let first = !isHalted; first || (byLine && unit.continues(from, target.pc)); first = false) {
      from = target.pc;
      const call = yield* this.instruction();
      const hasSource = firmware.lines.at(target.pc) !== undefined || !firmware.lines.at(from);
      const enters = call && kind === 'in' && (!byLine || hasSource);
      if (call && !enters) yield* this.finish(call);
      yield* this.arrive();
      if (enters) return { reason: 'step' };
    }
    return { reason: 'step', macroDepth: byLine ? unit.depthAt(target.pc) : undefined };
  }

  /** Runs the instruction at the PC, all of a repeat included. Gives the call that it made, if any. */
  private *instruction(): RunOperation<BacktraceEntry | undefined> {
    const { session, target } = this;
    const address = target.pc;
    const start = target.states;
    const stackPointer = target.stackPointer;
    while (target.states === start) {
      session.advance(start + 1);
      yield;
    }
    if (target.isRepeating) {
      const { length } = decode((at) => target.peek(at, 1, 'fetch'), address);
      yield* this.runTo(this.sameContextAt((address + length) & ADDRESS_MASK));
    }
    if (target.stackPointer === stackPointer) return undefined;
    const call = backtrace(target).at(0);
    return call?.from === address && call.returnAddressAt === ((stackPointer - RETURN_ADDRESS_BYTES) & ADDRESS_MASK)
      ? call
      : undefined;
  }

  /** Runs through whatever comes before the instruction at the PC: interrupts, DMA and sleep. */
  private *arrive(): RunOperation<void> {
    const { target } = this;
    // Breakpoints are not asked in the middle of a repeat, so there is none to run to.
    while (target.isRepeating && !target.isAboutToExecute) {
      const goal = this.sameContextAt(target.pc);
      this.session.advance(target.states + 1);
      yield;
      if (!target.isRepeating) return yield* this.runTo(goal);
    }
    if (!target.isAboutToExecute) yield* this.runTo(this.sameContextAt(target.pc));
  }

  /** XSP tells this task and this level of recursion from any other that passes there. */
  private sameContextAt(address: number): TemporaryBreakpoint {
    const { target } = this;
    const stackPointer = target.stackPointer;
    return { address, reached: () => target.stackPointer === stackPointer };
  }

  /** A routine may return to another place than it was given, or to that place without a RET. */
  private *finish({ depth, returnAddressAt, returnAddress }: BacktraceEntry): RunOperation<void> {
    const { target } = this;
    target.stopOnReturn(depth);
    try {
      yield* this.runTo({ address: returnAddress, reached: () => target.stackPointer > returnAddressAt }, depth);
    } finally {
      target.stopOnReturn(0);
    }
  }

  private *runTo(goal: TemporaryBreakpoint, orBelowDepth = 0): RunOperation<void> {
    const { session } = this;
    session.stops.setTemporaryBreakpoint(goal);
    try {
      for (let reason = ''; reason !== 'breakpoint' && reason !== 'unwound' && this.target.callDepth >= orBelowDepth;) {
        reason = session.advance().reason;
        yield;
      }
    } finally {
      session.stops.setTemporaryBreakpoint(undefined);
    }
  }
}

/** A step would wait for ever in a HALT that nothing is going to end. */
function* unlessHaltedForGood(session: DebugSession, operation: RunOperation): RunOperation {
  try {
    while (!session.isHaltedForGood) {
      const { done, value } = operation.next();
      if (done) return value;
      if (!session.isHaltedForGood) yield;
    }
    return { reason: 'halt', description: describeHalt(session) };
  } finally {
    // Its `finally` blocks remove its temporary breakpoint.
    operation.return({ reason: 'halt' });
  }
}

export function* step(session: DebugSession, kind: StepKind, options: StepOptions): RunOperation {
  const { target } = session;
  const end = (cause: StopCause) => session.stops.raise(cause);
  const listeners = [target.onReset((reset) => end({ reason: 'step', description: `The chip was reset (${reset})` }))];
  if (options.intoInterrupts && kind === 'in') {
    listeners.push(target.onInterrupt((source) => end({ reason: 'step', description: `Entered ${source.name}` })));
  }
  try {
    return yield* unlessHaltedForGood(session, new Step(session).take(kind, options));
  } finally {
    for (const unsubscribe of listeners) unsubscribe();
  }
}
