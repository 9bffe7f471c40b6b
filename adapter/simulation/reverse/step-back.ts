import type { Machine } from '../../../emulator/machine';
import type { Place } from '../../../toolchain/debug-info/place';
import {
  framesOf,
  interruptOf,
  preemptionOf,
  RETURN_ADDRESS_BYTES,
  shownAddress,
  shownMacroStack,
} from '../../debug/core/frames';
import type { RunOperation } from '../../debug/core/run-control';
import type { TemporaryBreakpoint } from '../../debug/core/stops';
import { passesLibrary, Statements, type StepOptions } from '../../debug/stepping/statements';
import { targetOf } from '../session/emulator-target';
import type { Session } from '../session/session';
import { recordingOf, replayTo, searching, seek, toOldest } from './travel';

interface Executed {
  readonly states: number;
  readonly address: number;
  readonly place: Place;
}

/** Which instructions count, and which of them belong together. */
interface StepFilter {
  /** Undefined for every task. */
  readonly task: number | undefined;
  readonly deepestCall: number;
  readonly deepestInterrupt: number;
  continues(from: Place, to: Place): boolean;
}

const EVERYTHING: StepFilter = {
  task: undefined,
  deepestCall: Infinity,
  deepestInterrupt: Infinity,
  continues: () => false,
};

const FIRST_WINDOW_STATES = 256;
/** An interrupt pushes SR below the return address. */
const SR_BYTES = 2;

function interruptDepths(machine: Machine): number[] {
  return machine.chip.cpu.calls.frames.flatMap((frame, index) =>
    interruptOf(targetOf(machine), frame) ? [index + 1] : [],
  );
}

function isInOtherTask({ chip }: Machine, { task }: StepFilter): boolean {
  return task !== undefined && task !== chip.cpu.calls.tasks.currentId;
}

/** The depth of the outermost frame whose instructions do not count; 0 if those at the PC do. */
function hiddenDepth(machine: Machine, { deepestCall, deepestInterrupt }: StepFilter): number {
  const { depth } = machine.chip.cpu.calls;
  const handler = deepestInterrupt < depth ? interruptDepths(machine).at(deepestInterrupt) : undefined;
  const hidden = Math.min(deepestCall + 1, handler ?? Infinity);
  return hidden <= depth ? hidden : 0;
}

/** Where the machine went into the call, handler, HALT or repeat that it is in, which may have been long ago. */
function entryPointOf(machine: Machine, view: StepFilter): TemporaryBreakpoint | undefined {
  const { cpu, clocks } = machine.chip;
  if (isInOtherTask(machine, view)) return undefined;
  const hidden = hiddenDepth(machine, view);
  if (!hidden)
    return clocks.mode !== 'RUN' || cpu.repeating
      ? { address: shownAddress(targetOf(machine)), reached: () => true }
      : undefined;
  const frame = cpu.calls.frame(hidden);
  return interruptOf(targetOf(machine), frame)
    ? { address: frame.target, reached: () => targetOf(machine).stackPointer === frame.returnAddressAt - SR_BYTES }
    : {
        address: frame.from,
        reached: () => targetOf(machine).stackPointer === frame.returnAddressAt + RETURN_ADDRESS_BYTES,
      };
}

/** The state count at which a goal was last reached before another; -1 if the history does not hold one. */
function* lastReached(session: Session, goal: TemporaryBreakpoint, before: number): RunOperation<number> {
  const recording = recordingOf(session);
  let last = -1;
  const reached = () => {
    if (goal.reached()) last = session.machine.states;
    return false;
  };
  session.stops.setTemporaryBreakpoints([{ address: goal.address, reached }]);
  try {
    for (let end = before; end > recording.oldest && last < 0;) {
      const checkpoint = recording.checkpointAtOrBefore(end - 1);
      session.timeline.restore(checkpoint);
      yield* replayTo(session, end);
      end = checkpoint.states;
    }
  } finally {
    session.stops.setTemporaryBreakpoints([]);
  }
  return last;
}

/** Replays a stretch of the past, and keeps the last statement in it. Only what counts is taken step by step. */
class LastStatement {
  start: Executed | undefined;
  /** No other statement came before it, so it may have started before this stretch. */
  isFirst = false;
  private lastPlace = -1;
  private isInRepeat = false;

  constructor(
    private readonly session: Session,
    private readonly view: StepFilter,
  ) {}

