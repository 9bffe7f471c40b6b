import path from 'node:path';
import { PassThrough } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import {
  createConnection,
  createMessageConnection,
  type Diagnostic,
  type MessageConnection,
  type Position,
  type PublishDiagnosticsParams,
} from 'vscode-languageserver/node';
import type { FileSystem, PathRules } from '../../base/files';
import { serveAnalysis } from '../../src/language-server/analyser';
import { serve } from '../../src/language-server/server';
import { uriOfPath } from '../../src/language-server/text/uris';
import { EditCount } from '../../src/language-server/threads/between-threads';
import { memoryFiles } from './memory-files';

/** An editor's side of the protocol. Files are named relative to the workspace folder. */
export class LanguageClient {
  /** Every set of diagnostics that has come, in order. */
  readonly history: PublishDiagnosticsParams[] = [];
  private readonly texts = new Map<string, string>();
  private version = 0;

  constructor(
    readonly connection: MessageConnection,
    private readonly folder: string,
    private readonly rules: PathRules = path,
  ) {
    connection.onNotification('textDocument/publishDiagnostics', (published: PublishDiagnosticsParams) => {
      this.history.push(published);
    });
    connection.listen();
  }

  initialize(capabilities: object = {}): Promise<unknown> {
    const workspaceFolders = [{ uri: this.uri('.'), name: 'work' }];
    return this.connection.sendRequest('initialize', {
      processId: null,
      rootUri: null,
      capabilities,
      workspaceFolders,
    });
  }

  /** A URI stays as it is. */
  uri(name: string): string {
    return /^\w{2,}:/.test(name) ? name : uriOfPath(this.rules.resolve(this.folder, name), this.rules);
  }

  /** Opens the file, or replaces its text. */
  async show(name: string, text: string): Promise<void> {
    const textDocument = { uri: this.uri(name), version: ++this.version };
    const isOpen = this.texts.has(name);
    this.texts.set(name, text);
    await (isOpen
      ? this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
      : this.connection.sendNotification('textDocument/didOpen', {
          textDocument: { ...textDocument, languageId: 'tlcs900', text },
        }));
  }

  /** One key, sent as an editor sends it. */
  type(name: string, position: Position, text: string): Promise<void> {
    return this.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: this.uri(name), version: ++this.version },
      contentChanges: [{ range: { start: position, end: position }, text }],
    });
  }

  /** Where the `|` is in a piece of an open file's text. */
  positionOf(name: string, marked: string): Position {
    const text = this.texts.get(name)!;
    const start = text.indexOf(marked.replace('|', ''));
    if (start < 0) throw new Error(`${name} has no "${marked}"`);
    const lines = text.slice(0, start + marked.indexOf('|')).split(/\r\n|\r|\n/);
    return { line: lines.length - 1, character: lines.at(-1)!.length };
  }

  ask<Result>(method: string, name: string, parameters: object = {}): Promise<Result> {
    const fullName = method.includes('/') ? method : `textDocument/${method}`;
    return this.connection.sendRequest(fullName, { textDocument: { uri: this.uri(name) }, ...parameters });
  }

  askAt<Result>(method: string, name: string, marked: string, parameters: object = {}): Promise<Result> {
    return this.ask(method, name, { position: this.positionOf(name, marked), ...parameters });
  }

  /** After the build that the last change set off, for which the server makes this request wait. */
  async diagnostics(name: string): Promise<Diagnostic[] | undefined> {
    await this.ask('documentLink', [...this.texts.keys()][0]);
    return this.history.findLast(({ uri }) => uri === this.uri(name))?.diagnostics;
  }
}

interface ServerOptions {
  folder?: string;
  rules?: PathRules;
  capabilities?: object;
  /** In place of a disk in memory. */
  files?: FileSystem;
}

/** A server with both halves in this thread, on a disk that holds `saved`. */
export async function startServer(
  saved: Record<string, string | Uint8Array> = {},
  { folder = '/project', files, rules = files?.path ?? path.posix, capabilities = {} }: ServerOptions = {},
): Promise<LanguageClient> {
  const [toServer, toClient] = [new PassThrough(), new PassThrough()];
  const absolute = Object.entries(saved).map(([name, content]) => [rules.resolve(folder, name), content] as const);
  const disk = files ?? memoryFiles(Object.fromEntries(absolute), rules);
  const { port1, port2 } = new MessageChannel();
  const edits = new EditCount();
  serve(createConnection(toServer, toClient), disk, port1, edits);
  serveAnalysis(port2, disk, edits);
  port1.unref();
  port2.unref();
  const client = new LanguageClient(createMessageConnection(toClient, toServer), folder, rules);
  await client.initialize(capabilities);
  return client;
}

/** A server with `main.asm` open. */
export async function editing(text: string, saved: Record<string, string | Uint8Array> = {}): Promise<LanguageClient> {
  const client = await startServer(saved);
  await client.show('main.asm', text);
  return client;
}
