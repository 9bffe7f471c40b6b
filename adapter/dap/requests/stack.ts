import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { grouped } from '../../../base/numbers';
import { framesOf } from '../../debug/core/frames';
import { passesLibrary } from '../../debug/stepping/statements';
import { stackUseOf } from '../../simulation/session/stack-use';
import { THREAD_ID, type Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';
import { CodeReferences } from '../views/code-references';
import { CPU_NAME, threadsOf, threadWithId } from '../views/threads';
import { partFrames } from './parts';

const count = z.number().int().nonnegative().optional();

function forgottenFrame(id: number, calls: number): DebugProtocol.StackFrame {
  return { id, name: `(${grouped(calls)} outer calls are not kept)`, line: 0, column: 0, presentationHint: 'label' };
}

export function serveStack(adapter: Adapter): void {
  const { client } = adapter;
  adapter.capabilities.supportsDelayedStackTraceLoading = true;

  let references: CodeReferences | undefined;
  adapter.launched.on(({ machine, firmware, session }) => {
    stackUseOf(machine, firmware);
    references = client.features.clientID === 'vscode' ? new CodeReferences(session) : undefined;
  });
  adapter.handle('threads', z.object({}), () => ({
    threads: adapter.current ? threadsOf(adapter.session) : [{ id: THREAD_ID, name: CPU_NAME }],
  }));

  const page = z.object({ threadId: z.number().optional(), startFrame: count, levels: count });
  adapter.handle('stackTrace', page, ({ threadId, startFrame = 0, levels }) => {
    const { session } = adapter;
    const { task, firstFrameId } = threadWithId(session, threadId);
    const frames = framesOf(session, task);
    const above = task.resumeAt ? [] : partFrames(adapter);
    const below = task.forgottenCalls > 0 ? [forgottenFrame(firstFrameId + frames.length, task.forgottenCalls)] : [];
    const totalFrames = above.length + frames.length + below.length;
    const frameAt = (index: number): DebugProtocol.StackFrame => {
      if (index < 0) return above.at(index)!;
      if (index === frames.length) return below[0];
      const { name, address, source } = frames[index];
      const place = source && client.placeFor(source);
      const isPassed =
        source &&
        place?.source &&
        session.firmware.lines.isLibrary(source) &&
        passesLibrary(session, adapter.stepIntoLibrary);
      return {
        id: firstFrameId + index,
        name,
        instructionPointerReference: references?.of(address) ?? hex0x(address, 6),
        ...(place ? { ...place, column: client.columnFor(source.column) } : { line: 0, column: 0 }),
        // The client then shows the user's own line, where the program has stopped inside the library.
        ...(isPassed && { presentationHint: 'subtle', source: { ...place.source, presentationHint: 'deemphasize' } }),
      };
    };
    const length = Math.min(levels || Infinity, totalFrames - startFrame);
    return {
      stackFrames: Array.from({ length }, (_, index) => frameAt(startFrame + index - above.length)),
      totalFrames,
    };
  });

  adapter.handle('source', z.object({ source: sourceSchema.optional(), sourceReference: count }), (args) => {
    const content = client.edits.builtText(client.fileFrom({ sourceReference: args.sourceReference, ...args.source }));
    if (content === undefined)
      throw new Error('the source is not on this computer: see the "sourceMap" launch attribute');
    return { content };
  });
}
