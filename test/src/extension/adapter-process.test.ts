import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AdapterProcess } from '../../../src/extension/debug/adapter-process';

const root = join(import.meta.dirname, '../../..');
const ADAPTER = { command: process.execPath, args: [join(root, 'dist/cli.js'), 'dap'], env: process.env };

function start(cli = ADAPTER) {
  const adapter = new AdapterProcess(cli, undefined);
  onTestFinished(() => adapter.dispose());
  const [heard, frames] = [[], []];
  adapter.toEditor.on((message) => heard.push(message));
  adapter.frames.on((frame) => frames.push(frame));
  const editorAsks = (seq, command, args) => {
    adapter.fromEditor({ seq, type: 'request', command, arguments: args });
    return vi.waitUntil(() => heard.find(({ request_seq }) => request_seq === seq), { timeout: 20_000 });
  };
  return { adapter, heard, frames, editorAsks };
}

test("the editor gets its own responses under its own numbers, and none of the panels' traffic", async () => {
  const { adapter, heard, frames, editorAsks } = start();
  await adapter.request('tlcs900.status.open', { view: 7 });
  await editorAsks(1, 'initialize', { adapterID: 'tlcs900' });
  await editorAsks(2, 'launch', { program: join(root, 'examples/hello/main.asm'), stopOnEntry: true });
  await vi.waitUntil(() => frames.length > 0, { timeout: 20_000 });
  await expect(adapter.request('tlcs900.nothing', {})).rejects.toThrow('not supported');

  expect(frames[0]).toMatchObject({ event: 'tlcs900.status.update', body: { view: 7 } });
  const responses = heard.filter(({ type }) => type === 'response');
  expect(responses.map(({ request_seq, command }) => [request_seq, command])).toEqual([
    [1, 'initialize'],
    [2, 'launch'],
  ]);
  expect(heard.map(({ event }) => event)).toContain('initialized');
  expect(heard.map(({ event }) => event)).not.toContain('tlcs900.status.update');
});

test('an adapter that dies ends the session, says why, and leaves no request unanswered', async () => {
  const script = 'process.stdin.once("data", () => { console.error("out of memory"); process.exit(3); })';
  const { adapter, heard, editorAsks } = start({ ...ADAPTER, args: ['-e', script] });
  const message = 'The TLCS-900 debug adapter has ended with status 3.';

  expect(await editorAsks(1, 'launch', {})).toMatchObject({ success: false, message });
  expect(heard.filter(({ event }) => event).map(({ event, body }) => body.output ?? event)).toEqual([
    'out of memory\n',
    `${message}\n`,
    'terminated',
  ]);
  await expect(adapter.request('tlcs900.lcd.next', {})).rejects.toThrow(message);
  expect(await editorAsks(2, 'disconnect', {})).toMatchObject({ success: true });
});

test('an adapter that cannot be started says so', async () => {
  const { editorAsks } = start({ ...ADAPTER, command: join(root, 'no-such-node') });
  expect((await editorAsks(1, 'initialize', {})).message).toMatch(/could not start: .*ENOENT/);
});
