import { expect, it } from 'vitest';
import { openProgram, reopened } from '../../../adapter/simulation/open-program';
import { readText } from '../../../base/text';
import { memoryFiles } from '../../support/memory-files';

const MAP = 'Segment CODE\nFile a.asm\n    2:00003000\n';
const [NOP, RET] = [':0130000000CF\n:00000001FF\n', ':013000000EC1\n:00000001FF\n'];
const [OLD, EDITED] = [' org 3000h\n nop\n', '; new\n org 3000h\n nop\n'];

function textAfterRestart(program: string, image: string) {
  const open = (source: string, hex: string) =>
    openProgram(program, {}, memoryFiles({ '/a.asm': source, '/a.hex': hex, '/a.map': MAP }));
  return readText('/a.asm', reopened(open(EDITED, image), open(OLD, NOP)).asBuilt)?.text;
}

it('keeps the old text through a restart only for an image that has not been built again', () => {
  expect(textAfterRestart('/a.hex', NOP)).toBe(OLD);
  expect(textAfterRestart('/a.hex', RET)).toBe(EDITED);
  expect(textAfterRestart('/a.asm', NOP)).toBe(EDITED);
});
