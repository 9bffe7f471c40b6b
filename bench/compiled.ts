import { join } from 'node:path';
import type { Report } from './report';
import { bestOf } from './support/command';
import { costAgainstInterpreter, runFor, timesRealTime } from './support/workload';

const EXAMPLES = ['c-lcd', 'c-scheduler'];
const SHORT_MS = 200;
const LONG_MS = 5000;
const RUNS = 2;

/** The examples in C that never end, as our compiler builds them. */
export function measure(report: Report): void {
  for (const name of EXAMPLES) {
    const project = join(__dirname, '../examples', name);
    const speed = (emulatedMs: number) => bestOf(RUNS, () => timesRealTime(runFor(project, emulatedMs)));
    report.figure(`${name}: first 0.2 s`, speed(SHORT_MS), 'x real time', {
      atLeast: 1,
      isKnownMiss: name === 'c-lcd',
    });
    report.figure('  first 5 s', speed(LONG_MS), 'x real time', { atLeast: 3 });
    const cost = costAgainstInterpreter(runFor(project, SHORT_MS), runFor(project, SHORT_MS, '--no-translate'));
    report.figure('  processor time for 0.2 s, against the interpreter', cost, 'times', { atMost: 1.2 });
  }
}
