import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { removeTree } from '../../../host/files/disk';
import { excerptReader } from '../../../src/cli/common/excerpt';

it('marks the place under its line, after tabs and wide characters', () => {
  const folder = mkdtempSync(path.join(tmpdir(), 'tlcs900-'));
  onTestFinished(() => removeTree(folder));
  const file = path.join(folder, 'main.c');
  writeFileSync(file, '\r\n\tputs("表", level);\r\n');
  expect(excerptReader()({ file, line: 2, column: 12, endColumn: 17 })).toEqual([
    '    2 | \tputs("表", level);',
    '      | \t           ^~~~~',
  ]);
});
