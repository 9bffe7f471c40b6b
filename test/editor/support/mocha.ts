import { writeFileSync } from 'node:fs';
import Mocha from 'mocha';
import { writeTally } from '../../../scripts/support/tally';
import { plan } from './plan';

/** Runs the plan's files and leaves the counts where it says. Returns the number of failures. */
export async function runMocha(prepare?: (root: Mocha.Suite) => void): Promise<number> {
  const mocha = new Mocha({ timeout: 120_000, slow: 10_000, fgrep: plan.grep });
  prepare?.(mocha.suite);
  for (const file of plan.files) mocha.addFile(file);
  const passedIn: string[] = [];
  const failedIn: (string | undefined)[] = [];
  const titles: string[] = [];
  const { passes, failures } = await new Promise<Mocha.Stats>((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats));
    runner.on('pass', ({ file }) => passedIn.push(file));
    runner.on('fail', (test) => {
      failedIn.push(test.file);
      titles.push(test.fullTitle());
    });
  });
  writeTally(plan.report, { passed: passes, failed: failures });
  // A failure in a hook of the whole suite belongs to no file, and gets no second try.
  if (failures > 0 && failedIn.every((file) => plan.files.includes(file))) {
    const passedElsewhere = passedIn.filter((file) => !failedIn.includes(file)).length;
    writeFileSync(`${plan.report}.failed`, JSON.stringify({ files: [...new Set(failedIn)], titles, passedElsewhere }));
  }
  return failures;
}
