import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { startCli } from './cli';
import { needsPosix, needsProgram } from './needs';

const WAIT_OPTIONS = { timeout: 40_000 };

function watch(child: ChildProcess) {
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (seen[name] += data));
  const ended = once(child, 'close').then(([status]) => ({ status, ...seen }));
  const says = (pattern: RegExp) => vi.waitUntil(() => pattern.exec(seen.stderr), WAIT_OPTIONS);
  const prints = (text: string) => vi.waitUntil(() => seen.stdout.includes(text), WAIT_OPTIONS);
  return { child, ended, says, prints };
}

export const cli = (cwd: string, args: string) => watch(startCli(args.split(' '), { cwd }));

export async function ptyPair(folder: string) {
  needsPosix('a pty');
  needsProgram('socat');
  const ends = ['pc', 'board'].map((name) => path.join(folder, name));
  const socat = spawn(
    'socat',
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  onTestFinished(() => void socat.kill());
  await vi.waitUntil(() => ends.every((end) => existsSync(end)), WAIT_OPTIONS);
  return socat;
}

export async function listen(onConnection: (socket: Socket) => void) {
  const server = createServer(onConnection);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `tcp:${server.address().port}`;
}

/** An emulated board that waits in its boot ROM, and the option that reaches it. */
export async function boardIn(folder: string) {
  const board = cli(folder, 'run --boot uart --uart tcp:0');
  return { ...board, port: `--port tcp:${(await board.says(/127.0.0.1:(\d+)/))[1]}` };
}
