import { expect, test } from 'vitest';
import { formatListing } from '../../../toolchain/build/listing';
import { AS_SAMPLE } from '../../support/as-sample';
import { buildText, MAIN_FILE, programOf } from '../../support/assemble';
import { buildLines, bytesOf, hexOf } from './support';

const sample = () => buildText(AS_SAMPLE['main.asm'], { 'util.inc': AS_SAMPLE['util.inc'] });
const programFrom = (source: string) => programOf(buildLines(source));

test("the sample has AS's bytes, entry and symbols", () => {
  const result = sample();
  const { program } = result;
  expect(result.diagnostics).toEqual([]);
  expect(hexOf(program)).toBe(hexOf({ ...program, segments: [{ address: 0x3000, bytes: AS_SAMPLE['main.bin'] }] }));
  expect(program.entry).toBe(0x300f);
  expect(result.files).toEqual([MAIN_FILE, '/project/util.inc']);
  expect(program.symbols).toEqual(
    expect.arrayContaining([
      { name: 'COUNT', value: 6, kind: 'constant', definedAt: { file: MAIN_FILE, line: 30 } },
      {
        name: 'sum_words.next',
        value: 0x3004,
        kind: 'code',
        local: true,
        definedAt: { file: '/project/util.inc', line: 18 },
      },
      {
        name: 'table',
        value: 0x10000,
        kind: 'data',
        elementSize: 2,
        count: 6,
        definedAt: { file: MAIN_FILE, line: 29 },
      },
      {
        name: 'result',
        value: 0x304c,
        kind: 'data',
        elementSize: 4,
        count: 1,
        definedAt: { file: MAIN_FILE, line: 26 },
      },
    ]),
  );
});

test('a line in a macro has a record for each expansion, with the calls innermost first', () => {
  const at = (line: number) => ({ file: MAIN_FILE, line });
  expect(programFrom('in macro¶ nop¶ endm¶out macro¶ in¶ endm¶ out¶ in¶ dw ?').lines).toEqual([
    { ...at(2), address: 0, length: 1, kind: 'code', expandedFrom: [at(5), at(7)] },
    { ...at(2), address: 1, length: 1, kind: 'code', expandedFrom: [at(8)] },
    { ...at(9), address: 2, length: 2, kind: 'reserved' },
  ]);
});

test('phased code is recorded where it runs, and stored where it stands', () => {
  const program = programFrom(' org 10h¶ phase 2000h¶ nop');
  expect([program.lines[0].address, program.segments[0].address]).toEqual([0x2000, 0x10]);
});

test('a data label covers the unlabelled lines of its size that follow', () => {
  expect(programFrom('t:¶ dw 1,2¶ dw 3¶ db 4¶u: db 5¶v: nop¶ db 6').symbols).toMatchObject([
    { name: 't', kind: 'data', elementSize: 2, count: 3 },
    { name: 'u', kind: 'data', elementSize: 1, count: 1 },
    { name: 'v', kind: 'code' },
  ]);
});

test('annotations have the address after their line, once for each expansion', () => {
  const source = 'm macro v¶ nop ; @assert A == v¶ endm¶ m 1¶ m 2¶ if 0¶; @skipped¶ endif¶;@test two';
  expect(programFrom(source).annotations).toMatchObject([
    { file: MAIN_FILE, line: 2, column: 8, text: '@assert A == 1', address: 1 },
    { file: MAIN_FILE, line: 2, column: 8, text: '@assert A == 2', address: 2 },
    { file: MAIN_FILE, line: 9, column: 2, text: '@test two', address: 2 },
  ]);
});

test("the build's defines are constants", () => {
  expect(bytesOf(' db n,m,s,flag', {}, { defines: { N: 5, M: '0x10+1', S: '"hi"', FLAG: '' } })).toBe('05 11 68 69 01');
  expect(() => buildLines(' nop', {}, { defines: { N: '1+' } })).toThrow("define 'N' as '1+'");
});

test("several AS sources follow one another, and see each other's symbols after their own", () => {
  const options = { sources: [MAIN_FILE, '/project/b.asm'] };
  expect(bytesOf('k equ 1¶ org 10h¶ db k,there', { 'b.asm': 'k equ 2\nthere: db k' }, options)).toBe('01 12 02');
});

test('the listing has addresses, bytes, expansions and symbols', () => {
  const listing = formatListing(sample());
  expect(listing).toMatch(/^ +14 +00300F +47 00 98 04 00 +start:\tld\txsp,STACK$/m);
  expect(listing).toMatch(/^ +11\+ 003031 +22 C8 +\tld\tb,200$/m);
  expect(listing).toMatch(/^ +003048 +65 00$/m);
  expect(listing).toMatch(/^ +7 += 49800 +STACK/m);
  expect(listing).toMatch(/^ +003036 +code +done$/m);
  expect(listing).toContain('File /project/util.inc');
});

test('the listing shows messages, and obeys listing off', () => {
  const listing = formatListing(buildLines(' message "size \\{16}"¶ listing off¶ halt¶ listing on¶ reti'));
  expect(listing).toContain('Message: size 10');
  expect(listing).toContain('reti');
  expect(listing).not.toContain('halt');
});
