import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { InputError } from '../../base/diagnostics';
import { PartFile } from '../../host/parts/part-file';
import { RESTRICTED_VARIABLE } from '../../host/parts/trust';
import { memoryFiles } from '../support/memory-files';
import { scaled, seedOr } from '../support/seed';

const FILE = '/p/part.mjs';

function run(texts: Record<string, string | Uint8Array>, file = FILE, rules = path.posix) {
  const logged: string[] = [];
  const part = new PartFile('own', file, memoryFiles(texts, rules));
  try {
    return { result: part.run({ log: (text) => logged.push(text) }, { value: 7 }), logged };
  } catch (error) {
    return { message: error.message, place: part.placeOf(error) };
  }
}

test.each([
  'export default function attach(board, settings) { return settings.value; }',
  'export default function (board, { value }) { return value; } [1].length',
  'export default (board, { value }) => value\nconst unused = 1',
  'export\ndefault\nfunction (board, { value }) { return value; }',
  'function attach(board, { value }) { return value; }\nexport { attach as default };',
  '#!/usr/bin/env node\r\nexport const { a, b: [b] } = { a: 3, b: [4] };\r\nexport default () => a + b;',
  '\uFEFF// export default nothing\nconst text = `export default`;\nexport default () => text.length / 2;',
  "import { basename } from 'node:path';\nexport default () => basename(import.meta.url).length - 1;",
  "export default () => table.seven;\nimport table from './table.json' with { type: 'json' };",
  "import * as all from './lib/more.mjs';\nimport one, { six as s } from './lib/six.mjs';\nexport default () => all.six - s + one + s;",
  "export { default } from './lib/old.cjs';",
  "module.exports = require('./lib/old.cjs');",
  'let sum = 0;\nouter: for (const a of [1, 2]) for (;;) { sum += a; continue outer; }\ndo sum++\nwhile (sum < 7);export default () => sum',
  'const console = 3, module = 4;\nexport default () => console + module;',
])('%j is understood', (text) => {
  const others = {
    '/p/table.json': '{ "seven": 7 }',
    '/p/lib/six.mjs': 'export const six = 6;\nexport default 1;',
    '/p/lib/more.mjs': "export * from './six.mjs';",
    '/p/lib/old.cjs': 'module.exports = (board, settings) => settings.value;',
  };
  expect(run({ [FILE]: text, ...others })).toMatchObject({ result: 7 });
});

test('the console is the log of the part', () => {
  expect(run({ [FILE]: "export default () => console.log('%d bytes', 3);" }).logged).toEqual(['3 bytes']);
});

test.each([
  ['import "node:fs"; export default () => nothing;', 'nothing is not defined', 1, 40],
  ['\n\nimport { a } from "./gone.mjs";', 'there is no file ./gone.mjs', 3, 19],
  ['\nimport { nothing } from "node:fs";', 'does not export "nothing"', 2, 25],
  ['import "no-such-package";', 'no-such-package', 1, 8],
  ['export {};\nawait 1;', 'await', 2, 1],
])('%j fails at its place', (text, message, line, column) => {
  expect(run({ [FILE]: text })).toEqual({
    message: expect.stringContaining(message),
    place: { file: FILE, line, column },
  });
});

test('a place is found in an imported file, on a Windows path with spaces and brackets', () => {
  const [file, helper] = ['part.mjs', 'crc.mjs'].map((name) => `C:\\Users\\山田 (2)\\${name}`);
  const texts = {
    [file]: "export { default } from './CRC.mjs';",
    [helper]: 'export default () => {\n  throw new Error("a.mjs:9:9");\n};',
  };
  expect(run(texts, file, path.win32).place).toEqual({ file: helper, line: 2, column: 9 });
});

test('a file with no function, bad syntax or no existence is refused', () => {
  expect(run({ [FILE]: 'export const attach = () => {};' }).message).toContain('export default function');
  expect(() => run({ [FILE]: '\nexport default (;' })).toThrow(
    expect.objectContaining({ place: { file: FILE, line: 2, column: 17 } }),
  );
  expect(() => run({})).toThrow('the file of the part "own" does not exist');
});

test('nothing runs in Restricted Mode', () => {
  vi.stubEnv(RESTRICTED_VARIABLE, '1');
  try {
    expect(() => run({ [FILE]: 'export default () => {};' })).toThrow('does not run in Restricted Mode');
  } finally {
    vi.unstubAllEnvs();
  }
});

test('any jumble of module syntax is refused as bad input, or becomes a function that compiles', () => {
  const pieces = ['export', 'default', 'import', '{', '}', 'a', 'b', 'as', '*', 'from', '"node:os"', ';', '\n', ','];
  pieces.push(
    'function a() {}',
    'class {}',
    'const b = 1',
    'import.meta',
    '/* default */',
    'export default',
    'for (a of [])',
    'while (0)',
  );
  let seed = seedOr(19);
  const random = (count: number) => (seed = (seed * 48271) % 0x7fffffff) % count;
  let accepted = 0;
  for (let i = 0; i < scaled(1500); i++) {
    const text = Array.from({ length: 1 + random(5) }, () => pieces[random(pieces.length)]).join(' ');
    try {
      expect(run({ [FILE]: text }).message ?? '', text).not.toMatch(/Unexpected|Invalid|Cannot use/);
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  expect(accepted).toBeGreaterThan(50);
});
