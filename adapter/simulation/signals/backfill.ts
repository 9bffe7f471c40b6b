import type { RunOperation } from '../../debug/core/run-control';
import { searching, seek } from '../reverse/travel';
import type { Session } from '../session/session';
import { Capture } from './capture';
import type { SignalSelection } from './tap';

const FIRST_SECONDS = 0.01;
const GROWTH = 8;
/** For each stretch, as requests wait meanwhile. The first is always finished. One that takes half of this is the last. */
const MAX_MS = 500;

/** Undefined if the time runs out. */
function* replayed(
  session: Session,
  selection: SignalSelection,
  from: number,
  deadline: number,
): RunOperation<Capture | undefined> {
  const { machine } = session;
  const to = machine.states;
  yield* seek(session, from);
  const capture = new Capture(machine);
  const tap = capture.tap(selection);
  try {
    tap.sample();
    while (machine.states < to && performance.now() < deadline) session.advance(to);
    return machine.states < to ? undefined : capture;
  } finally {
    tap.close();
  }
}

function complete<Result>(operation: RunOperation<Result>): Result {
  for (;;) {
    const { done, value } = operation.next();
    if (done) return value;
  }
}

/**
 * Records the recent past of a session, between two of its slices, by replaying it: as much as a moment of the host's time
 * allows. Undefined if it has no past. The machine ends where it began.
 */
export function backfill(session: Session, selection: SignalSelection): Capture | undefined {
  const { scheduler } = session.machine.chip;
  const oldest = session.timeline.recording?.oldest ?? Infinity;
  let began = performance.now();
  let capture: Capture | undefined;
  let ticks = scheduler.ticksIn(FIRST_SECONDS);
  for (let from = scheduler.states; from > oldest && performance.now() < began + MAX_MS / 2; ticks *= GROWTH) {
    began = performance.now();
    from = Math.max(oldest, scheduler.statesAt(scheduler.now - ticks));
    const deadline = capture ? began + MAX_MS : Infinity;
    capture = complete(searching(session, replayed(session, selection, from, deadline), 'looks')) ?? capture;
  }
  return capture;
}
