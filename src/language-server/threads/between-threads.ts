// What the server and its analyser tell each other, beside the client's messages that pass between them.
import {
  LSPErrorCodes,
  NotificationType,
  RequestType0,
  ResponseError,
  type ConnectionStrategy,
  type RequestMessage,
} from 'vscode-languageserver';
import type { CompletionIndex } from '../workspace/completion-index';

/** True when a build turns out to be long, and false when it is over. */
export const LONG_BUILD = new NotificationType<{ readonly isRunning: boolean }>('analyser/longBuild');

/** After each round of builds: that of every open text, by its URI. */
export const COMPLETION_INDEXES = new NotificationType<{ readonly byUri: ReadonlyMap<string, CompletionIndex> }>(
  'analyser/vocabularies',
);

/** Answered once the builds that are due are done. */
export const SETTLED = new RequestType0<null, void>('analyser/settled');

/** Counts the edits sent to the analyser. It is in shared memory, as no message reaches a thread while it builds. */
export class EditCount {
  private readonly cell: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.cell = new Int32Array(memory);
  }

  get value(): number {
    return Atomics.load(this.cell, 0);
  }

  increment(): void {
    Atomics.add(this.cell, 0, 1);
  }
}

export const cancelled = () => new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');

/** For a connection: a request that is cancelled while it waits to be read never reaches its handler. */
export const DROP_CANCELLED: ConnectionStrategy = {
  cancelUndispatched: (message) => ({
    jsonrpc: '2.0',
    id: (message as RequestMessage).id,
    error: cancelled().toJson(),
  }),
};
