import { faultCause, type FaultCause } from '../../debug/core/faults';
import { backtrace, describePlace, interruptOf } from '../../debug/core/frames';
import type { RunOperation } from '../../debug/core/run-control';
import type { StopCause } from '../../debug/core/stops';
import type { Session } from '../session/session';
import { lastInstruction } from './step-back';

/** Adds how the CPU got to the fault that it stands on, which is what the user has to mend. */
function* explainFault(session: Session, cause: StopCause): RunOperation {
  const { target, timeline } = session;
  const call = backtrace(target).at(0);
  const entered = call?.target === target.pc ? call : undefined;
  const interrupt = entered && interruptOf(target, entered);
  if (interrupt) return { ...cause, description: `${cause.description}, through the vector of ${interrupt}` };
  let from = entered?.from;
  try {
    from ??= timeline.recording && (yield* lastInstruction(session));
  } finally {
    session.stops.passFault();
  }
  if (from === undefined) return cause;
  return { ...cause, description: `${cause.description}, coming from ${describePlace(session, from)}` };
}

/** A fault that does not stop the session takes its course as on the chip. */
export function stopAtFaults(session: Session, shouldStop: (cause: FaultCause) => boolean): void {
  session.addExplainer((cause) => (cause.fault ? explainFault(session, cause) : undefined));
  session.stops.onFault = (fault) => {
    const cause = faultCause(session.target, fault);
    return shouldStop(cause) ? cause : undefined;
  };
}
