import path from 'node:path';
import { expect, it } from 'vitest';
import { findFile, pathKey } from '../../base/find-file';
import { memoryFiles } from '../support/memory-files';

const files = memoryFiles({
  '/p/GFX/Tiles.INC': '',
  '/p/a.inc': '',
  '/p/A.inc': '',
  '/lib/io.inc': '',
  '/p/e\u0301.inc': '',
});

it.each([
  ['gfx\\tiles.inc', '/p/GFX/Tiles.INC'],
  ['A.inc', '/p/A.inc'],
  ['a.inc', '/p/a.inc'],
  ['IO.INC', '/lib/io.inc'],
  ['..\\LIB\\io.inc', '/lib/io.inc'],
  ['É.inc', '/p/e\u0301.inc'],
  ['gfx', undefined],
  ['none/a.inc', undefined],
])('finds %s at %s', (name, found) => {
  expect(findFile(name, ['/p', '/lib'], files)).toBe(found);
});

it('finds files on Windows, with spaces and non-ASCII names', () => {
  const windows = memoryFiles({ 'C:\\My Work\\表示\\Io.inc': '' }, path.win32);
  expect(findFile('表示/io.INC', ['C:\\My Work'], windows)).toBe('C:\\My Work\\表示\\Io.inc');
  expect(findFile('D:\\io.inc', ['C:\\My Work'], windows)).toBeUndefined();
});

it('ignores case and slash direction in path keys on Windows only', () => {
  expect(pathKey('c:/Work/x/../Main.asm', path.win32)).toBe(pathKey('C:\\work\\MAIN.ASM', path.win32));
  expect(pathKey('/code/Main.asm', path.posix)).not.toBe(pathKey('/code/main.asm', path.posix));
});
