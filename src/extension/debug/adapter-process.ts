import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { Emitter } from '../../../base/emitter';
import { MessageReader } from '../../../host/message-reader';
import type { CliProcess } from '../common/cli-process';
import { tailOf } from '../common/tail';

type Message = DebugProtocol.Request | DebugProtocol.Response | DebugProtocol.Event;

interface Pending {
  readonly command: string;
  readonly deliver: (response: DebugProtocol.Response) => void;
}

const MAX_STDERR = 2000;
/** Time to write storage images back, after which a process that hangs is ended. */
const EXIT_TIMEOUT_MS = 10_000;

const isResponse = (message: Message): message is DebugProtocol.Response => message.type === 'response';
const isFrame = (message: Message): message is DebugProtocol.Event =>
  'event' in message && /^tlcs900\.\w+\.update$/.test(message.event);

/**
 * The debug adapter's process, shared by VS Code and the panels. VS Code carries each message that it sees to the
 * window and back, which under SSH or WSL crosses a network, so the panels' requests and frames are kept from it.
 */
export class AdapterProcess {
  /** Everything that is not the panels' own. */
  readonly toEditor = new Emitter<DebugProtocol.ProtocolMessage>();
  readonly frames = new Emitter<DebugProtocol.Event>();
  private readonly child: ChildProcessWithoutNullStreams;
  /** By the `seq` that the adapter was sent, which is ours, as both clients count from 1. */
  private readonly pending = new Map<number, Pending>();
  private lastSeq = 0;
  private isLeaving = false;
  private isHeld = false;
  private isDisposed = false;
  private whyEnded: string | undefined;

  constructor({ command, args, env }: CliProcess, cwd: string | undefined) {
    this.child = spawn(command, args, { cwd, env, windowsHide: true });
    const reader = new MessageReader({
      message: (message) => this.take(message as Message),
      problem: (reason) => this.print(`A message from the debug adapter cannot be read: ${reason}.\n`, 'stderr'),
    });
    this.child.stdout.on('data', (chunk: Buffer) => reader.add(chunk));
    // A write fails only if the process has gone, which `ended` deals with.
    this.child.stdin.on('error', () => {});
    const stderr = tailOf(this.child.stderr, MAX_STDERR);
    this.child.on('error', ({ message }) => this.ended(`could not start: ${message}`, ''));
    this.child.on('close', (status, signal) => this.ended(`has ended with ${signal ?? `status ${status}`}`, stderr()));
  }

  fromEditor(request: DebugProtocol.Request): void {
    this.isLeaving ||= request.command === 'disconnect';
    this.send(request.command, request.arguments, (response) => {
      const renumbered: DebugProtocol.Response = { ...response, request_seq: request.seq };
      this.toEditor.emit(renumbered);
    });
  }

  /** Resolves to the response's body. */
  request(command: string, args: object): Promise<unknown> {
    return new Promise((resolve, reject) =>
      this.send(command, args, ({ success, body, message }) => (success ? resolve(body) : reject(new Error(message)))),
    );
  }

  get isAlive(): boolean {
    return !this.whyEnded && !this.child.stdin.writableEnded;
  }

  /** Keeps the process after its debug session, until `release`, so that panels can still show what it has. */
  hold(): void {
    this.isHeld = true;
    this.send('tlcs900.linger', {}, () => {});
  }

  release(): void {
    this.isHeld = false;
    if (this.isDisposed) this.leave();
  }

  dispose(): void {
    this.isLeaving = this.isDisposed = true;
    const hangs = [...this.pending.values()].some(({ command }) => command === 'disconnect');
    if (!this.isHeld || hangs) this.leave();
  }

  /** An event for VS Code, as if the adapter had sent it. */
  tell(name: string, body: object): void {
    const event: DebugProtocol.Event = { seq: 0, type: 'event', event: name, body };
    this.toEditor.emit(event);
  }

  /** The adapter leaves when its input ends. */
  private leave(): void {
    this.child.stdin.end();
    setTimeout(() => this.child.kill('SIGKILL'), EXIT_TIMEOUT_MS).unref();
  }

  private send(command: string, args: unknown, deliver: Pending['deliver']): void {
    const seq = ++this.lastSeq;
    this.pending.set(seq, { command, deliver });
    if (this.whyEnded) return this.answerForTheAdapter();
    const json = JSON.stringify({ seq, type: 'request', command, arguments: args });
    this.child.stdin.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
  }

  private take(message: Message): void {
    if (isFrame(message)) return this.frames.emit(message);
    if (!isResponse(message)) return this.toEditor.emit(message);
    const waiting = this.pending.get(message.request_seq);
    this.pending.delete(message.request_seq);
    waiting?.deliver(message);
  }

  private ended(how: string, stderr: string): void {
    if (this.whyEnded) return;
    this.whyEnded = `The TLCS-900 debug adapter ${how}.`;
    if (!this.isLeaving) {
      if (stderr) this.print(stderr, 'stderr');
      this.print(`${this.whyEnded}\n`, 'important');
      this.tell('terminated', {});
    }
    this.answerForTheAdapter();
  }

  private print(output: string, category: 'stderr' | 'important'): void {
    this.tell('output', { category, output });
  }

  private answerForTheAdapter(): void {
    for (const [seq, { command, deliver }] of this.pending) {
      this.pending.delete(seq);
      const success = command === 'disconnect';
      deliver({ seq: 0, type: 'response', request_seq: seq, command, success, message: this.whyEnded });
    }
  }
}
