import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { removeFile } from '../../host/files/disk';

export interface Tally {
  readonly passed: number;
  readonly failed: number;
  /** Tests that failed, and then passed when they ran again. They are not among the passed. */
  readonly flaky?: number;
  /** The names of what did not run, each with the reason. */
  readonly skipped?: readonly string[];
}

/** The part of vitest's JSON report that is used. */
interface Report {
  readonly numPassedTests: number;
  readonly numFailedTests: number;
  readonly flaky?: number;
  readonly testResults?: readonly {
    readonly name: string;
    readonly assertionResults: readonly { fullName: string; status: string; meta?: { need?: string } }[];
  }[];
}

export function sum(tallies: readonly Tally[]): Tally {
  const total = (key: 'passed' | 'failed' | 'flaky') => tallies.reduce((count, tally) => count + (tally[key] ?? 0), 0);
  const skipped = tallies.flatMap((tally) => tally.skipped ?? []);
  return { passed: total('passed'), failed: total('failed'), flaky: total('flaky'), skipped };
}

export const describeTally = ({ passed, failed, flaky, skipped }: Tally) =>
  `${passed} passed, ${failed} failed${flaky ? `, ${flaky} flaky` : ''}${skipped?.length ? `, ${skipped.length} skipped` : ''}`;

/** A line for each. */
export const describeSkipped = ({ skipped = [] }: Tally) => skipped.map((name) => `Skipped: ${name}\n`).join('');

function skippedIn({ testResults = [] }: Report): string[] {
  return testResults.flatMap(({ name, assertionResults }) =>
    assertionResults
      .filter(({ status }) => status !== 'passed' && status !== 'failed')
      .map(({ fullName, meta }) => `${basename(name)}: ${fullName}${meta?.need ? ` (needs ${meta.need})` : ''}`),
  );
}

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
  const report = JSON.parse(readFileSync(file, 'utf8')) as Report;
  const passed = report.numPassedTests;
  const failed = Math.max(report.numFailedTests, ok && passed > 0 ? 0 : 1);
  return { passed, failed, flaky: report.flaky, skipped: skippedIn(report) };
}

/** The counts of some files that ran twice. What failed only the first time is flaky. */
export function afterRetry(failedAtFirst: number, retry: Tally): Tally {
  const flaky = Math.max(failedAtFirst - retry.failed, 0);
  return { passed: Math.max(retry.passed - flaky, 0), failed: retry.failed, flaky };
}
