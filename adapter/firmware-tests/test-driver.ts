import { toLittleEndian } from '../../base/bytes';
import { formatSeconds } from '../../base/units';
import { ADDRESS_MASK, RAM_END, RAM_START } from '../../chip/memory-map';
import type { Input } from '../../emulator/core/io';
import { placeOf } from '../../toolchain/debug-info/place';
import { isCSource } from '../../toolchain/c-build/settings';
import type { Annotation, SourceLine } from '../../toolchain/object/program';
import { backtrace, RETURN_ADDRESS_BYTES, shownAddress } from '../debug/core/frames';
import type { StopCause } from '../debug/core/stops';
import { targetOf } from '../simulation/session/emulator-target';
import type { Session } from '../simulation/session/session';
import { quotedBytes } from './arguments';
import { causeOf, failureAt, stackOf } from './assertions';
import { callerInUsersCode, stringArgument } from '../simulation/session/library-calls';
import type { Suite, TestLabel } from './discovery';
import type { Hooks } from './hooks';
import type { TestFailure } from './results';
import { matchUart, type PendingUntil, type TestState } from './test-state';
import { Timer } from './timer';

const DEFAULT_TIMEOUT_SECONDS = 5;
/** A test's return address. It lies just below the RAM, where no program has code. */
export const END_OF_TEST = RAM_START - 16;

const JUMP_TO_SELF = [0x68, 0xfe];
const MAX_STACK_KEPT = 4096;
const MAX_SHOWN_BYTES = 200;
/** `@until` does not cut an interrupt handler short, but looks again so much later. */
const HANDLER_GRACE_SECONDS = 5e-6;

type Cause = StopCause | undefined;

/** Takes a session through tests: calls them, keeps their time, and follows the UART. */
export class TestDriver {
  /** Whether a failed check stops the session. A test that cannot go on always does. */
  stopsOnFailure = () => true;
  test!: TestLabel;
  state!: TestState;
  /** Only while the session keeps a history: the course before each change. */
  private earlier: { states: number; state: TestState }[] = [];
  private readonly timer: Timer;
  /** For tests in C. */
  private readonly main: number | undefined;

  constructor(
    readonly session: Session,
    private readonly hooks: Hooks,
    private readonly suite: Suite,
  ) {
    this.timer = new Timer(session, () => this.timeHasCome());
    hooks.atAddress(END_OF_TEST, { changesMachine: true, run: () => this.arriveAtEnd() });
    this.main = isCSource(session.firmware.file) ? session.firmware.symbols.named('main')?.value : undefined;
    if (this.main !== undefined) {
      hooks.atAddress(this.main, { changesMachine: true, run: () => this.leaveStartUp() });
      this.watchLibrary();
    }
    if (suite.setup) {
      for (const { address } of suite.tests) hooks.atAddress(address, { run: () => this.leaveSetup(address) });
    }
    session.output.on((output) => output.kind === 'uart' && this.receive(output.byte));
    session.inputs.addSource(() => this.hasTimedWork);
    session.finallyHalted.on(() => {
      if (!this.hasTimedWork) this.raise(this.giveUp('the CPU has halted, and nothing can wake it'));
    });
    session.futureDropped.on((states) => this.goBackTo(states));
    session.machine.chip.wasReset.on((kind) => {
      if (kind !== 'watchdog' || session.replaying || this.state.pendingUntil) return;
      this.raise(this.giveUp('the watchdog reset the chip'));
    });
  }

  get now(): number {
    return this.session.machine.chip.scheduler.now;
  }

  /** Calls a test on a machine that has just started; in C, in place of `main` once the start-up code gets there. */
  begin(test: TestLabel, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS): void {
    this.earlier = [];
    // Until an input drops the run of the test before, the start-up code would count as a replay of it.
    if (this.session.timeline.isInPast) this.apply({ kind: 'register', name: 'PC', value: this.session.target.pc });
    this.test = test;
    this.state = {
      phase: this.main === undefined ? this.callTest(RAM_END) : 'start-up',
      limit: this.limitIn(timeoutSeconds),
      mark: this.session.machine.states,
      sent: '',
      unmatched: '',
      awaited: [],
      delayed: [],
      pendingUntil: undefined,
      failures: [],
    };
    this.setTimer();
  }

