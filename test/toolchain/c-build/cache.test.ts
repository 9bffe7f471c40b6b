import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { FolderCache } from '../../../host/files/build-cache';
import { nodeFiles } from '../../../host/files/node-files';
import { build } from '../../../toolchain/build/build';
import { compileFile } from '../../../toolchain/c-build/compile-file';
import { temporaryFolder } from '../../support/cli';

function setUp(source = '#include "value.h"\nint value = VALUE;') {
  const folder = temporaryFolder({ 'main.c': source, 'include/value.h': '#define VALUE 1111' });
  const kept = temporaryFolder();
  const write = (name: string, text: string) => writeFileSync(path.join(folder, name), text);
  /** With a cache object of its own, as another process has. */
  function compile(options = {}, compiler = 'one') {
    const cache = new FolderCache(() => kept);
    const stored = vi.spyOn(cache, 'write');
    const all = { abi: 'ilp32', optimize: 2, includeFolders: [path.join(folder, 'include')], ...options } as const;
    const { assembly } = compileFile(path.join(folder, 'main.c'), all, { ...nodeFiles, cache }, compiler);
    return { assembly, isNew: stored.mock.calls.length > 0 };
  }
  return { kept, write, compile };
}

test('a file is compiled again only if something that it depends on has changed', () => {
  const { write, compile } = setUp();
  const first = compile();
  write('main.hex', '');
  expect(compile()).toEqual({ ...first, isNew: false });
  expect([compile({ optimize: 0 }).isNew, compile().isNew, compile({}, 'two').isNew]).toEqual([true, false, true]);

  write('include/value.h', '#define VALUE 2222');
  const second = compile({}, 'two');
  expect(second.assembly).not.toBe(first.assembly);
  // This one is found first from now on.
  write('Value.h', '#define VALUE 1111');
  expect(compile({}, 'two').assembly).toBe(first.assembly);
});

test("a build from the cache is the same, and follows the project's corrections and crystal", () => {
  const source = '#include <stdio.h>\n#include <tmp92cz26a.h>\nint main(void) { return putchar(INTTA1_VECTOR); }';
  const sources = [path.join(temporaryFolder({ 'main.c': source }), 'main.c')];
  const kept = temporaryFolder();
  const variants = [{}, { corrections: { vectors: { INTTA1: 0x54, INTTX0: 0x78 } } }, { crystalHz: 8e6 }];
  const fresh = variants.map((variant) => build({ sources, ...variant }, nodeFiles).program);
  expect(new Set(fresh.map(({ segments }) => segments[0].bytes.join())).size).toBe(variants.length);
  for (const [index, variant] of variants.entries()) {
    const cache = new FolderCache(() => kept);
    build({ sources, ...variant }, { ...nodeFiles, cache });
    const stored = vi.spyOn(cache, 'write');
    expect(build({ sources, ...variant }, { ...nodeFiles, cache }).program).toEqual(fresh[index]);
    expect(stored).not.toHaveBeenCalled();
  }
});

test('a header that was only looked for counts too', () => {
  const { write, compile } = setUp('#if __has_include("extra.h")\nint extra;\n#endif\nint other;');
  expect(compile().assembly).not.toContain('_extra');
  write('extra.h', '');
  expect(compile().assembly).toContain('_extra');
});

test.each([(text) => text.slice(0, -9), (text) => text.replace('_value', '_wrong'), () => ''])(
  'a damaged entry is not used',
  (damage) => {
    const { kept, compile } = setUp();
    const first = compile();
    const entry = path.join(kept, readdirSync(kept)[0]);
    writeFileSync(entry, damage(readFileSync(entry, 'utf8')));
    expect(compile()).toEqual(first);
  },
);

test('a cache that cannot be written is no error, and a full one drops only its own files', () => {
  const folder = temporaryFolder({ file: 'mine' });
  const keys = ['a', 'b'].map((digit) => digit.repeat(64));
  const blocked = new FolderCache(() => path.join(folder, 'file', 'below'));
  blocked.write(keys[0], 'text');
  expect(blocked.read(keys[0])).toBeUndefined();
  for (const key of keys) new FolderCache(() => folder, 1).write(key, 'text');
  expect(readdirSync(folder).sort()).toEqual([`${keys[1]}.entry`, 'file']);
});
