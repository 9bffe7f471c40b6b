import { recordingOf, replayTo, searching, seek } from '../reverse/travel';
import type { RunOperation } from '../../debug/core/run-control';
import type { Session } from '../session/session';
import type { TraceFilter } from './filter';
import { TraceLines } from './trace-lines';

const STATES_PER_EVENT = 16;
/** A replay of this takes about a second. */
const MAX_STATES_BACK = 2 ** 25;

/**
 * Runs the last states of a stopped session again, with an observer that `observe` starts and its result stops.
 * The machine ends where it was. False if the history holds nothing before them.
 */
export function replayLast(session: Session, states: number, observe: () => () => void): boolean {
  const { oldest } = recordingOf(session);
  const end = session.machine.states;
  function* replay(): RunOperation<void> {
    yield* seek(session, Math.max(oldest, end - states));
    const stop = observe();
    try {
      yield* replayTo(session, end);
    } finally {
      stop();
    }
  }
  const operation = searching(session, replay(), 'looks');
  while (!operation.next().done);
  return end - states > oldest;
}

/** The last lines of the trace that led to where a stopped session is. */
export function recentTrace(session: Session, filter: TraceFilter, count: number): string[] {
  let lines: string[] = [];
  for (let states = STATES_PER_EVENT * count, hasMore = true; hasMore && lines.length < count; states *= 8) {
    lines = [];
    hasMore = replayLast(session, Math.min(states, MAX_STATES_BACK), () => {
      const trace = new TraceLines(session, filter, (line) => {
        if (lines.push(line) > 2 * count) lines = lines.slice(-count);
      });
      return () => trace.stop();
    });
    hasMore &&= states < MAX_STATES_BACK;
  }
  return lines.slice(-count);
}
