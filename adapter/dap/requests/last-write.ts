import { Breakpoint } from '../../debug/breakpoints/breakpoint';
import type { RunOperation } from '../../debug/core/run-control';
import { ExpressionError } from '../../debug/expressions/parse';
import { backToStop, recordingOf } from '../../simulation/reverse/travel';
import { THREAD_ID, type Adapter } from '../core/adapter';

/** The client's breakpoints count from 1. */
const OWN_ID = 0;

/** Goes back to just before the last write of what a data breakpoint would watch, past all other breakpoints. */
export function goToLastWrite(adapter: Adapter, name: string, dataId: string): void {
  const { session } = adapter;
  if (session.isRunning) throw new Error('the program is running: pause it first');
  recordingOf(session);
  const breakpoint = new Breakpoint(session, OWN_ID, { kind: 'data', range: dataId, access: 'write' }, () => {});
  if (breakpoint.problem) throw new ExpressionError(breakpoint.problem);
  function* search(): RunOperation {
    const cause = yield* backToStop(session, ({ breakpointIds }) => breakpointIds?.includes(OWN_ID) === true);
    return cause
      ? { ...cause, breakpointIds: undefined }
      : { reason: 'step', description: `The history has no write of ${name}` };
  }
  adapter.event('continued', { threadId: THREAD_ID, allThreadsContinued: true });
  void session.start(search()).then(() => breakpoint.remove());
}