  change(changes: Partial<TestState>): undefined {
    const { timeline, machine } = this.session;
    if (timeline.recording) this.earlier.push({ states: machine.states, state: this.state });
    this.state = { ...this.state, ...changes };
    this.setTimer();
  }

  timeIn(seconds: number): number {
    return this.now + this.session.machine.chip.scheduler.ticksIn(seconds);
  }

  limitIn(seconds: number): TestState['limit'] {
    return { time: this.timeIn(seconds), seconds };
  }

  /** With the machine standing still. */
  apply(input: Input): undefined {
    this.session.timeline.input(input);
  }

  private fail(failure: TestFailure): StopCause {
    this.change({ failures: [...this.state.failures, failure] });
    return causeOf(failure);
  }

  /** A failure of a comment that execution stands on. */
  failAt(at: Annotation, message: string, pictures?: TestFailure['pictures']): Cause {
    const failure = failureAt(at, message);
    const { firmware, machine } = this.session;
    // The innermost frame, if it has source, is the comment's own place.
    const ownFrames = firmware.lines.at(placeOf(at)) ? 1 : 0;
    const callers = backtrace(targetOf(machine)).length > 0 ? stackOf(this.session).slice(ownFrames) : [];
    const cause = this.fail({ ...failure, stack: [...(failure.stack ?? []), ...callers], pictures });
    return this.stopsOnFailure() ? cause : undefined;
  }

  /** By default a failure is where the CPU is, or at the test's label if that has no source. */
  failHere(message: string, place?: SourceLine): StopCause {
    const { firmware, machine } = this.session;
    const stack = stackOf(this.session);
    const hasSource = this.session.view.lineAt(shownAddress(targetOf(machine))) !== undefined;
    const { file, line } = place ?? (hasSource ? stack[0] : { file: firmware.file, line: this.test.line });
    return this.fail({ file, line, message, stack: stack.slice(Number(hasSource)) });
  }

  startUntil(pendingUntil: Pick<PendingUntil, 'at' | 'goal' | 'resumeAt'>): undefined {
    const { machine } = this.session;
    const stackPointer = targetOf(machine).stackPointer;
    const kept = new Uint8Array(Math.min((RAM_END - stackPointer) & ADDRESS_MASK, MAX_STACK_KEPT));
    const stack = stackPointer < RAM_END ? [...machine.chip.bus.peekInto(kept, stackPointer)] : [];
    this.change({ pendingUntil: { ...pendingUntil, stackPointer, stack } });
  }

  endUntil({ resumeAt, stackPointer, stack }: PendingUntil): undefined {
    this.change({ pendingUntil: undefined });
    this.goOnAt(resumeAt, stackPointer, stack);
    this.hooks.runInto(resumeAt);
  }

  /** With the machine standing still at `END_OF_TEST`. */
  arriveAtEnd(): Cause {
    if (this.state.phase === 'over') return undefined;
    if (this.state.awaited.length === 0) return this.finish();
    // The CPU waits where the return address was, so that interrupt handlers can send the rest.
    const below = this.session.target.stackPointer - RETURN_ADDRESS_BYTES;
    this.goOnAt(below, below, JUMP_TO_SELF);
    return this.change({ phase: 'waiting' });
  }

  /** `setup` returns straight into the test. */
  private callTest(stackTop: number): TestState['phase'] {
    const {
      test,
      suite: { setup },
    } = this;
    const returns = setup ? [test.address, END_OF_TEST] : [END_OF_TEST];
    const stack = returns.flatMap((address) => toLittleEndian(address, RETURN_ADDRESS_BYTES));
    this.goOnAt((setup ?? test).address, stackTop - stack.length, stack);
    return setup ? 'setup' : 'test';
  }

  private leaveStartUp(): undefined {
    if (this.state.phase !== 'start-up') return;
    const { target, machine } = this.session;
    this.change({ phase: this.callTest(target.stackPointer + RETURN_ADDRESS_BYTES), mark: machine.states });
  }

