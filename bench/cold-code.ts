import { strictEqual } from 'node:assert';
import type { Report } from './report';
import { bestOf, firmware, run } from './support/command';

const RUNS = 3;

/** Code that compilation cannot help must not suffer from it. */
export function measure(report: Report): void {
  for (const [name, file] of [
    ['1 MB of code that runs once', 'run-once.asm'],
    ['code that keeps rewriting itself', 'rewriting.asm'],
  ]) {
    const mips = (...options: string[]) =>
      bestOf(RUNS, () => {
        const { stop, instructions, wallMs } = run(firmware(file), ...options);
        strictEqual(stop, 'halt');
        return instructions / wallMs / 1000;
      });
    const translated = mips();
    report.figure(name, translated, 'MIPS');
    report.figure('  against the interpreter', translated / mips('--no-translate'), 'times', { atLeast: 0.67 });
  }
}
