import { TestClient } from './dap';

/** A debug session of C, with the frames and values as a user sees them. */
export class CClient extends TestClient {
  /** Launches main.c, and runs to the first of the breakpoints; with none, to the entry. */
  static async at(
    files: string | Record<string, string>,
    breakpoints: Parameters<TestClient['breakAt']>[0],
    args: object = {},
  ) {
    const client = new CClient(typeof files === 'string' ? { 'main.c': files } : files);
    const program = client.path('tlcs900.json' in client.files ? 'tlcs900.json' : 'main.c');
    await client.load({ program, speed: 'max', stopOnEntry: breakpoints.length === 0, ...args });
    await client.breakAt(breakpoints, 'main.c');
    await client.go('configurationDone');
    return client;
  }

  async inFrame(frameId: number, expression: string): Promise<string> {
    return (await this.ask('evaluate', { expression, frameId, context: 'watch' })).result;
  }

  async rows(variablesReference: number, page: object = {}): Promise<Record<string, string>> {
    const { variables } = await this.ask('variables', { variablesReference, ...page });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async scope(name: string, frameId = 1) {
    const { scopes } = await this.ask('scopes', { frameId });
    return this.rows(scopes.find((scope) => scope.name === name).variablesReference);
  }

  /** The lines that a number of steps come to. */
  async steps(command: string, count: number) {
    const lines = [];
    while (lines.length < count) lines.push(await this.go(command).then(() => this.line()));
    return lines;
  }

  async watchData(name: string, more: object = {}) {
    const { dataId } = await this.ask('dataBreakpointInfo', { name, frameId: 1 });
    return (await this.ask('setDataBreakpoints', { breakpoints: [{ dataId, ...more }] })).breakpoints[0];
  }
}

export const projectOf = (sources: string[], c: object = {}) => JSON.stringify({ sources, c });
