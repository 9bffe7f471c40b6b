import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatBoardMessage, isPartFailure, watchBoard } from '../../simulation/parts/board-messages';
import type { Adapter } from '../core/adapter';
import { limitedLog } from '../core/limited-log';

/** No frame of the firmware has it. */
const PART_FRAME_ID = 2 ** 30;

/** The frame above the firmware's, while the session is stopped for an exception in a part. */
export function partFrames({ session, client }: Adapter): DebugProtocol.StackFrame[] {
  const { cause, isRunning } = session;
  if (isRunning || !isPartFailure(cause)) return [];
  const { file, line = 1, column = 1 } = cause.place;
  const place = client.placeFor({ file, line });
  return [{ id: PART_FRAME_ID, name: `part "${cause.part}"`, ...place, column: column - 1 + client.firstColumn }];
}

/** What the board's parts log goes to the Debug Console, and an exception in one stops the program. */
export function serveParts(adapter: Adapter): void {
  const log = limitedLog(adapter, 'parts');
  adapter.launched.on(({ session }) =>
    watchBoard(
      session,
      (message) => (message.severity ? adapter.print(`${formatBoardMessage(message)}\n`, 'stderr') : log(message.text)),
      (failure) => {
        const { file, line, column } = failure.place;
        const cause = { ...failure, description: `${failure.description} (${file}:${line}:${column ?? 1})` };
        if (session.isRunning || session.searching) return session.stops.raise(cause);
        // An input has reached the part while the program is paused.
        queueMicrotask(() => adapter.current?.session === session && session.reportStop(cause));
      },
    ),
  );
}
