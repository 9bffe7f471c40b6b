// `npm run package [-- --repository URL]`: one .vsix for every platform, from a clean build.
import { mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { removeFile, removeTree } from '../host/files/disk';
import { marketplacePage } from './support/marketplace-page';
import { npm, root, runOrFail, SetupError } from './support/processes';
import { manifest, stageExtension } from './support/stage';

const MAX_BYTES = 10_000_000;

/** A package that is too large is removed, so that it cannot be released by mistake. */
export function checkSize(vsix: string): void {
  const { size } = statSync(vsix);
  const description = `${basename(vsix)}: ${(size / 1e6).toFixed(1)} MB`;
  if (size < MAX_BYTES) return console.log(`Packaged ${description}`);
  removeFile(vsix);
  throw new SetupError(`${description}, but it must stay under ${MAX_BYTES / 1e6} MB.`);
}

/** `repository` is the project's address on GitHub or GitLab. */
export async function packageExtension(vsix: string, repository = manifest.repository): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tlcs900-package-'));
  try {
    await runOrFail(npm('run', 'build', '--', '--env', `out=${join(folder, 'dist')}`));
    stageExtension(folder, { repository });
    const readme = join(folder, 'README.md');
    writeFileSync(readme, marketplacePage(readFileSync(readme, 'utf8'), Boolean(repository)));
    const vsce = require.resolve('@vscode/vsce/vsce');
    const flags = repository ? [] : ['--allow-missing-repository', '--no-rewrite-relative-links'];
    await runOrFail([process.execPath, vsce, 'package', '--no-dependencies', ...flags, '--out', vsix], { cwd: folder });
  } finally {
    removeTree(folder);
  }
  checkSize(vsix);
}

export async function main(args: string[]): Promise<number> {
  const { repository = manifest.repository } = parseArgs({ args, options: { repository: { type: 'string' } } }).values;
  await packageExtension(join(root, `${manifest.name}-${manifest.version}.vsix`), repository);
  if (!repository)
    console.log('Its page has no pictures, which need an HTTPS address. To publish it, add -- --repository URL.');
  return 0;
}
