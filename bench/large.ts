import { ok, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { largeProgram, type LargeProgramOptions } from '../test/support/workloads/large-program';
import type { Report } from './report';
import { inTemporaryFolder, run, tlcs900, writeSource } from './support/command';
import { Debugger } from './support/debugger';
import { MAME, mameSeconds, mameVersion } from './support/mame';
import { costAgainstInterpreter, runFor, timesRealTime } from './support/workload';

/** MAME reaches the same results. */
const BARE = [
  { rounds: 100_000, xix: 3377457381, goal: 3 },
  { rounds: 500_000, xix: 422961965, goal: 5 },
];
const PROGRAMS: { name: string; options: LargeProgramOptions; goals: { short?: number; long: number } }[] = [
  { name: '345 KB in flash', options: {}, goals: { short: 1, long: 3 } },
  { name: '800 KB in flash', options: { functions: 3000, cold: 4 }, goals: { short: 1, long: 3 } },
  { name: '345 KB in banked flash', options: { place: 'flash-banked' }, goals: { long: 2 } },
  { name: '345 KB in banked SDRAM, 10 kHz', options: { place: 'sdram-banked', hz: 10_000 }, goals: { long: 2 } },
];
const SHORT_MS = 200;
const LONG_MS = 5000;
const RUNS = 3;
const LONG_RUNS = 2;

function againstMame(report: Report, folder: string): void {
  report.note(
    MAME ? `Beside MAME ${mameVersion(MAME)}` : 'MAME is not installed (apt-get install mame): no comparison',
  );
  for (const { rounds, xix, goal } of BARE) {
    const source = writeSource(folder, largeProgram({ place: 'bare', rounds }));
    const results = Array.from({ length: LONG_RUNS }, () => run(source, '--until', 'done'));
    for (const { registers } of results) strictEqual(registers.XIX, xix);
    const millions = results[0].instructions / 1e6;
    const ours = (1000 * millions) / Math.min(...results.map(({ wallMs }) => wallMs));
    report.figure(`345 KB with no SFRs, ${Math.round(millions)} million instructions`, ours, 'MIPS');
    if (!MAME) continue;
    const image = join(folder, 'bare.bin');
    tlcs900('asm', source, '-o', image);
    const theirs = millions / mameSeconds(MAME, folder, readFileSync(image), xix, 'cartridge');
    report.figure('  in MAME', theirs, 'MIPS');
    report.figure('  against MAME', ours / theirs, 'times', { atLeast: goal });
  }
}

/** With history and the default rules. */
async function speedInDebugger(program: string): Promise<number> {
  const client = await new Debugger().enter(program, { speed: 'max' });
  await client.send('setFunctionBreakpoints', { breakpoints: [{ name: 'tenth', hitCondition: `${LONG_MS / 100}` }] });
  const wallMs = await client.millisecondsToBreakpoint();
  const emulatedMs = (await client.numberOf('$states')) / 80_000;
  ok(Math.abs(emulatedMs / LONG_MS - 1) < 0.02);
  await client.close();
  return emulatedMs / wallMs;
}

/** Programs in the style of compiled C, each from a cold start. */
export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder(async (folder) => {
    againstMame(report, folder);
    for (const { name, options, goals } of PROGRAMS) {
      const source = writeSource(folder, largeProgram(options));
      const short = Array.from({ length: RUNS }, () => runFor(source, SHORT_MS));
      const long = Array.from({ length: LONG_RUNS }, () => runFor(source, LONG_MS));
      const speed = Math.max(...long.map(timesRealTime));
      report.figure(`${name}: first 0.2 s`, Math.max(...short.map(timesRealTime)), 'x real time', {
        atLeast: goals.short,
      });
      report.figure('  first 5 s', speed, 'x real time', { atLeast: goals.long });
      const debugged = Math.max(await speedInDebugger(source), await speedInDebugger(source));
      report.figure('  first 5 s in the debugger', debugged, 'x real time');
      report.figure('    against run', debugged / speed, 'times', { atLeast: 0.67 });
      const interpreted = runFor(source, SHORT_MS, '--no-translate');
      const cost = Math.min(...short.map((translated) => costAgainstInterpreter(translated, interpreted)));
      report.figure('  processor time for 0.2 s, against the interpreter', cost, 'times', { atMost: 1.2 });
      report.figure('  peak memory', Math.max(...long.map(({ peakMegabytes }) => peakMegabytes)), 'MB', {
        atMost: 250,
      });
    }
  });
}