  goesOnAt(place: Place): boolean {
    return (this.isInRepeat && place === this.lastPlace) || this.view.continues(this.lastPlace, place);
  }

  *replayTo(end: number): RunOperation<void> {
    const { session } = this;
    const { machine } = session;
    const { cpu, clocks, scheduler, arbiter } = machine.chip;
    while (machine.states < end) {
      const hidden = hiddenDepth(machine, this.view);
      if (isInOtherTask(machine, this.view)) {
        const unsubscribe = session.target.onTaskSwitch(() => machine.requestStop());
        session.advance(end);
        unsubscribe();
      } else if (hidden) {
        cpu.calls.stopOnEnd(hidden);
        session.advance(end);
        cpu.calls.stopOnEnd(0);
      } else if (machine.isAboutToExecute) {
        this.execute();
      } else {
        const wakesAt = clocks.mode === 'RUN' ? arbiter.heldUntil : scheduler.statesAt(scheduler.nextEventTime);
        session.advance(Math.min(Math.max(wakesAt, machine.states + 1), end));
      }
      yield;
    }
  }

  private execute(): void {
    const { states, chip } = this.session.machine;
    const address = chip.cpu.pc;
    const place = this.session.view.placeOf(address);
    if (!this.start || !this.goesOnAt(place)) {
      this.isFirst = !this.start;
      this.start = { states, address, place };
    }
    this.session.advance(states + 1);
    this.lastPlace = place;
    this.isInRepeat = chip.cpu.repeating;
  }
}

function* findLastStatement(session: Session, view: StepFilter): RunOperation<Executed | undefined> {
  const { machine, timeline } = session;
  let found: Executed | undefined;
  for (let end = machine.states, window = FIRST_WINDOW_STATES; end > recordingOf(session).oldest;) {
    yield* seek(session, end - window);
    // The next step back then has little to replay.
    timeline.checkpoint();
    const from = machine.states;
    const isBeforeTask = view.task !== undefined && !session.target.hasTask(view.task);
    const skipped = entryPointOf(machine, view);
    const last = new LastStatement(session, view);
    yield* last.replayTo(end);
    if (last.start) {
      if (found && !last.goesOnAt(found.place)) break;
      found = last.start;
      if (!last.isFirst) break;
    }
    if (isBeforeTask) break;
    end = skipped ? (yield* lastReached(session, skipped, from)) + 1 : Math.min(from, end);
    window = skipped ? FIRST_WINDOW_STATES : 2 * window;
  }
  return found;
}

function* toLastStatement(
  session: Session,
  { granularity, joinsLoopTests, intoInterrupts, intoLibrary, task: id }: StepOptions,
): RunOperation {
  const { machine, firmware, target } = session;
  const byLine = granularity !== 'instruction';
  const waiting = target.waitingTasks.find((other) => other.id === id);
  const task = waiting ?? target.task;
  const shown = waiting ? firmware.lines.macroStackAt(framesOf(session, task)[0].place) : shownMacroStack(session);
  const statements = new Statements(firmware.lines, shown, {
    granularity,
    joinsLoopTests,
    passesLibrary: passesLibrary(session, intoLibrary),
  });
  const calls = task.calls.slice(0, (preemptionOf(target, task)?.depth ?? Infinity) - 1);
  const continues = (from: Place, to: Place) => byLine && statements.continues(from, to);
  const origin = machine.states;
  let found = yield* findLastStatement(session, {
    task: task.id,
    deepestCall: byLine ? calls.length : Infinity,
    deepestInterrupt: intoInterrupts ? Infinity : calls.filter((call) => interruptOf(target, call)).length,
    continues,
  });
  if (!found && task.entry && !waiting) {
    // Before a task's first instruction comes the one that started it.
    yield* seek(session, origin);
    found = yield* findLastStatement(session, { ...EVERYTHING, continues });
  }
  if (!found) return yield* toOldest(session);
  yield* seek(session, found.states);
  return { reason: 'step', macroDepth: byLine ? statements.depthAt(found.place) : undefined };
}

/** Goes to before the last instruction; or to the start of the last line or statement, passing over the calls that it made. */
export function stepBack(session: Session, options: StepOptions): RunOperation {
  return searching(session, toLastStatement(session, options));
}

/** The address of the instruction that ran last. The machine ends where it began. */
export function* lastInstruction(session: Session): RunOperation<number | undefined> {
  return (yield* searching(session, findLastStatement(session, EVERYTHING), 'looks'))?.address;
}
