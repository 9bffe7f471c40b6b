import { bodyOf, functionsOf } from '../../../toolchain/debug-info/function-index';
import { breakAt } from '../breakpoints/break-at';
import type { DebugSession } from '../core/debug-session';

/** Makes the next run stop at the first statement of `main`. False if the user's program has none. */
export function stopAtMain(session: DebugSession): boolean {
  const main = functionsOf(session.firmware.program)
    .named('main')
    .find(({ unit }) => !unit.isLibrary);
  if (!main) return false;
  const remove = breakAt(session, [bodyOf(main.function)], () => ({ reason: 'entry' }));
  const unsubscribe = session.stopped.on(() => {
    remove();
    unsubscribe();
  });
  return true;
}
