import { formatSeconds } from '../../../base/units';
import type { RunOperation } from '../../debug/core/run-control';
import type { Collector, StopCause } from '../../debug/core/stops';
import type { Recording } from '../history/recording';
import type { Session } from '../session/session';

/** A replay of fewer states costs less than a snapshot. */
const LONG_REPLAY_STATES = 500_000;

export function recordingOf({ timeline }: Session): Recording {
  if (!timeline.recording) throw new Error('no history is recorded: "historyMegabytes" is 0, or debugging is off');
  return timeline.recording;
}

/** From now on the machine moves unseen, and causes go to `to`. Undefined ends that. */
function setSearch({ timeline, stops }: Session, to: Collector | 'ignore' | undefined): void {
  timeline.searching = to !== undefined;
  stops.divert(to);
}

export function* replayTo(session: Session, states: number): RunOperation<void> {
  while (session.machine.states < states) {
    session.advance(states);
    yield;
  }
}

/** Within a search: goes to the first boundary between steps at or after a state count. */
export function* seek(session: Session, states: number): RunOperation<void> {
  const { machine, timeline } = session;
  const checkpoint = recordingOf(session).checkpointAtOrBefore(states);
  if (machine.states > states || machine.states < checkpoint.states) timeline.restore(checkpoint);
  const distance = states - machine.states;
  if (distance > LONG_REPLAY_STATES) {
    // The next step back will land a little earlier, and this snapshot saves it most of the replay.
    yield* replayTo(session, states - Math.ceil(distance / 8));
    timeline.checkpoint();
  }
  yield* replayTo(session, states);
}

/** Runs an operation unseen. The machine comes back to where it was if that is cut short, or if it only `looks`. */
export function* searching<T>(
  session: Session,
  operation: RunOperation<T>,
  purpose: 'goes' | 'looks' = 'goes',
): RunOperation<T> {
  const origin = session.timeline.here();
  let stays = false;
  setSearch(session, 'ignore');
  try {
    const result = yield* operation;
    stays = purpose === 'goes';
    return result;
  } finally {
    if (!stays) session.timeline.restore(origin);
    setSearch(session, undefined);
  }
}

export function* toOldest(session: Session): RunOperation {
  yield* seek(session, recordingOf(session).oldest);
  const { states, seconds } = session.machine.chip.scheduler;
  const description =
    states === 0
      ? 'Reached the start of the history'
      : `Reached the start of the history: what came before ${formatSeconds(seconds)} is not kept`;
  return { reason: 'oldest', description };
}

/** Goes to the last stop that is accepted. With none, the machine is left anywhere. */
function* findLastStop(session: Session, accepts: (cause: StopCause) => boolean): RunOperation<StopCause | undefined> {
  const recording = recordingOf(session);
  const origin = session.machine.states;
  let found: { cause: StopCause; states: number } | undefined;
  for (let end = origin; end > recording.oldest && !found;) {
    const candidates: { cause: StopCause; states: number }[] = [];
    const checkpoint = recording.checkpointAtOrBefore(end - 1);
    session.timeline.restore(checkpoint);
    setSearch(session, (cause, states) => {
      if (states >= origin || !accepts(cause)) return;
      const last = candidates.at(-1);
      if (last && states <= last.states && !last.cause.stillHolds) return;
      if (!cause.stillHolds) candidates.length = 0;
      candidates.push({ cause, states });
    });
    yield* replayTo(session, end);
    setSearch(session, 'ignore');
    found = candidates.findLast(({ cause }) => cause.stillHolds?.() ?? true);
    end = checkpoint.states;
  }
  if (found) yield* seek(session, found.states);
  return found?.cause;
}

function* toLastStop(session: Session): RunOperation {
  return (yield* findLastStop(session, () => true)) ?? (yield* toOldest(session));
}

/** As `reverseContinue`, for some of the stops. With none, the machine stays where it is. */
export function backToStop(
  session: Session,
  accepts: (cause: StopCause) => boolean,
): RunOperation<StopCause | undefined> {
  function* search(): RunOperation<StopCause | undefined> {
    const origin = session.timeline.here();
    const cause = yield* findLastStop(session, accepts);
    if (!cause) session.timeline.restore(origin);
    return cause;
  }
  return searching(session, search());
}

/** Goes back to the last place where the session would have stopped. For a watchpoint, that is before the access. */
export function reverseContinue(session: Session): RunOperation {
  return searching(session, toLastStop(session));
}

export function travelTo(session: Session, states: number, cause: StopCause): RunOperation {
  return searching(
    session,
    (function* (): RunOperation {
      if (states < recordingOf(session).oldest) return yield* toOldest(session);
      yield* seek(session, Math.min(states, session.timeline.present));
      return cause;
    })(),
  );
}
