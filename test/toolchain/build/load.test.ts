import { expect, it } from 'vitest';
import { BuildError } from '../../../base/diagnostics';
import { loadProgram } from '../../../toolchain/build/load';
import { sampleIn } from '../../support/as-sample';
import { refusalOf } from '../../support/input-error';
import { memoryFiles } from '../../support/memory-files';

const files = memoryFiles({
  ...sampleIn('/p/', 'main.asm', 'main.hex'),
  ...sampleIn('/p/lib/', 'util.inc'),
  '/p/tlcs900.json': '{"sources": ["main.asm"], "includePaths": ["lib"]}',
  '/p/bad.asm': '\tmov a,b\n',
});

it.each(['/p', '/p/tlcs900.json', '/p/main.asm', '/p/main.hex'])('loads %s, with its project', (path) => {
  const { program, project } = loadProgram(path, {}, files);
  expect(program.entry).toBe(0x300f);
  expect(program.segments.map(({ address, bytes }) => [address, bytes.length])).toEqual([
    [0x3000, 0x4a],
    [0x10000, 12],
  ]);
  expect(project?.file).toBe('/p/tlcs900.json');
});

it('tells a program at fault from input that cannot be read', () => {
  expect(() => loadProgram('/p/bad.asm', {}, files)).toThrow(BuildError);
  expect(refusalOf(() => loadProgram('/p/none.asm', {}, files))).toBe('/p/none.asm: error: there is no such file');
});
