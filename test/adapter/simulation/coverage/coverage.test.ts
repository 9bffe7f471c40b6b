import { expect, test } from 'vitest';
import { formatLcov } from '../../../../adapter/simulation/coverage/lcov';
import { mergeCoverage } from '../../../../adapter/simulation/coverage/merge';
import { runTests } from '../../../support/firmware-tests';

const LIBRARY = `skip	macro
	jr	z,$+3
	nop
	endm
count:
	ld	bc,500
.loop:	djnz	bc,.loop
	xor	a,a
	skip
	inc	1,a
	skip
	ret	nz
unused:	ret	c
	db	1,2
image:	phase	5000h
moved:	ret	f
	jp	nz,moved
	dephase`;

test('counts lines, and both ways of each branch, in every file', async () => {
  const source = '\torg 3000h\ntest_a:\tjp count\ntest_b:\tjp count\n\tinclude "lib.inc"';
  const { coverage } = await runTests(source, { coverage: true }, { '/project/lib.inc': LIBRARY });
  const [library, own] = mergeCoverage(coverage);
  expect(own.lines).toEqual([
    { line: 2, count: 1 },
    { line: 3, count: 1 },
  ]);
  expect(library.lines.map(({ line, count, branch }) => [line, count, ...Object.values(branch ?? {})])).toEqual([
    [2, 4, 2, 2],
    [3, 2],
    [6, 2],
    [7, 1000, 998, 2],
    [8, 2],
    [9, 2],
    [10, 2],
    [11, 2],
    [12, 2, 2, 0],
    [13, 0, 0, 0],
    [16, 0],
    [17, 0, 0, 0],
  ]);
  const lcov = formatLcov(mergeCoverage([library, library])).split('\n');
  const expected = [
    'FN:6,count',
    'FNDA:4,count',
    'BRDA:7,0,0,1996',
    'BRDA:12,0,1,0',
    'BRDA:13,0,0,-',
    'BRF:10',
    'BRH:5',
  ];
  expect(lcov).toEqual(expect.arrayContaining([...expected, 'DA:7,2000', 'LF:12', 'LH:9']));
});
