import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { framesOf } from '../../debug/core/frames';
import { THREAD_ID, type Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';
import { partFrames } from './parts';

const count = z.number().int().nonnegative().optional();

export function serveStack(adapter: Adapter): void {
  const { client } = adapter;
  adapter.capabilities.supportsDelayedStackTraceLoading = true;

  adapter.handle('threads', z.object({}), () => ({ threads: [{ id: THREAD_ID, name: 'TLCS-900/H1' }] }));

  // A frame's id is its place from the top, counted from 1.
  adapter.handle('stackTrace', z.object({ startFrame: count, levels: count }), ({ startFrame = 0, levels }) => {
    const frames = framesOf(adapter.session);
    const above = partFrames(adapter);
    const end = levels ? startFrame + levels : Infinity;
    const first = Math.max(startFrame - above.length, 0);
    const stackFrames = frames
      .slice(first, end - above.length)
      .map(({ name, address, source }, index): DebugProtocol.StackFrame => ({
        id: first + index + 1,
        name,
        instructionPointerReference: hex0x(address, 6),
        ...(source ? { ...client.placeFor(source), column: client.firstColumn } : { line: 0, column: 0 }),
      }));
    return {
      stackFrames: [...above.slice(startFrame, end), ...stackFrames],
      totalFrames: above.length + frames.length,
    };
  });

  adapter.handle('source', z.object({ source: sourceSchema.optional(), sourceReference: count }), (args) => {
    const content = client.edits.builtText(client.fileFrom({ sourceReference: args.sourceReference, ...args.source }));
    if (content === undefined)
      throw new Error('the source is not on this computer: see the "sourceMap" launch attribute');
    return { content };
  });
}
