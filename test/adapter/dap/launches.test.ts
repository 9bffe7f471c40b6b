import { once } from 'node:events';
import { linkSync, readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { expect, it, vi } from 'vitest';
import { TestClient } from '../../support/dap';
import { needsNoWine } from '../../support/needs';
import { ECHO } from '../../support/uart-echo';

const ENDINGS = {
  disconnect: (client: TestClient) => void client.ask('disconnect').catch(() => {}),
  'the end of its input': (client: TestClient) => client.process.stdin.end(),
};

it.each(Object.entries(ENDINGS))('leaves no process or port after restarts and %s', async (_, end) => {
  const client = await new TestClient({ 'main.asm': ECHO }).enter({ uart: 'tcp:0' });
  const ports = () => [...client.output().matchAll(/listening on 127\.0\.0\.1:(\d+)/g)].map(([, port]) => Number(port));
  await vi.waitFor(() => expect(ports()).toHaveLength(1), 10_000);
  const [port] = ports();
  const terminal = connect(port, '127.0.0.1').on('error', () => {});
  for (let launch = 0; launch < 3; launch++) {
    await client.go('restart');
    await client.ask('continue');
    terminal.write('HAL'[launch]);
    // A bridge left over from an earlier launch would take the byte.
    expect(String(await once(terminal, 'data'))).toBe('IBM'[launch]);
  }

  end(client);
  const [[status]] = await Promise.all([
    once(client.process, 'exit'),
    new Promise((done) => terminal.on('close', done)),
  ]);
  expect([status, client.stderr, ports()]).toEqual([0, '', [port]]);
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  server.close();
});

it('lets one session at a time write an image, over restarts, and leaves no lock when it is killed', async () => {
  needsNoWine('the image lock');
  const projectWith = (image: string) => ({
    'main.asm': '\torg 3000h\n\thalt',
    'tlcs900.json': JSON.stringify({ board: { parts: { card: { type: 'sd-card', image, writable: true } } } }),
  });
  const first = await new TestClient({ ...projectWith('card.img'), 'card.img': new Uint8Array(2048) }).enter();
  const second = new TestClient(projectWith('other-name.img'));
  linkSync(first.path('card.img'), second.path('other-name.img'));
  const refusal = 'other-name.img for writing: another run or debug session is writing to it';
  await first.go('restart');
  await expect(second.ask('launch', { program: second.path() })).rejects.toThrow(refusal);

  // Neither a session that is over nor a launch that has failed keeps it.
  await first.ask('terminate');
  await expect(first.ask('launch', { program: first.path(), boot: 'usb', crystalHz: 8e6 })).rejects.toThrow('10 MHz');
  await second.ask('launch', { program: second.path() });
  await expect(first.ask('launch', { program: first.path() })).rejects.toThrow('is writing to it');

  second.process.kill('SIGKILL');
  await once(second.process, 'exit');
  await first.ask('launch', { program: first.path() });
  expect(readdirSync(second.folder).sort()).toEqual(['main.asm', 'other-name.img', 'tlcs900.json']);
});
