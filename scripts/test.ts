// `npm test`: every check and suite. The static checks run beside the editor suite, which mostly waits.
import { join } from 'node:path';
import { npm, root, run, runOrFail, type Command } from './support/processes';
import { requireSystemPackages, TEST_PACKAGES } from './support/system-packages';
import { describeSkipped, describeTally, sum, tallyOf, type Tally } from './support/tally';
import { browserWorkbenchRunsHere, installWorkbench } from './workbench/install';

const tool = (name: string, ...args: string[]) => npm('exec', '--no', '--', name, ...args);
const secondsSince = (start: number) => `${Math.round((performance.now() - start) / 1000)} s`;

async function step(name: string, command: Command, live = false): Promise<boolean> {
  const start = performance.now();
  const { ok, output } = await run(command, { live });
  if (!ok) console.log(output);
  console.log(`${ok ? 'ok    ' : 'FAILED'} ${name} (${secondsSince(start)})`);
  return ok;
}

async function check(name: string, command: Command): Promise<Tally> {
  return (await step(name, command)) ? { passed: 1, failed: 0 } : { passed: 0, failed: 1 };
}

async function staticChecks(): Promise<Tally> {
  return sum([
    await check('Prettier', tool('prettier', '--check', '.')),
    await check('tsc', tool('tsc')),
    await check('ESLint', tool('eslint', '--max-warnings=0', '.')),
  ]);
}

async function buildAndUnitTests(systemPackages: Promise<void>): Promise<Tally> {
  const [build] = await Promise.all([check('build', tool('webpack', '--env', 'clean')), systemPackages]);
  const report = join(root, 'test-results/unit.json');
  const vitest = tool(
    'vitest',
    'run',
    '--maxWorkers=100%',
    '--reporter=default',
    '--reporter=json',
    `--outputFile.json=${report}`,
  );
  return sum([build, await tallyOf(report, () => step('unit and protocol tests', vitest, true))]);
}

export async function main(): Promise<number> {
  const start = performance.now();
  await runOrFail(npm('run', 'generate'));
  // Elsewhere, the tests that need one of these programs are skipped.
  const systemPackages = process.platform === 'linux' ? requireSystemPackages(TEST_PACKAGES) : Promise.resolve();
  const workbench = systemPackages.then(() => (browserWorkbenchRunsHere ? installWorkbench() : undefined));
  const [unit] = await Promise.all([buildAndUnitTests(systemPackages), workbench]);
  const editorSuite = () => step('editor tests', npm('run', 'test:editor'), true);
  const [editor, checks] = await Promise.all([
    tallyOf(join(root, 'test-results/editor.json'), editorSuite),
    staticChecks(),
  ]);

  const skipped = browserWorkbenchRunsHere ? [] : ['all of test/editor/workbench (needs Linux, for code-server)'];
  const total = sum([checks, unit, editor, { passed: 0, failed: 0, skipped }]);
  console.log(`\n${describeSkipped(total)}Finished in ${secondsSince(start)}.\n${describeTally(total)}`);
  return total.failed === 0 ? 0 : 1;
}
