// `npm run test:unit [-- FILTER...]`: the tests that need only Node, with no build, no system program and no editor.
import { npm, run, runOrFail } from './support/processes';

export async function main(args: string[]): Promise<number> {
  await runOrFail(npm('run', 'generate'));
  const vitest = npm('exec', '--no', '--', 'vitest', 'run', '--maxWorkers=100%', '--project', 'unit', ...args);
  return (await run(vitest, { live: true })).ok ? 0 : 1;
}
