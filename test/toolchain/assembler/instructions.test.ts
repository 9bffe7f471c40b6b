import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildText, programOf } from '../../support/assemble';
import { buildLines, bytesOf, hexOf, messagesOf, placesOf } from './support';

function rowsOf(name: string): string[][] {
  const text = readFileSync(new URL(`../../data/assembler/${name}`, import.meta.url), 'utf8');
  return text
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t'));
}

test("every encoding has AS's bytes", () => {
  const rows = rowsOf('encodings.tsv');
  const program = programOf(buildText(rows.map(([source, address]) => ` org 0${address}h\n ${source}`).join('\n')));
  const found = new Map(
    program.segments.map((segment) => [segment.address, hexOf({ ...program, segments: [segment] })]),
  );
  expect(rows).toHaveLength(6087);
  expect(rows.filter(([, address, bytes]) => found.get(parseInt(address, 16)) !== bytes)).toEqual([]);
});

test('every rejected line gets one error, on that line', () => {
  const rows = rowsOf('rejected.tsv');
  const outcomes = rows.map(([source]) => [
    source,
    buildText(` org 10000h\n ${source}`).diagnostics.map(({ severity, line }) => `${severity} ${line}`),
  ]);
  expect(rows).toHaveLength(119);
  expect(outcomes).toEqual(rows.map(([source]) => [source, ['error 2']]));
});

test.each([
  'ldl (xhl),1',
  'addl (xhl),1',
  'incl (xhl)',
  'pushl (xhl)',
  'popl (xhl)',
  'rlcl (xhl)',
  'pushl 1',
  'ldl (1000h),(xhl)',
  'ex (xhl),xwa',
  'pop 5',
  'bit -1,wa',
  'ld a,(-200h)',
  'minc1 10,ix',
  'ldx (12h),34h',
  'max',
  'min',
  'di 3',
  'rlc (xix+1),(xiy)',
  'ld a,',
])('%s is refused, whatever AS makes of it', (source) => {
  expect(buildText(` ${source}`).diagnostics).toMatchObject([{ severity: 'error' }]);
});

test.each([
  ['ld a,wa', 'A is a byte and WA is a word'],
  ['ldw a,5', 'the suffix asks for a word'],
  ['ld (xhl),1234h', 'for a word, write ldw'],
  ['ld a,(hl)', 'a base register must have 32 bits'],
  ['ld qwa,(xhl)', 'a plain register of the current bank'],
  ['ld ra4,1', 'the banks are 0 to 3'],
  ['ld 5,a', 'memory is written in brackets'],
  ['mul xwa,a', 'twice the size of the source'],
  ['jr nx,$', "'nx' is not a condition"],
  ['rl 1,6,e', 'too many operands'],
  ['ld a,#5', 'a constant is written without it'],
  ['ld a,FFh', 'a hex number starts with a digit: 0FFh'],
  ['djnzz b,$', "did you mean 'djnz'"],
  ['ld a,(TA01MDO)', "did you mean 'TA01MOD'"],
])('the message for %s names the cause', (source, words) => {
  expect(messagesOf(buildText(` ${source}`))).toContain(words);
});

describe('this chip', () => {
  test('LDC has the codes of eight channels', () => {
    expect(bytesOf(' ldc dmas7,xwa¶ ldc dmad0,xwa¶ ldc dmac2,bc¶ ldc a,dmam7¶ ldc intnest,wa')).toBe(
      'E8 2E 1C E8 2E 20 D9 2E 48 C9 2F 5E D8 2E 7C',
    );
  });

  test('SFR names are predefined, and (PC) and (PL) are ports', () => {
    expect(bytesOf(' ld (wdcr),4Eh¶ ld a,(PC)¶ ld (PL),a¶ jr pl,$')).toBe('F1 01 13 00 4E C0 30 21 F0 54 41 6D FE');
  });

  test("a program's own symbol wins over an SFR, also when defined later", () => {
    expect(bytesOf(' db P1¶P1 equ 99')).toBe('63');
    expect(bytesOf(' ifndef WDCR¶WDCR equ 6Fh¶ endif¶ db WDCR')).toBe('6F');
  });

  test("the previous bank is written with ' or `, at every size", () => {
    expect(bytesOf(" ld wa',bc ; it's fine¶ ld xbc`,xwa")).toBe('D7 D0 99 E7 D4 98');
  });
});

test('a name of a register means a symbol where the register is not allowed', () => {
  expect(bytesOf('b equ 3¶ bit b,a¶ jr c,c¶c: ld a,(c)')).toBe('C9 33 03 67 00 C0 05 21');
});

test(':3 and :16 choose the form of a constant', () => {
  expect(bytesOf(' ld bc,2:16¶ ld bc,2:3¶ cp e,0:8')).toBe('31 02 00 D9 AA CD CF 00');
});

test('a jump out of range is marked at its mnemonic, and keeps its length', () => {
  const result = buildLines('  jr z,far¶next: ds 200¶far: jrl far');
  expect(placesOf(result)).toEqual(['1:3-5 jump-out-of-range', '3:6-9 needless-long-jump']);
  expect(result.program.symbols).toContainEqual(expect.objectContaining({ name: 'next', value: 2 }));
});

test('a line that stands twice is encoded for each place and syntax', () => {
  expect(bytesOf(' jr 0¶ jr 0¶ ld a,10¶ radix 16¶ ld a,10')).toBe('68 FE 68 FC 21 0A 21 10');
  expect(bytesOf(" ld a,'x'¶ charset 'x',9¶ ld a,'x'")).toBe('21 78 21 09');
  expect(placesOf(buildLines(' ld a,300¶ ld a,300'))).toHaveLength(2);
});

test('a relative jump wraps at the end of the address space', () => {
  expect(bytesOf(' jr 0FFFFFEh')).toBe('68 FC');
});
