import { deepStrictEqual, strictEqual } from 'node:assert';
import { runWithUsage, type RunResult, type Usage } from './command';

/** Runs the first milliseconds of a program, which must break no rule. */
export function runFor(program: string, emulatedMs: number, ...options: string[]): RunResult & Usage {
  const result = runWithUsage(program, '--ms', String(emulatedMs), ...options);
  strictEqual(result.stop, 'time');
  deepStrictEqual(result.violations, []);
  return result;
}

export const timesRealTime = ({ emulatedMs, wallMs }: RunResult) => emulatedMs / wallMs;

/** The processor time of the command over that with `--no-translate`. Both must end in the same state. */
export function costAgainstInterpreter(translated: RunResult & Usage, interpreted: RunResult & Usage): number {
  const outcome = ({ states, instructions, registers }: RunResult) => ({ states, instructions, registers });
  deepStrictEqual(outcome(translated), outcome(interpreted));
  return translated.cpuMs / interpreted.cpuMs;
}
