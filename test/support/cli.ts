import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { removeTree } from '../../host/files/disk';

/** `npm test` builds it first. */
export const CLI = process.env.TLCS900_CLI ?? path.resolve(import.meta.dirname, '../../dist/cli.js');

/** Node would read any extra certificates at every start, which takes longer than many a command. None needs them. */
const environment = () => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined });

/** Runs the command to its end. */
export function runCli(args: string[], options: { cwd?: string; input?: string | Uint8Array } = {}) {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    timeout: 50_000,
    maxBuffer: 64 << 20,
    env: environment(),
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Starts the command, and ends it with the test. */
export function startCli(args: string[], options: { cwd?: string } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { env: environment(), ...options });
  // A client may still be answering the command's last events when it is ended.
  onTestFinished(async () => {
    child.stdin.on('error', () => {});
    // Windows removes no folder that a process works in.
    if (child.kill() && process.platform === 'win32') await once(child, 'exit');
  });
  return child;
}

/** A folder with these files, removed when the test ends. */
export function temporaryFolder(record: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'tlcs900-')));
  onTestFinished(() => removeTree(folder));
  for (const [name, content] of Object.entries(record)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
