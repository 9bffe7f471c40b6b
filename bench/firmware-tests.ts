import { match, strictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestResult } from '../adapter/firmware-tests/results';
import { median, millisecondsOf, type Report } from './report';
import { bestOf, inTemporaryFolder, run, tlcs900 } from './support/command';

const RUNS = 3;
const EMULATED_MS = 2000;
const DEMO = join(__dirname, '../examples/demo');

function smallTests(count: number): string {
  const test = (n: number) => `test_${n}:\n\tld wa,${n}\n\tcalr triple\n\t; @assert WA == ${3 * n}\n\tret\n`;
  const tests = Array.from({ length: count }, (_, n) => test(n));
  return `\torg 3000h\ntriple:\tld bc,wa\n\tadd wa,wa\n\tadd wa,bc\n\tret\n${tests.join('')}`;
}

const AT_80_MHZ = `
	org	3000h
leaf:	inc	1,xde
	ret
start:	ld	(PLLCR1),81h
.lock:	bit	5,(PLLCR0)
	jr	z,.lock
	ld	(PLLCR0),40h
`;

/** They never sleep. One gives a trace the most records, and the other gives the profiler the most calls. */
const LOOPS = {
  'short instructions': '.loop:\tadd xwa,xde\n\txor xde,xwa\n\tinc 1,xhl\n\tdjnz b,.loop\n\tjr .loop',
  'nothing but calls': '.loop:\tcalr leaf\n\tcalr leaf\n\tjr .loop',
};

async function secondsOf(work: () => void): Promise<number> {
  const times = [];
  for (let i = 0; i < RUNS; i++) times.push(await millisecondsOf(work));
  return median(times) / 1000;
}

async function measureSmallTests(report: Report, files: number): Promise<void> {
  await inTemporaryFolder(async (folder) => {
    for (let i = 0; i < files; i++) writeFileSync(join(folder, `${i}.test.asm`), smallTests(1000 / files));
    const seconds = await secondsOf(() => match(tlcs900('test', folder), /^1000 passed, 0 failed$/m));
    report.figure(`1,000 small tests in ${files === 1 ? 'one file' : `${files} files`}, whole command`, seconds, 's', {
      atMost: 3,
    });
  });
}

function measureTracing(report: Report, name: string, source: string, entry: string, folder: string): void {
  const testFile = join(folder, 'whole.test.asm');
  const test = `\torg 8000h\ntest_runs:\n\t; @until ${EMULATED_MS} ms\n\tjp ${entry}\n\tret\n`;
  writeFileSync(testFile, `${test}\tinclude "${source.replaceAll('\\', '/')}"\n`);
  const testSpeed = (...options: string[]) => {
    const { status, wallMs } = JSON.parse(tlcs900('test', testFile, '--json', ...options).split('\n')[1]) as TestResult;
    strictEqual(status, 'passed');
    return EMULATED_MS / wallMs;
  };
  const runSpeed = (...options: string[]) => {
    const { stop, emulatedMs, wallMs } = run(source, '--ms', String(EMULATED_MS), ...options);
    strictEqual(stop, 'time');
    return emulatedMs / wallMs;
  };
  const figure = (what: string, speed: () => number) =>
    report.figure(`${name} at 80 MHz, ${what}`, bestOf(RUNS, speed), 'x real time', { atLeast: 1 });
  figure('plain run', () => runSpeed());
  figure('profiled', () => runSpeed('--profile', join(folder, 'out.cpuprofile')));
  figure('as a test', () => testSpeed());
  figure('as a test with coverage', () => testSpeed('--coverage'));
}

export async function measure(report: Report): Promise<void> {
  for (const files of [1, 10, 50]) await measureSmallTests(report, files);
  await inTemporaryFolder((folder) => {
    for (const [name, loop] of Object.entries(LOOPS)) {
      writeFileSync(join(folder, 'loop.asm'), `${AT_80_MHZ}${loop}\n\tend start\n`);
      measureTracing(report, name, join(folder, 'loop.asm'), 'start', folder);
    }
    measureTracing(report, 'examples/demo', join(DEMO, 'main.asm'), 'reset', folder);
  });
}
