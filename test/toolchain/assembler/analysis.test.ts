import { expect, test } from 'vitest';
import type { Analysis } from '../../../toolchain/assembler/analysis/analysis';
import { splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import { MAIN_FILE } from '../../support/assemble';
import { buildLines } from './support';

const mainOf = (source: string, files = {}) => buildLines(source, files).analysis().files.get(MAIN_FILE)!;

/** For each definition of the name, where it occurs: `=` marks the definition, `~` a name that is put together. */
function usesOf({ definitions }: Analysis, name: string): string[] {
  return definitions
    .filter((definition) => definition.name === name)
    .map(({ occurrences }) =>
      occurrences
        .map(
          ({ line, column, endColumn, isDefinition, composed }) =>
            `${line}:${column}-${endColumn}${isDefinition ? '=' : ''}${composed ? '~' : ''}`,
        )
        .sort()
        .join(' '),
    );
}

test('a line has its fields, values and bytes', () => {
  const [, line, data] = mainOf('k equ 5¶top: LDW (WDMOD), k+1 ; note¶ dw 1,300,-2').lines;
  expect(line.label).toMatchObject({ column: 1, endColumn: 4 });
  expect(line.mnemonic).toMatchObject({ name: 'ldw', kind: 'instruction', column: 6, endColumn: 9 });
  expect(line.operands).toMatchObject([
    { text: '(WDMOD)', column: 10, value: 0x1300 },
    { text: 'k+1', column: 19, value: 6 },
  ]);
  expect(line.comment).toMatchObject({ column: 23 });
  expect(line.emissions).toMatchObject([{ address: 0, kind: 'code', bytes: Uint8Array.of(0xf1, 0, 0x13, 2, 6, 0) }]);
  expect(line.occurrences.map(({ definition }) => definition.kind)).toEqual(['code', 'predefined', 'constant']);
  expect(data.operands.map(({ value }) => value)).toEqual([1, 300, -2]);
});

test('dot locals of one name are told apart, and a qualified one names its owner too', () => {
  const analysis = buildLines('a1:¶.x: jr .x¶b1:¶.x: jr a1.x').analysis();
  expect(usesOf(analysis, 'a1.x')).toEqual(['2:1-3= 2:8-10 4:10-12']);
  expect(usesOf(analysis, 'b1.x')).toEqual(['4:1-3=']);
  expect(usesOf(analysis, 'a1')).toEqual(['1:1-3= 4:8-10']);
});

test('macros, parameters, private labels and arguments are found where they are written', () => {
  const analysis = buildLines('m macro p¶top: dw top,p¶x_p equ 1¶ endm¶k: m k¶ m q¶q:').analysis();
  expect(usesOf(analysis, 'm')).toEqual(['1:1-2= 5:4-5 6:2-3']);
  expect(usesOf(analysis, 'p')).toEqual(['1:9-10= 2:13-14 3:3-4']);
  expect(usesOf(analysis, 'top')).toEqual(['2:1-4= 2:9-12']);
  expect(usesOf(analysis, 'k')).toEqual(['5:1-2= 5:6-7']);
  expect(usesOf(analysis, 'x_k')).toEqual(['3:1-4=~']);
  const { lines } = analysis.files.get(MAIN_FILE)!;
  expect([1, 4, 5].map((index) => lines[index].emissions.map(({ address }) => address))).toEqual([[0, 4], [0], [4]]);
});

test('names in skipped lines, unused macros and functions are found too', () => {
  const analysis = buildLines('k equ 1¶ if 0¶ db k¶ endif¶m macro¶ ld a,k¶ endm¶f function x,x+k¶ db 0&&k').analysis();
  expect(usesOf(analysis, 'k')).toEqual(['1:1-2= 3:5-6 6:7-8 8:16-17 9:8-9']);
});

test('a public symbol has its references in other modules', () => {
  const other = ' $maximum\n extern go\n cal go';
  const result = buildLines(
    ' $maximum¶ public go¶go: ret',
    { 'b.asm': other },
    { sources: [MAIN_FILE, '/project/b.asm'] },
  );
  expect(usesOf(result.analysis(), 'go')).toEqual(['2:9-11 2:9-11 3:1-3= 3:6-8']);
});

test('a file has its skipped lines, blocks and includes', () => {
  const file = mainOf(' if 0¶ if 1¶ nop¶ endif¶ else¶ include "A.inc"¶ endif¶ rept 2¶ endm¶ include none', {
    'a.inc': '',
  });
  expect(file.lines.map(({ inactive }) => Number(inactive)).join('')).toBe('0111000000');
  expect(file.blocks).toEqual([
    { kind: 'conditional', start: 1, end: 5 },
    { kind: 'conditional', start: 2, end: 4 },
    { kind: 'conditional', start: 5, end: 7 },
    { kind: 'repeat', start: 8, end: 9 },
  ]);
  expect(file.includes).toMatchObject([
    { line: 6, column: 11, endColumn: 16, path: '/project/a.inc' },
    { line: 10, path: undefined },
  ]);
});

test('there is an analysis after errors, and after a limit', () => {
  expect(usesOf(buildLines('k: bad¶ ld a,(¶ dw k').analysis(), 'k')).toEqual(['1:1-2= 3:5-6']);
  expect(usesOf(buildLines('m macro¶ m¶ endm¶ m').analysis(), 'm')).toEqual(['1:1-2= 2:2-3 4:2-3']);
});

test('the splitter keeps strings, brackets and primes together', () => {
  const { label, mnemonic, rest, comment } = splitLine(` x: ex f,f',"a,;",(1,2) ; it's`, 'as');
  expect([label?.text, mnemonic?.text, comment?.text]).toEqual(['x', 'ex', "; it's"]);
  expect(splitOperands(rest).map(({ text }) => text)).toEqual(['f', "f'", '"a,;"', '(1,2)']);
});
