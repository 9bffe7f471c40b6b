import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { checkSize } from '../../scripts/package';
import { marketplacePage } from '../../scripts/support/marketplace-page';
import { npm, root, runOrFail } from '../../scripts/support/processes';
import { manifest, stageExtension } from '../../scripts/support/stage';
import { temporaryFolder } from '../support/cli';
import { needsProgram } from '../support/needs';
import { scaled } from '../support/seed';

const PROGRAMS = {
  'main.c': '#include <stdio.h>\n#include <tmp92cz26a.h>\nint main(void) { printf("%.1f\\n", 1.5); }\n',
  'main.asm': '\torg 3000h\n\tld xhl,42\n\thalt\n',
};

function expectBothLanguagesToRun(installed: string): void {
  const cwd = temporaryFolder(PROGRAMS);
  const env = { ...process.env, NODE_PATH: '', TLCS900_CACHE: cwd };
  const run = (...args: string[]) =>
    JSON.parse(
      execFileSync(process.execPath, [path.join(installed, 'dist/cli.js'), 'run', '--json', ...args], { cwd, env }),
    );
  expect(run('main.c')).toMatchObject({ exitCode: 0, uart: expect.stringMatching(/^1\.5\r?\n$/) });
  expect(run('main.asm').registers.XHL).toBe(42);
}

it('C and assembly run from the files that the extension ships, away from the checkout', () => {
  const folder = path.join(temporaryFolder(), '拡張 機能');
  stageExtension(folder);
  expectBothLanguagesToRun(folder);
});

it('a package of 10 MB is refused and removed', () => {
  const vsix = path.join(temporaryFolder({ 'a.vsix': '' }), 'a.vsix');
  truncateSync(vsix, 10_000_000);
  expect(() => checkSize(vsix)).toThrow('must stay under 10 MB');
  expect(existsSync(vsix)).toBe(false);
});

describe('the Marketplace page', () => {
  const readme = readFileSync(path.join(root, 'README.md'), 'utf8');

  it('has pictures that vsce can point to files of the repository, and nothing that needs a clone', () => {
    const page = marketplacePage(readme, true);
    const pictures = Array.from(page.matchAll(/!\[[^\]]*\]\(([^)]*)\)/g), ([, file]) => file);
    expect(pictures).not.toEqual([]);
    expect(pictures.filter((file) => !existsSync(path.join(root, file)))).toEqual([]);
    expect(page).not.toContain('npm start');
  });

  it('has no broken picture or link where there is no repository', () => {
    const page = marketplacePage(readme, false);
    expect(page).not.toMatch(/!\[|\]\((?!https:|#)/);
    expect(page).toContain('**F5**');
  });
});

// Each of these makes a clean build, and the last two install every package first, from what is committed.
if (scaled(1) > 1) {
  describe('C and assembly run', { timeout: 1_800_000 }, () => {
    async function installed(specifier: string): Promise<string> {
      const cwd = temporaryFolder({ 'package.json': '{}' });
      await runOrFail(npm('install', '--no-audit', specifier), { cwd });
      return path.join(cwd, 'node_modules', manifest.name);
    }

    it('from the .vsix', async () => {
      needsProgram('python3');
      const folder = temporaryFolder();
      await runOrFail(npm('run', 'package'));
      await runOrFail(['python3', '-m', 'zipfile', '-e', `${manifest.name}-${manifest.version}.vsix`, folder]);
      expectBothLanguagesToRun(path.join(folder, 'extension'));
    });

    it('from the tarball', async () => {
      // Packing builds dist/ anew, which other tests are using.
      const [clone, folder] = [temporaryFolder(), temporaryFolder()];
      await runOrFail(['git', 'clone', '--quiet', root, clone]);
      await runOrFail(npm('pack', '--pack-destination', folder), { cwd: clone });
      expectBothLanguagesToRun(await installed(path.join(folder, readdirSync(folder)[0])));
    });

    it('from a git URL', async () => {
      expectBothLanguagesToRun(await installed(`git+${pathToFileURL(root).href}`));
    });
  });
}
