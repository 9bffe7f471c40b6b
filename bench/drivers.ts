import { driverProgram, DRIVERS, type Driver } from '../test/support/workloads/drivers';
import type { Report } from './report';
import { bestOf, inTemporaryFolder, writeSource } from './support/command';
import { costAgainstInterpreter, runFor, timesRealTime } from './support/workload';

/** This is still slower than real time. */
const KNOWN_MISSES: Driver[] = ['spi-polled'];
const EMULATED_MS = 2000;
/** Short, as that is where compiling has had least time to pay. */
const COMPARED_MS = 50;
const RUNS = 2;

export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder((folder) => {
    const costs = DRIVERS.map((driver) => {
      const source = writeSource(folder, driverProgram(driver));
      const speed = bestOf(RUNS, () => timesRealTime(runFor(source, EMULATED_MS)));
      report.figure(driver, speed, 'x real time', { atLeast: 1, isKnownMiss: KNOWN_MISSES.includes(driver) });
      return costAgainstInterpreter(runFor(source, COMPARED_MS), runFor(source, COMPARED_MS, '--no-translate'));
    });
    const name = `processor time for ${COMPARED_MS} ms against the interpreter, at worst`;
    report.figure(name, Math.max(...costs), 'times', { atMost: 1.2 });
  });
}
