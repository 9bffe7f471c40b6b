import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { removeTree } from '../../host/files/disk';

export const CLI = join(__dirname, '../../dist/cli.js');
export const firmware = (name: string) => join(__dirname, '../firmware', name);

export interface RunResult {
  stop: string;
  instructions: number;
  states: number;
  emulatedMs: number;
  wallMs: number;
  registers: Record<string, number>;
  uart: string;
  violations: unknown[];
}

export interface Usage {
  cpuMs: number;
  peakMegabytes: number;
}

export function tlcs900(...args: string[]): string {
  return execFileSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    input: '',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  });
}

export function run(program: string, ...options: string[]): RunResult {
  return JSON.parse(tlcs900('run', program, '--json', ...options)) as RunResult;
}

/** As `run`, with what the whole command took: the processor time of all its threads, and its peak memory. */
export function runWithUsage(program: string, ...options: string[]): RunResult & Usage {
  const probe = pathToFileURL(join(__dirname, 'usage-probe.mjs')).href;
  const { output, status, stderr } = spawnSync(
    process.execPath,
    ['--import', probe, CLI, 'run', program, '--json', ...options],
    {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      maxBuffer: 2 ** 28,
    },
  );
  if (status !== 0) throw new Error(`the run of ${program} failed:\n${stderr}`);
  return { ...(JSON.parse(output[1]!) as RunResult), ...(JSON.parse(output[3]!) as Usage) };
}

/** Returns the path of the new file. */
export function writeSource(folder: string, text: string, name = 'main.asm'): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export async function inTemporaryFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'tlcs900-bench-'));
  try {
    return await work(folder);
  } finally {
    removeTree(folder);
  }
}

/** Other work on the machine only ever slows a run down, so the best of a few is the fairest figure. */
export function bestOf(runs: number, rate: () => number): number {
  return Math.max(...Array.from({ length: runs }, rate));
}
