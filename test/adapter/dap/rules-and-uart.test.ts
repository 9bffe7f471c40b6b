import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { TestClient } from '../../support/dap';
import { programOf } from '../../support/rules';
import { ECHO } from '../../support/uart-echo';

const WAIT_OPTIONS = { timeout: 20_000 };

it('puts findings in Problems and the console once, and stops for the chosen rules', async () => {
  const client = new TestClient({ 'main.asm': programOf('ld a,(5000h)|again: set 0,(TA0REG)|jr again') });
  await client.enter();
  const choose = (condition: string) =>
    client.ask('setExceptionBreakpoints', { filterOptions: [{ filterId: 'rule', condition }] });
  expect((await choose('no-rwm')).breakpoints[0]).toMatchObject({
    verified: false,
    message: expect.stringContaining("'no-rmw'"),
  });
  await choose('no-rmw');
  for (let i = 0; i < 2; i++) expect((await client.go('continue')).reason).toBe('exception');
  expect((await client.ask('exceptionInfo')).description).toContain('[no-rmw] at again: set 0,(TA0REG)');
  await client.go('reverseContinue');
  expect(await client.line()).toBe('again: set 0,(TA0REG)');

  const problems = () => client.events('tlcs900.diagnostics').findLast(({ source }) => source === 'rules').diagnostics;
  expect(problems()).toMatchObject([
    { file: client.path(), line: 3, code: 'unwritten-read' },
    { file: client.path(), line: 4, code: 'no-rmw' },
  ]);
  expect(client.output('stderr').match(/(?<=warning: .*)\[[\w-]+]/g)).toEqual(['[unwritten-read]', '[no-rmw]']);
  await client.go('restart');
  expect(problems()).toEqual([]);
});

it('joins the UART to a TCP port that outlasts a restart, and holds bytes while stopped', async () => {
  const client = new TestClient({ 'main.asm': ECHO });
  await client.enter({ uart: 'tcp:0' });
  const port = await vi.waitFor(() => Number(/127\.0\.0\.1:(\d+)/.exec(client.output())![1]), WAIT_OPTIONS);
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await client.breakAt(['sleep:']);
  await client.go('restart');
  await client.go('continue');
  await client.breakAt([]);
  await new Promise((resolve) => socket.write('a', resolve));
  const [[answer]] = await Promise.all([once(socket, 'data'), client.ask('continue')]);
  expect(String(answer)).toBe('b');
});

it('warns of launch attributes that have no effect, and says that a port reaches no board', async () => {
  const client = new TestClient({ 'main.asm': programOf('nop') });
  await client.enter({ boot: 'uart', port: 'COM3', stopOnEnty: true, name: 'Board', __sessionId: '1' });
  const warnings = client
    .events('output')
    .flatMap(({ output }) => output.split('\n').filter((line) => line.startsWith('warning')));
  expect(warnings).toEqual([
    expect.stringMatching(/"port".*reaches no board/),
    expect.stringContaining('did you mean "stopOnEntry"'),
  ]);
});
