import path from 'node:path';
import { expect, it } from 'vitest';
import { findProject, loadProgram } from '../../../toolchain/build/load';
import { compileC } from '../../../toolchain/c/compile';
import { memoryFiles } from '../../support/memory-files';

it('a source has its real name in the program, on a disk that ignores case', () => {
  const disk = memoryFiles({ '/p/MAIN.ASM': '\torg 3000h\n\tnop\n' });
  const files = { ...disk, readFile: (file: string) => disk.readFile(file.replace('main.asm', 'MAIN.ASM')) };
  const { program } = loadProgram('/p/main.asm', {}, files);
  expect(program.lines.map(({ file }) => file)).toEqual(['/p/MAIN.ASM']);
  expect(() => loadProgram('/p/main.asm', {}, disk)).toThrow('there is no such file');
});

it('#pragma once knows a header by any spelling of its folder on Windows', () => {
  const files = memoryFiles(
    {
      'C:\\p\\main.c': '#include "inc\\types.h"\r\n#include <TYPES.H>\r\nstruct point origin;\r\n',
      'C:\\p\\inc\\types.h': '#pragma once\r\nstruct point { int x; };\r\n',
    },
    path.win32,
  );
  const options = { abi: 'ilp32', optimize: 0, includeFolders: ['C:\\P\\INC'] } as const;
  expect(compileC('c:\\p\\main.c', options, files).diagnostics).toEqual([]);
});

it("a project's include paths are spelled as on the disk, which __FILE__ and the editor's tabs follow", () => {
  const project = JSON.stringify({ includePaths: ['.\\LIB\\INC', '.', 'Missing'] });
  const files = memoryFiles({ 'C:\\p\\tlcs900.json': project, 'C:\\p\\lib\\inc\\a.h': '' }, path.win32);
  expect(findProject('C:\\p', files).buildOptions.includePaths).toEqual(['C:\\p\\lib\\inc', 'C:\\p', 'C:\\p\\Missing']);
});
