import { expect, test } from 'vitest';
import { generateProject } from '../../../bench/generated-project';
import { build } from '../../../toolchain/build/build';
import { LIMITS } from '../../../toolchain/errors/limits';
import { buildText, MAIN_FILE, programOf } from '../../support/assemble';
import { memoryFiles } from '../../support/memory-files';
import { buildLines, bytesOf, messagesOf } from './support';

test.each([
  ['a macro that calls itself', 'm macro¶ m¶ endm¶ m', 'macros are nested too deeply'],
  ['a file that includes itself', ' include "main.asm"', 'includes are nested too deeply'],
  ['a huge count', ' rept 1000000000¶ endm', 'repeats too often'],
  ['nested repetitions', ` rept 4000000¶ rept 4000000¶ if 0¶${'¶'.repeat(500)} endif¶ endm¶ endm`, 'too much work'],
  ['deep brackets', ` db ${'('.repeat(5000)}1${')'.repeat(5000)}`, 'nested too deeply'],
  ['a long chain', ` db 0${'+0'.repeat(5000)}`, 'nested too deeply'],
  ['a function that calls itself', 'f function x,f(x)¶ db f(1)', 'functions are nested too deeply'],
  ['an argument that doubles', 'm macro p¶ m p+p¶ endm¶ m 1', 'expanded line is too long'],
  ['a string that doubles', 's set "ab"¶ rept 99¶s set s+s¶ endm', 'string is too long'],
  ['a dup beyond the address space', ' db 10000 dup (10000 dup (0))', 'larger than the address space'],
  ['output written over and over', ' rept 9¶ org 0¶ db 8000000 dup (0)¶ endm', 'output is too large'],
  ['a value that never settles', ' ds b1+1¶b1:', "'b1' does not settle"],
  ['a long line', ` db 1 ;${'x'.repeat(100_000)}`, 'line 1 of the file is too long'],
  ['too many lines', '\n'.repeat(600_001), 'too many lines'],
])(
  '%s is refused, and the limit is named',
  (_title, source, words) => {
    const errors = buildLines(source).diagnostics.filter(({ severity }) => severity === 'error');
    expect(errors).toMatchObject([{ code: 'limit', message: expect.stringContaining(words) }]);
    expect(errors[0].message).toContain('the limit is');
  },
  60_000,
);

test('a file over the size limit is refused where it is named', () => {
  const { diagnostics } = buildLines(' nop¶ binclude "big"', { big: new Uint8Array(2 ** 25 + 1) });
  expect(diagnostics).toMatchObject([{ line: 2, message: 'the file is too large: the limit is 32 MB' }]);
});

test('a flood of errors is cut short, and the good lines after it are still assembled', () => {
  const { diagnostics, program } = buildLines(`${' bad¶'.repeat(600)} nop`);
  expect(diagnostics).toHaveLength(501);
  expect(program.lines).toMatchObject([{ line: 601 }]);
});

test('a fill of 983,040 repetitions is within the limits', () => {
  const { segments, lines } = programOf(buildLines(' rept 983040¶ db 0FFh¶ endm'));
  expect(segments.map(({ bytes }) => bytes.length)).toEqual([983_040]);
  expect(lines).toHaveLength(1);
}, 60_000);

/** The steps of work that a build takes. */
function stepsOf(files: Record<string, string>, sources = [MAIN_FILE]): number {
  let steps = 0;
  programOf(build({ sources }, memoryFiles(files), (more) => (steps += more)));
  return steps;
}

const linesOf = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

test('different lines take so few steps that the most lines allowed fit the work of a pass', () => {
  const count = 10_000;
  const source = linesOf(count, (index) => (index % 2 ? ` ld (xix+${index}),1` : `l${index}: lda xix,(l${index}+4)`));
  const perLineAndPass = stepsOf({ [MAIN_FILE]: source }) / count / 2;
  expect(perLineAndPass * LIMITS.sourceLines).toBeLessThan(LIMITS.workPerPass);
});

test('modules may each include many files', () => {
  const includes = Array.from({ length: 70 }, (_, index) => `/p/${index}.inc`);
  const modules = Array.from({ length: 100 }, (_, index) => `/p/${index}.asm`);
  const text = includes.map((name) => ` include "${name}"`).join('\n');
  const files = Object.fromEntries([...includes.map((name) => [name, '']), ...modules.map((name) => [name, text])]);
  expect(stepsOf(files, modules)).toBeLessThan(LIMITS.workPerPass / 10);
});

test('a source too long to keep parsed gives the same bytes', () => {
  const source = ' ld a,(far)¶ rept 3¶ dw far-$¶ endm¶ ld wa,1234h¶ org 100h¶far: db "a"';
  expect(bytesOf(`${`;${'-'.repeat(90_000)}¶`.repeat(3)}${source}`)).toMatch(
    /^C1 00 01 21 FC 00 FA 00 F8 00 30 34 12 (FF )+61$/,
  );
});

test.each(['as', 'asm900'] as const)('a value that goes back and forth is refused at once, in %s', (dialect) => {
  const source = `a1: ${dialect === 'as' ? 'ds' : 'dsb'} 1-(b1-a1)¶b1:`;
  expect(messagesOf(buildLines(source, {}, { dialect }))).toMatch(/^the value of 'b1' .* back and forth$/);
});

test('a source that goes back and forth only in the passes that it names still settles', () => {
  expect(bytesOf(' db b1¶ ds (MOMPASS<20)*(MOMPASS&1)¶b1:')).toBe('01');
});

test('passes that would run out of work are not begun, and the cause is named', () => {
  const heavy = ` ds b1+1¶b1: rept 5000¶;${'-'.repeat(90_000)}¶ endm`;
  expect(messagesOf(buildLines(heavy))).toMatch(/^the value of 'b1' does not settle in \d passes/);
});

test('a listener can abandon a build by throwing', () => {
  const files = memoryFiles({ [MAIN_FILE]: ' while 1\n endm' });
  let steps = 0;
  const giveUp = (more: number) => {
    if ((steps += more) > 50_000) throw new Error('abandoned');
  };
  expect(() => build({ sources: [MAIN_FILE] }, files, giveUp)).toThrow('abandoned');
});

test("the benchmark's project builds without a diagnostic", () => {
  const files = generateProject(3000);
  expect(Object.values(files).join('').split('\n').length).toBeGreaterThanOrEqual(3000);
  expect(buildText(files['main.asm'], files).diagnostics).toEqual([]);
});
