// `npm run test:soak [-- FILTER...]`: the random tests with a fresh seed and many more cases, and the long runs.
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root, run, runOrFail } from './support/processes';

const SCALE = 20;

/** A test is random if it takes its seed or its number of cases from test/support/seed.ts, as fast-check does. */
function soakFiles(): string[] {
  const names = readdirSync(join(root, 'test'), { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => name.endsWith('.test.ts')).map((name) => join('test', name));
  return files.filter((file) => /'fast-check'|support\/seed'/.test(readFileSync(join(root, file), 'utf8')));
}

export async function main(filters: string[]): Promise<number> {
  const env = {
    TLCS900_SEED: process.env.TLCS900_SEED ?? String(randomInt(2, 2 ** 30)),
    TLCS900_SCALE: process.env.TLCS900_SCALE ?? String(SCALE),
  };
  const repeat = `To repeat this run, set TLCS900_SEED=${env.TLCS900_SEED} and TLCS900_SCALE=${env.TLCS900_SCALE}.`;
  console.log(repeat);
  await runOrFail(npm('run', 'build'));
  const files = filters.length > 0 ? filters : soakFiles();
  const { ok } = await run(npm('exec', '--no', '--', 'vitest', 'run', ...files), { env, live: true });
  console.log(repeat);
  return ok ? 0 : 1;
}
