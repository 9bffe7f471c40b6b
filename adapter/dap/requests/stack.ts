import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { framesOf } from '../../debug/core/frames';
import { THREAD_ID, type Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';

const count = z.number().int().nonnegative().optional();

export function serveStack(adapter: Adapter): void {
  const { client } = adapter;
  adapter.capabilities.supportsDelayedStackTraceLoading = true;

  adapter.handle('threads', z.object({}), () => ({ threads: [{ id: THREAD_ID, name: 'TLCS-900/H1' }] }));

  // A frame's id is its place from the top, counted from 1.
  adapter.handle('stackTrace', z.object({ startFrame: count, levels: count }), ({ startFrame = 0, levels }) => {
    const frames = framesOf(adapter.session);
    const stackFrames = frames
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map(({ name, address, source }, index): DebugProtocol.StackFrame => ({
        id: startFrame + index + 1,
        name,
        instructionPointerReference: hex0x(address, 6),
        ...(source ? { ...client.placeFor(source), column: client.firstColumn } : { line: 0, column: 0 }),
      }));
    return { stackFrames, totalFrames: frames.length };
  });

  adapter.handle('source', z.object({ source: sourceSchema.optional(), sourceReference: count }), (args) => {
    const content = client.edits.builtText(client.fileFrom({ sourceReference: args.sourceReference, ...args.source }));
    if (content === undefined)
      throw new Error('the source is not on this computer: see the "sourceMap" launch attribute');
    return { content };
  });
}
