import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { removeFile } from '../../host/files/disk';

export interface Tally {
  readonly passed: number;
  readonly failed: number;
  /** Tests that failed, and then passed when they ran again. They are not among the passed. */
  readonly flaky?: number;
}

export function sum(tallies: readonly Tally[]): Tally {
  const total = (key: keyof Tally) => tallies.reduce((count, tally) => count + (tally[key] ?? 0), 0);
  return { passed: total('passed'), failed: total('failed'), flaky: total('flaky') };
}

export const describeTally = ({ passed, failed, flaky }: Tally) =>
  `${passed} passed, ${failed} failed${flaky ? `, ${flaky} flaky` : ''}`;

/** Leaves counts for the process that started this one, under the names that vitest's JSON report uses. */
export function writeTally(file: string, { passed, failed, flaky }: Tally): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ numPassedTests: passed, numFailedTests: failed, flaky }));
}

/** Runs a suite that leaves its counts in `file`. One that fails without a failed test, or runs none, is one failure. */
export async function tallyOf(file: string, suite: () => Promise<boolean>): Promise<Tally> {
  removeFile(file);
  const ok = await suite();
  if (!existsSync(file)) return { passed: 0, failed: 1 };
  const report = JSON.parse(readFileSync(file, 'utf8')) as {
    numPassedTests: number;
    numFailedTests: number;
    flaky?: number;
  };
  const passed = report.numPassedTests;
  return { passed, failed: Math.max(report.numFailedTests, ok && passed > 0 ? 0 : 1), flaky: report.flaky };
}

/** The counts of some files that ran twice. What failed only the first time is flaky. */
export function afterRetry(failedAtFirst: number, retry: Tally): Tally {
  const flaky = Math.max(failedAtFirst - retry.failed, 0);
  return { passed: Math.max(retry.passed - flaky, 0), failed: retry.failed, flaky };
}
