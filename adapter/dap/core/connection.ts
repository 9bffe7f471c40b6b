import type { DebugProtocol } from '@vscode/debugprotocol';
import type * as z from 'zod';
import { BuildError, errorText, InputError } from '../../../base/diagnostics';
import type { DapTransport } from '../../../host/dap-stream';
import { runAfter } from '../../../host/timers';
import { DownloadError } from '../../../toolchain/flasher/common/failure';
import type { EventBody, ResponseBody } from './message-types';

export type OutputCategory = 'console' | 'important' | 'stdout' | 'stderr';

/** Output is gathered for this long, so that a busy UART does not cost a message a byte. */
const OUTPUT_BATCH_MS = 20;
/** The editor shows nothing of its own when one of these fails. */
const SHOWN_WHEN_FAILED = ['launch', 'restart', 'stepBack', 'reverseContinue', 'goto'];

export function messageOf(error: unknown): string {
  if (error instanceof InputError) return error.place ? error.format() : error.message;
  return errorText(error);
}

/** Clients written in some languages send `null` for each argument that they leave out. */
function withoutNulls(args: unknown): unknown {
  return JSON.parse(JSON.stringify(args), (_, value: unknown) => value ?? undefined);
}

/** A dialog would be in the way of a build's errors in Problems, and tells nothing new after Cancel or beside the Boot Download panel. */
function isKnownToUser(error: unknown, request: DebugProtocol.Request): boolean {
  if (!(error instanceof DownloadError)) return error instanceof BuildError;
  const args = request.arguments as { __clientShowsDownload?: unknown } | undefined;
  return error.code === 'cancelled' || args?.__clientShowsDownload === true;
}

function isRequest(message: unknown): message is DebugProtocol.Request {
  return (message as DebugProtocol.ProtocolMessage | null)?.type === 'request';
}

/** Checks each request, gives it to its handler, and answers it whatever happens. */
export class Connection {
  private lastSeq = 0;
  private readonly handlers = new Map<string, (args: unknown) => unknown>();
  private readonly afterResponse: (() => void)[] = [];
  private batch: { category: OutputCategory; output: string; cancelFlush: () => void } | undefined;

  constructor(private readonly transport: DapTransport) {}

  /** Serves a client until its input ends. */
  start(): void {
    const problem = (reason: string) => {
      this.print(`A message from the client cannot be read: ${reason}.\n`, 'stderr');
      this.flushOutput();
    };
    this.transport.listen({
      message: (message) =>
        isRequest(message) ? this.dispatchRequest(message) : problem('its "type" is not "request"'),
      problem,
      closed: () => this.shutdown(),
    });
  }

  shutdown(): void {
    this.transport.close();
  }

  /** What the handler returns, or resolves to, is the response's body. What it throws is the error message. */
  handle<Command extends string, Schema extends z.ZodType>(
    command: Command,
    schema: Schema,
    handler: (args: z.output<Schema>) => ResponseBody<Command>,
  ): void {
    this.handlers.set(command, (args) => {
      const asSent = schema.safeParse(args ?? {});
      const { data, error } = asSent.success ? asSent : schema.safeParse(withoutNulls(args ?? {}));
      if (!error) return handler(data);
      const [{ path, message }] = error.issues;
      throw new Error(`${[command, ...path.map(String)].join('.')}: ${message}`);
    });
  }

  /** From a handler: does something once the response is out, such as sending an event that must follow it. */
  later(action: () => void): void {
    this.afterResponse.push(action);
  }

  event<Name extends string>(name: Name, body?: EventBody<Name>): void {
    this.flushOutput();
    this.send({ type: 'event', event: name, body });
  }

  /** To the Debug Console. */
  print(text: string, category: OutputCategory = 'console'): void {
    if (this.batch?.category !== category) this.flushOutput();
    this.batch ??= { category, output: '', cancelFlush: runAfter(OUTPUT_BATCH_MS, () => this.flushOutput()) };
    this.batch.output += text;
  }

  private dispatchRequest(request: DebugProtocol.Request): void {
    try {
      const handler = this.handlers.get(request.command);
      if (!handler) throw new Error(`the request ${JSON.stringify(request.command)} is not supported`);
      const body = handler(request.arguments);
      if (!(body instanceof Promise)) this.succeed(request, body);
      else void this.answerLater(request, body);
    } catch (error) {
      this.fail(request, error);
    }
    this.followResponse(request);
  }

  private async answerLater(request: DebugProtocol.Request, body: Promise<unknown>): Promise<void> {
    try {
      this.succeed(request, await body);
    } catch (error) {
      this.fail(request, error);
    }
    this.followResponse(request);
  }

  private followResponse({ command }: DebugProtocol.Request): void {
    try {
      for (const action of this.afterResponse.splice(0)) action();
    } catch (error) {
      this.print(`The debugger failed after the request ${command}: ${messageOf(error)}\n`, 'stderr');
    }
  }

  private succeed(request: DebugProtocol.Request, body: unknown): void {
    this.respond(request, { success: true, body });
  }

  private fail(request: DebugProtocol.Request, error: unknown): void {
    const message = messageOf(error);
    const showUser = SHOWN_WHEN_FAILED.includes(request.command) && !isKnownToUser(error, request);
    const body = { error: { id: 1, format: '{_message}', variables: { _message: message }, showUser } };
    this.flushOutput();
    this.respond(request, { success: false, message: message || 'failed', body });
  }

  private respond({ seq, command }: DebugProtocol.Request, outcome: Partial<DebugProtocol.Response>): void {
    this.send({ type: 'response', request_seq: seq, command, ...outcome });
  }

  private send(message: Partial<DebugProtocol.Response | DebugProtocol.Event>): void {
    this.transport.send({ seq: ++this.lastSeq, ...message });
  }

  private flushOutput(): void {
    if (!this.batch) return;
    const { cancelFlush, ...body } = this.batch;
    cancelFlush();
    this.batch = undefined;
    this.send({ type: 'event', event: 'output', body });
  }
}