  /** A failed `assert` and an early `exit` are failures where the user's code called them. */
  private watchLibrary(): void {
    const { session, hooks } = this;
    const failInCaller = (message: string) => this.failHere(message, callerInUsersCode(session));
    const onEntry = (name: string, run: () => Cause) => {
      const address = session.firmware.symbols.named(name)?.value;
      if (address !== undefined) hooks.atAddress(address, { run });
    };
    onEntry('__assert_fail', () => failInCaller(`assertion failed: ${stringArgument(session)}`));
    for (const name of ['abort', 'exit']) {
      onEntry(name, () => (this.state.pendingUntil ? undefined : failInCaller(`${name} was called`)));
    }
  }

  private finish(): StopCause {
    this.change({ phase: 'over' });
    return { reason: 'test ended' };
  }

  private goOnAt(address: number, stackPointer: number, stack: readonly number[]): void {
    this.apply({ kind: 'memory', address: stackPointer, bytes: stack });
    this.apply({ kind: 'register', name: 'XSP', value: stackPointer });
    this.apply({ kind: 'register', name: 'PC', value: address });
  }

  private raise(cause: Cause): void {
    if (cause) this.session.stops.raise(cause);
  }

  private leaveSetup(address: number): undefined {
    if (this.state.phase !== 'setup' || address !== this.test.address) return;
    this.change({ phase: 'test', mark: this.session.machine.states });
  }

  private receive(byte: number): void {
    const character = String.fromCharCode(byte);
    const { sent, unmatched, awaited, phase } = this.state;
    // Only the byte that ends an awaited text can make a match.
    const match = awaited.at(0)?.bytes.endsWith(character) && (unmatched + character).endsWith(awaited[0].bytes);
    this.change({
      sent: sent + character,
      ...(match ? matchUart(unmatched + character, awaited) : { unmatched: unmatched + character }),
    });
    if (phase === 'waiting' && this.state.awaited.length === 0) this.raise(this.finish());
  }

  private setTimer(): void {
    const { phase, limit, delayed, pendingUntil } = this.state;
    const untilEnds = pendingUntil && 'time' in pendingUntil.goal ? pendingUntil.goal.time : Infinity;
    const due = phase === 'over' ? Infinity : Math.min(limit.time, delayed.at(0)?.time ?? Infinity, untilEnds);
    if (due !== this.timer.dueTime) this.timer.set(due);
  }

  private timeHasCome(): Cause {
    const { limit, delayed, pendingUntil } = this.state;
    for (const { time, input } of delayed) if (time <= this.now) this.apply(input);
    this.change({ delayed: delayed.filter(({ time }) => time > this.now) });
    if (pendingUntil && 'time' in pendingUntil.goal && pendingUntil.goal.time <= this.now) {
      const isInHandler = backtrace(this.session.target).some(({ vector }) => vector !== undefined);
      if (isInHandler)
        this.change({ pendingUntil: { ...pendingUntil, goal: { time: this.timeIn(HANDLER_GRACE_SECONDS) } } });
      else this.endUntil(pendingUntil);
    }
    if (limit.time > this.now) return undefined;
    return this.giveUp(`the time limit of ${formatSeconds(limit.seconds)} of emulated time has passed`);
  }

  private get hasTimedWork(): boolean {
    const { delayed, pendingUntil } = this.state;
    return delayed.length > 0 || (pendingUntil !== undefined && 'time' in pendingUntil.goal);
  }

  /** Blames what the test was waiting for, if anything. */
  private giveUp(reason: string): StopCause {
    const { phase, awaited, unmatched, pendingUntil, limit } = this.state;
    this.change({ limit: { ...limit, time: Infinity } });
    if (phase !== 'waiting') {
      const unfinished = pendingUntil
        ? `${pendingUntil.at.text} was not met`
        : `${phase === 'start-up' ? 'the start-up code' : phase === 'setup' ? 'setup' : 'the test'} did not return`;
      return this.failHere(`${unfinished}: ${reason}`);
    }
    const cut = unmatched.length > MAX_SHOWN_BYTES ? '...' : '';
    const got = unmatched === '' ? 'nothing' : cut + quotedBytes(unmatched.slice(-MAX_SHOWN_BYTES));
    const [{ at, bytes }] = awaited;
    return this.fail(failureAt(at, `expected ${quotedBytes(bytes)} from the UART, but it sent ${got}; ${reason}`));
  }

  private goBackTo(states: number): void {
    const index = this.earlier.findIndex((change) => change.states >= states);
    if (index < 0) return;
    this.state = this.earlier.splice(index)[0].state;
    this.setTimer();
  }
}
