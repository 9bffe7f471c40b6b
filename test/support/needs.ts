// Called inside a test, these skip it where it cannot run, with the reason. On Linux they skip nothing, so a program
// that is missing there is a failure.
import { TestRunner } from 'vitest';
import { findProgram } from '../../scripts/support/processes';

function skip(need: string): void {
  const test = TestRunner.getCurrentTest();
  // The JSON report has a test's `meta`, but not the note of its skip.
  test.meta.need = need;
  test.context.skip(`needs ${need}`);
}

export function needsProgram(name: string): void {
  if (process.platform !== 'linux' && !findProgram(name)) skip(name);
}

export function needsLinux(feature: string): void {
  if (process.platform !== 'linux') skip(`Linux, for ${feature}`);
}

/** Gives its letter and colon. */
export function needsSpareDrive(): string {
  const drive = process.env.TLCS900_DRIVE;
  if (!drive) skip('an empty drive, named in TLCS900_DRIVE');
  return drive;
}

export function needsPosix(feature: string): void {
  if (process.platform === 'win32') skip(`Linux or macOS, for ${feature}`);
}

export function needsNoWine(feature: string): void {
  if (process.platform === 'win32' && process.env.WINEPREFIX) skip(`a system other than Wine, for ${feature}`);
}
