// `npm run test:windows [-- [--dist] FILTER...]`: test/windows, or any other tests, on Node for Windows under Wine.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { removeTree } from '../host/files/disk';
import { npm, root, run, runOrFail } from './support/processes';
import { stageExtension } from './support/stage';
import { describeSkipped, describeTally, tallyOf } from './support/tally';
import { onDriveZ, setUpWine } from './windows/wine';

const REPORT = 'test-results/windows.json';

async function underWine(vitest: readonly string[]): Promise<boolean> {
  const wine = await setUpWine();
  const extension = join(wine.home, '.vscode/extensions/tlcs900');
  const [drive, link] = [join(wine.prefix, 'drive_e'), join(wine.prefix, 'dosdevices/e:')];
  [extension, drive, link].forEach(removeTree);
  stageExtension(extension);
  mkdirSync(drive);
  symlinkSync(drive, link);
  const ok = await wine.node(vitest, { TLCS900_CLI: onDriveZ(join(extension, 'dist/cli.js')), TLCS900_DRIVE: 'E:' });
  console.log('Wine cannot show COM ports, USB, or the lock on a storage image: they have not been tested.');
  return ok;
}

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: { dist: { type: 'boolean' } }, allowPositionals: true });
  if (!values.dist) await runOrFail(npm('run', 'build', '--', '--config-name', 'cli'));
  const vitest = [
    ...[
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=default',
      '--reporter=json',
      `--outputFile.json=${REPORT}`,
    ],
    ...(positionals.length > 0 ? positionals : ['--project', 'windows']),
  ];
  const tally = await tallyOf(join(root, REPORT), async () =>
    process.platform === 'win32' ? (await run([process.execPath, ...vitest], { live: true })).ok : underWine(vitest),
  );
  console.log(describeSkipped(tally) + describeTally(tally));
  return tally.failed === 0 ? 0 : 1;
}
