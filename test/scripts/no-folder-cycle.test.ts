import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { noFolderCycle } from '../../scripts/lint/no-folder-cycle.mjs';
import { temporaryFolder } from '../support/cli';

/** The files that the rule reports. */
function reported(files: Record<string, string>) {
  const root = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser, parserOptions: { tsconfigRootDir: root } },
    plugins: { layout: { rules: { cycle: noFolderCycle(root, ['top']) } } },
    rules: { 'layout/cycle': 'error' },
  };
  const linter = new Linter({ cwd: root });
  return Object.keys(files).filter((name) => linter.verify(files[name], config, path.join(root, name)).length > 0);
}

test('imports that point one way pass', () => {
  expect(
    reported({ 'top/a/x.ts': "import '../b/y';", 'top/b/y.ts': "import './z';", 'top/b/z.ts': "import './y';" }),
  ).toEqual([]);
});

test('a cycle through three folders is found, though no file is in one and an import is of a type', () => {
  const files = {
    'top/a/x.ts': "import '../b/y';",
    'top/b/deep/w.ts': "import type { T } from '../../c';",
    'top/c/z.ts': "void import('../a/v');",
  };
  const leaves = { 'top/a/v.ts': '', 'top/b/y.ts': '', 'top/c/index.ts': '' };
  expect(reported({ ...files, ...leaves })).toEqual(Object.keys(files));
});

test('a folder and its subfolder cannot import each other', () => {
  const files = { 'top/x.ts': "import './a/y';", 'top/a/y.ts': "export * from '../z';" };
  expect(reported({ ...files, 'top/z.ts': '' })).toEqual(Object.keys(files));
});
