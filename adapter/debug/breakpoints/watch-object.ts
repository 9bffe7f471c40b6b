import type { Unsubscribe } from '../../../base/emitter';
import type { WatchedObject } from '../c/watched-object';
import type { DebugSession } from '../core/debug-session';
import { describePlace } from '../core/frames';
import type { StopCause } from '../core/stops';
import type { WatchedAccess } from '../core/target';
import { CallSpan } from './call-span';

/** `fire` is called after each instruction that has touched the object, with what happened. */
export function watchObject(
  session: DebugSession,
  object: WatchedObject,
  access: 'read' | 'write' | 'readWrite',
  fire: (description: string) => StopCause | undefined,
  log: (text: string) => void,
): Unsubscribe {
  const { target, stops } = session;
  const { name, start, end, frame } = object;
  const onReturn = () => log(`The data breakpoint on ${name} has ended: its function has returned.`);
  const span = frame?.seenAt === undefined ? undefined : new CallSpan(session, frame.base, frame.seenAt, onReturn);
  let isWaiting = false;
  const hit = ({ write, master }: WatchedAccess) => {
    const { states } = target;
    if (isWaiting || span?.holds(states) === false || !object.exists) return;
    const before = object.value;
    const instruction = target.instructionAddress;
    isWaiting = stops.checkAfterStep(() => {
      isWaiting = false;
      const after = object.value;
      if (write && object.isBitField && after === before) return undefined;
      const by = master === 'CPU' ? describePlace(session, instruction) : master;
      const what =
        after === undefined
          ? `${write ? 'Write' : 'Read'} of`
          : write
            ? `Write of ${after} over ${before} at`
            : `Read of ${after} at`;
      const cause = fire(`${what} ${name}, by ${by}`);
      return cause && span ? { ...cause, stillHolds: () => span.holds(states) } : cause;
    });
  };
  const remove = target.addWatchpoint({ start, end, reads: access !== 'write', writes: access !== 'read', hit });
  return () => {
    remove();
    span?.dispose();
  };
}
