import path from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { startCli, temporaryFolder } from './cli';

/** The number of the first line that holds a text. */
export function lineOf(source: string, text: string): number {
  const line = source.split('\n').findIndex((candidate) => candidate.includes(text)) + 1;
  if (line === 0) throw new Error(`no line holds ${text}`);
  return line;
}

/** A client of `tlcs900 dap`, with a temporary folder of files. Both go when the test ends. */
export class TestClient extends DebugClient {
  readonly process: ReturnType<typeof startCli>;
  readonly folder: string;
  /** Every event and response so far, in order. */
  readonly messages: (DebugProtocol.Event & DebugProtocol.Response)[] = [];
  stderr = '';
  private received = Buffer.alloc(0);

  constructor(readonly files: Record<string, string | Uint8Array> = {}) {
    super(process.execPath, '', 'tlcs900');
    this.defaultTimeout = 30_000;
    this.folder = temporaryFolder(files);
    // Later than the folder, so that it ends earlier: Windows cannot remove a folder whose files are open.
    this.process = startCli(['dap']);
    this.process.stdout.on('data', (data) => this.record(data));
    this.process.stderr.on('data', (data) => (this.stderr += data));
    this.connect(this.process.stdout, this.process.stdin);
  }

  path(name = 'main.asm') {
    return path.resolve(this.folder, name);
  }

  /** The body of the response. */
  async ask(command: string, args: object = {}) {
    return (await this.send(command, { threadId: 1, ...args })).body;
  }

  /** Initializes and launches; breakpoints may follow before `begin`. */
  async load(args: object = {}, features: object = {}) {
    const all = { adapterID: 'tlcs900', supportsInvalidatedEvent: true, supportsMemoryEvent: true, ...features };
    const capabilities: DebugProtocol.Capabilities = await this.ask('initialize', all);
    await Promise.all([this.waitForEvent('initialized'), this.ask('launch', { program: this.path(), ...args })]);
    return capabilities;
  }

  /** Launches, and stops on entry. */
  async enter(args: object = {}) {
    await this.load({ stopOnEntry: true, ...args });
    await this.go('configurationDone');
    return this;
  }

  /** Sends a request, and waits for the stop that follows it. */
  async go(command: string, args: object = {}): Promise<DebugProtocol.StoppedEvent['body']> {
    const [{ body }] = await Promise.all([this.waitForEvent('stopped'), this.ask(command, args)]);
    return body;
  }

  /** Each breakpoint is a text on its line, alone or with its conditions. */
  async breakAt(places: (string | [string, object])[], file = 'main.asm'): Promise<DebugProtocol.Breakpoint[]> {
    const breakpoints = places.map((place) => {
      const [text, conditions] = typeof place === 'string' ? [place] : place;
      return { line: lineOf(this.files[file] as string, text), ...conditions };
    });
    return (await this.ask('setBreakpoints', { source: { path: this.path(file) }, breakpoints })).breakpoints;
  }

  async frames(): Promise<DebugProtocol.StackFrame[]> {
    return (await this.ask('stackTrace')).stackFrames;
  }

  /** The source text where the program stands, with single spaces. */
  async line() {
    const [{ source, line }] = await this.frames();
    const text = this.files[path.relative(this.folder, source!.path!).replaceAll('\\', '/')] as string;
    return text.split('\n')[line - 1].trim().replace(/\s+/g, ' ');
  }

  async show(expression: string, context = 'watch'): Promise<string> {
    return (await this.ask('evaluate', { expression, context })).result;
  }

  async value(expression: string) {
    return parseInt(await this.show(expression), 16);
  }

  /** A variable by its scope and the names on the way, with the reference of its parent. */
  async variable(scope: string, ...names: string[]): Promise<DebugProtocol.Variable & { parent: number }> {
    const { scopes } = await this.ask('scopes', { frameId: 1 });
    let found = scopes.find((other: DebugProtocol.Scope) => other.name === scope);
    for (const name of names) {
      const parent = found.variablesReference;
      const { variables } = await this.ask('variables', { variablesReference: parent });
      const child = variables.find((other: DebugProtocol.Variable) => other.name === name);
      if (!child) throw new Error(`there is no variable ${name}`);
      found = { ...child, parent };
    }
    return found;
  }

  events(name: string) {
    return this.messages.filter(({ event }) => event === name).map(({ body }) => body);
  }

  output(category = 'console') {
    return this.events('output').reduce((text, body) => (body.category === category ? text + body.output : text), '');
  }

  private record(data: Buffer) {
    this.received = Buffer.concat([this.received, data]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(this.received.toString('latin1', 0, 40)));) {
      const end = header[0].length + Number(header[1]);
      if (this.received.length < end) return;
      this.messages.push(JSON.parse(this.received.toString('utf8', header[0].length, end)));
      this.received = this.received.subarray(end);
    }
  }
}
