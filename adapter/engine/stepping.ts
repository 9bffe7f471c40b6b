import { decode } from '../../chip/isa/decode';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { RETURN_ADDRESS_BYTES, describeHalt, liveCalls, shownChain, stackPointerOf, type LiveCall } from './frames';
import type { Motion, Session } from './session';
import { Statements, type StepOptions } from './statements';
import type { Goal, StopCause } from './stops';

export type StepKind = 'in' | 'over' | 'out';

/** One step forward. Whatever is passed over, a call or an interrupt, runs at full speed and can hit breakpoints. */
class Step {
  private readonly statements: Statements;
  private readonly shownLevel: number;

  constructor(private readonly session: Session) {
    const shown = shownChain(session);
    this.statements = new Statements(session.firmware.lines, shown);
    this.shownLevel = shown.length - 1;
  }

  private get cpu() {
    return this.session.machine.chip.cpu;
  }

  *take(kind: StepKind, { granularity }: StepOptions): Motion {
    const { cpu, statements, shownLevel } = this;
    const { machine, firmware } = this.session;
    const byLine = granularity === 'line';
    const isHalted = machine.chip.clocks.mode !== 'RUN';
    if (kind === 'out' && !(byLine && shownLevel > 0)) {
      const call = liveCalls(machine).at(0);
      if (!call) return { reason: 'step', description: 'There is no caller to step out to', level: shownLevel };
      yield* this.finish(call);
      return { reason: 'step' };
    }
    if (kind === 'in' && byLine && !isHalted && shownLevel < firmware.lines.chainAt(cpu.pc).length - 1) {
      return { reason: 'step', level: shownLevel + 1 };
    }
    const unit = kind === 'out' ? new Statements(firmware.lines, shownChain(this.session).slice(0, -1)) : statements;
    let from = (cpu.pc - 1) & ADDRESS_MASK;
    yield* this.arrive();
    for (let first = !isHalted; first || (byLine && unit.continues(from, cpu.pc)); first = false) {
      from = cpu.pc;
      const call = yield* this.instruction();
      const hasSource = firmware.lines.at(cpu.pc) !== undefined || !firmware.lines.at(from);
      const enters = call && kind === 'in' && (!byLine || hasSource);
      if (call && !enters) yield* this.finish(call);
      yield* this.arrive();
      if (enters) return { reason: 'step' };
    }
    return { reason: 'step', level: byLine ? unit.levelAt(cpu.pc) : undefined };
  }

  /** Runs the instruction at the PC, all of a repeat included. Gives the call that it made, if any. */
  private *instruction(): Motion<LiveCall | undefined> {
    const { session, cpu } = this;
    const { machine } = session;
    const address = cpu.pc;
    const start = machine.states;
    const stackPointer = stackPointerOf(machine);
    while (machine.states === start) {
      session.advance(start + 1);
      yield;
    }
    if (cpu.repeating) {
      const { length } = decode((at) => machine.chip.bus.peek(at, 'fetch'), address);
      yield* this.runTo(this.sameContextAt((address + length) & ADDRESS_MASK));
    }
    if (stackPointerOf(machine) === stackPointer) return undefined;
    const call = liveCalls(machine).at(0);
    return call?.from === address && call.slot === ((stackPointer - RETURN_ADDRESS_BYTES) & ADDRESS_MASK)
      ? call
      : undefined;
  }

  /** Lets pass whatever comes before the instruction at the PC: interrupts, DMA and sleep. */
  private *arrive(): Motion<void> {
    const { machine } = this.session;
    // Breakpoints are not asked in the middle of a repeat, so there is none to run to.
    while (this.cpu.repeating && !machine.isAboutToExecute) {
      const goal = this.sameContextAt(this.cpu.pc);
      this.session.advance(machine.states + 1);
      yield;
      if (!this.cpu.repeating) return yield* this.runTo(goal);
    }
    if (!machine.isAboutToExecute) yield* this.runTo(this.sameContextAt(this.cpu.pc));
  }

  /** XSP tells this task and this level of recursion from any other that passes there. */
  private sameContextAt(address: number): Goal {
    const { machine } = this.session;
    const stackPointer = stackPointerOf(machine);
    return { address, reached: () => stackPointerOf(machine) === stackPointer };
  }

  /** A routine may return to another place than it was given, or to that place without a RET. */
  private *finish({ depth, slot, returnAddress }: LiveCall): Motion<void> {
    const { machine } = this.session;
    this.cpu.calls.stopDepth = depth;
    try {
      yield* this.runTo({ address: returnAddress, reached: () => stackPointerOf(machine) > slot }, depth);
    } finally {
      this.cpu.calls.stopDepth = 0;
    }
  }

  private *runTo(goal: Goal, orBelowDepth = 0): Motion<void> {
    const { session } = this;
    session.stops.aimAt(goal);
    try {
      for (let reason = ''; reason !== 'breakpoint' && reason !== 'unwound' && this.cpu.calls.depth >= orBelowDepth;) {
        reason = session.advance().reason;
        yield;
      }
    } finally {
      session.stops.aimAt(undefined);
    }
  }
}

/** A step would wait for ever in a HALT that nothing is going to end. */
function* unlessHaltedForGood(session: Session, motion: Motion): Motion {
  try {
    while (!session.isHaltedForGood) {
      const { done, value } = motion.next();
      if (done) return value;
      if (!session.isHaltedForGood) yield;
    }
    return { reason: 'halt', description: describeHalt(session) };
  } finally {
    // Its own `finally` blocks take its goal away.
    motion.return({ reason: 'halt' });
  }
}

export function* step(session: Session, kind: StepKind, options: StepOptions): Motion {
  const { chip } = session.machine;
  const end = (cause: StopCause) => session.stops.raise(cause);
  const listeners = [
    chip.wasReset.on((reset) => end({ reason: 'step', description: `The chip was reset (${reset})` })),
  ];
  if (options.intoInterrupts && kind === 'in') {
    listeners.push(
      chip.interrupts.accepted.on(({ source }) => end({ reason: 'step', description: `Entered ${source.name}` })),
    );
  }
  try {
    return yield* unlessHaltedForGood(session, new Step(session).take(kind, options));
  } finally {
    for (const unsubscribe of listeners) unsubscribe();
  }
}
