// `npm run package`: one .vsix for every platform, from a clean build.
import { mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { removeTree } from '../host/files/disk';
import { npm, root, runOrFail, SetupError } from './support/processes';
import { manifest, stageExtension } from './support/stage';

const MAX_BYTES = 10_000_000;

/** The Extensions view follows no relative link and shows no local picture, so the packaged README does without. */
function dropRelativeLinks(readme: string): void {
  const text = readFileSync(readme, 'utf8')
    .replace(/^\| !\[.*\n(\|.*\n)*/m, '')
    .replace(/!\[[^\]]*\]\((?!https:)[^)]*\)/g, '')
    .replace(/\[([^\]]*)\]\((?!https?:|#)[^)]*\)/g, '$1');
  writeFileSync(readme, text);
}

export async function packageExtension(vsix: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tlcs900-package-'));
  try {
    await runOrFail(npm('run', 'build', '--', '--env', `out=${join(folder, 'dist')}`));
    stageExtension(folder);
    dropRelativeLinks(join(folder, 'README.md'));
    const vsce = require.resolve('@vscode/vsce/vsce');
    const flags = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
    await runOrFail([process.execPath, vsce, 'package', ...flags, '--out', vsix], { cwd: folder });
  } finally {
    removeTree(folder);
  }
  const { size } = statSync(vsix);
  console.log(`Packaged ${basename(vsix)}: ${(size / 1e6).toFixed(1)} MB`);
  if (size > MAX_BYTES) throw new SetupError(`The package is over its limit of ${MAX_BYTES / 1e6} MB.`);
}

export async function main(): Promise<number> {
  await packageExtension(join(root, `${manifest.name}-${manifest.version}.vsix`));
  return 0;
}
