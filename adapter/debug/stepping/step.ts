import { ADDRESS_MASK } from '../../../chip/memory-map';
import { bodyOf, functionsOf } from '../../../toolchain/debug-info/function-index';
import { placeOf, type Place } from '../../../toolchain/debug-info/place';
import type { SourceLine } from '../../../toolchain/object/program';
import { breakAt } from '../breakpoints/break-at';
import { formatBriefly } from '../c/format';
import { returnedObject } from '../c/variables';
import type { DebugSession } from '../core/debug-session';
import { backtrace, culpritOf, describeHalt, preemptionOf, shownMacroStack, type BacktraceEntry } from '../core/frames';
import type { RunOperation } from '../core/run-control';
import type { StopCause } from '../core/stops';
import { Mover } from './mover';
import { passesLibrary, Statements, type StepOptions } from './statements';

export type StepKind = 'in' | 'over' | 'out';

/** Runs a suspended task up to where it is shown. Gives the lines that it stands in there. */
function* resumeTask(session: DebugSession, id: number): RunOperation<SourceLine[]> {
  const { target, view, firmware } = session;
  const mover = new Mover(session);
  const task = target.waitingTasks.find((waiting) => waiting.id === id);
  const handler = task && preemptionOf(target, task);
  yield* mover.untilRunning(id);
  for (let call; handler && (call = backtrace(target).at(0)) && call.depth >= handler.depth;) yield* mover.finish(call);
  return firmware.lines.macroStackAt(view.placeOf(target.pc));
}

/** A step in C that takes so many instructions is a loop, and the rest of it runs at full speed. */
const MAX_INSTRUCTIONS_STEPPED = 300;

/** The statements of the function at the PC at which a step from there ends. */
function exitsOf({ target, view, firmware }: DebugSession, unit: Statements): number[] {
  const functions = functionsOf(firmware.program);
  const here = view.placeOf(target.pc);
  const code = functions.at(here);
  if (!code) return [];
  return firmware.lines.records
    .filter((record) => record.isStatement && functions.at(placeOf(record))?.function === code.function)
    .filter((record) => !unit.continues(here, placeOf(record)))
    .map(({ address }) => address + target.pc - code.address);
}

function* passPrologue({ target, view, firmware }: DebugSession, mover: Mover): RunOperation<void> {
  while (firmware.lines.isWithinStatement(view.placeOf(target.pc))) {
    const call = yield* mover.instruction();
    if (call) yield* mover.finish(call);
    yield* mover.arrive();
  }
}

/** The step ends early if the library calls a function of the user's, as `qsort` does. A handler does not count. */
function* finishOrEnterCallback(session: DebugSession, mover: Mover, call: BacktraceEntry): RunOperation<void> {
  const { target, firmware } = session;
  const { taskId } = target;
  const bodies = functionsOf(firmware.program).units.flatMap((unit) =>
    unit.isLibrary ? [] : unit.functions.map(bodyOf),
  );
  const isCalledBack = () =>
    target.taskId === taskId &&
    backtrace(target).every(({ depth, vector }) => depth < call.depth || vector === undefined);
  const remove = breakAt(session, bodies, () => (isCalledBack() ? { reason: 'step' } : undefined));
  try {
    yield* mover.finish(call);
  } finally {
    remove();
  }
}

function* stepOut(session: DebugSession, mover: Mover, macroDepth: number, passes: boolean): RunOperation {
  const { target, view, firmware } = session;
  const returnedFrom = functionsOf(firmware.program).at(view.placeOf(target.pc));
  const isPassed = (place: Place) => {
    const record = firmware.lines.at(place);
    return passes && record !== undefined && firmware.lines.isLibrary(record);
  };
  const calls = backtrace(target);
  const call = calls.at(0);
  const isOutermost = call !== undefined && calls.every((each) => isPassed(view.placeOfCall(each)));
  if (isOutermost || !(yield* mover.out()))
    return { reason: 'step', description: 'There is no caller to step out to', macroDepth };
  // The library has called it back, or was interrupted by it.
  while (isPassed(view.placeOf(target.pc)) && (yield* mover.out()));
  // After `longjmp` there is no result.
  const result = returnedFrom && target.pc === call?.returnAddress ? returnedObject(session, returnedFrom) : undefined;
  if (!result) return { reason: 'step' };
  return {
    reason: 'step',
    returnedFrom,
    description: `${returnedFrom!.function.name} returned ${formatBriefly(session, result)}`,
  };
}

/** One step forward. It ends in the task that it began in, but for a step into the instruction that switches. */
function* takeStep(
  session: DebugSession,
  kind: StepKind,
  { granularity, joinsLoopTests, task, intoLibrary }: StepOptions,
): RunOperation {
  const { target, view } = session;
  const { lines } = session.firmware;
  const byLine = granularity !== 'instruction';
  const mover = new Mover(session, kind === 'in' && !byLine);
  const here = () => view.placeOf(target.pc);
  const shown =
    task === undefined || task === target.taskId ? shownMacroStack(session) : yield* resumeTask(session, task);
  const shownDepth = shown.length - 1;
  // What is shown has run already.
  const isBehind = target.isHalted || culpritOf(session) !== undefined;
  const passes = passesLibrary(session, intoLibrary);
  if (kind === 'out' && !(byLine && shownDepth > 0))
    return yield* stepOut(session, mover, shownDepth, byLine && passes);
  if (kind === 'in' && byLine && !isBehind && shownDepth < lines.macroStackAt(here()).length - 1) {
    return { reason: 'step', macroDepth: shownDepth + 1 };
  }
  const covered = kind === 'out' ? shown.slice(0, -1) : shown;
  const unit = new Statements(lines, covered, {
    granularity,
    joinsLoopTests,
    passesLibrary: passes,
    leavesInlined: kind === 'out',
    entersInlined: kind === 'in',
  });
  let count = 0;
  let from = view.placeOf((target.pc - 1) & ADDRESS_MASK);
  yield* mover.arrive();
  for (let first = !isBehind; first || (byLine && unit.continues(from, here())); first = false) {
    from = here();
    const call = yield* mover.instruction();
    const hasSource = lines.at(here()) !== undefined || !lines.at(from);
    const enters = call && kind === 'in' && (!byLine || (hasSource && !unit.isPassed(here())));
    if (call && !enters)
      yield* kind === 'in' && unit.isPassed(here()) ? finishOrEnterCallback(session, mover, call) : mover.finish(call);
    yield* mover.arrive();
    if (enters) {
      if (byLine) yield* passPrologue(session, mover);
      return { reason: 'step' };
    }
    const isLooping =
      ++count % MAX_INSTRUCTIONS_STEPPED === 0 && !unit.isPassed(here()) && unit.continues(from, here());
    const exits = isLooping ? exitsOf(session, unit) : [];
    if (exits.length > 0) yield* mover.untilOneOf(exits);
  }
  return { reason: 'step', macroDepth: byLine ? unit.depthAt(here()) : undefined };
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
    return yield* unlessHaltedForGood(session, takeStep(session, kind, options));
  } finally {
    for (const unsubscribe of listeners) unsubscribe();
  }
}
