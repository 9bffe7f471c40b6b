import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatLines } from '../../../src/language-server/text/format-lines';
import { build } from '../../../toolchain/build/build';
import { editing } from '../../support/language-client';
import { memoryFiles } from '../../support/memory-files';
import { seedOr } from '../../support/seed';

const SPACES = { tabSize: 8, insertSpaces: true };

describe('formatting', () => {
  it('lines up the columns', () => {
    const lines = ['A_LONG_NAME equ 1', ' B2 equ 2 ;two', '', '  go:ld a, 1   ', ' ret;out', '   ; aside'];
    expect(formatLines(lines, 'as', SPACES)).toEqual([
      'A_LONG_NAME     equ     1',
      'B2              equ     2               ;two',
      '',
      'go:     ld      a, 1',
      '        ret                             ;out',
      '   ; aside',
    ]);
    expect(formatLines([' ld a,1 ;x'], 'as', { tabSize: 4, insertSpaces: false })).toEqual([
      '\t\tld\t\ta,1\t\t\t\t\t\t;x',
    ]);
  });

  it('leaves a word in column 1 there in AS only, where it is a label', () => {
    expect(formatLines(['nop'], 'as', SPACES)).toEqual(['nop']);
    expect(formatLines(['nop'], 'asm900', SPACES)).toEqual(['        nop']);
  });

  it('edits only the lines of a range, whatever the line ends', async () => {
    const client = await editing(' nop\r\n nop\r nop\n');
    const range = { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } };
    expect(await client.ask('rangeFormatting', 'main.asm', { range, options: SPACES })).toEqual([
      { range: { start: { line: 1, character: 0 }, end: { line: 1, character: 4 } }, newText: '        nop' },
    ]);
  });

  it.each([
    [
      'as',
      ['q macro p,r', ' db "p r"', ' endm', '#define TWICE(x) x,x'],
      ['q a  b, c', 'db TWICE(2)', 'n:=3', 'db 1,\\\n 2', 'jr $', 'x@ equ 1', 'l@ nop'],
    ],
    [
      'asm900',
      ['$maximum', 'f section code abs=0x3000'],
      ['db 1 /* a  ; b */', '/* a\n nop\n */', 'x@ equ 1', 'l@ db 1'],
    ],
  ])('never changes the bytes of %s source, and settles at once', (dialect, head, own) => {
    const blank = fc.constantFrom('', ' ', '\t', '   ', ' \t');
    const statement = fc.constantFrom(
      ...own,
      '',
      'nop',
      'ld  a , 1',
      'ld(xix),a',
      'db "a ; b  ",  \'x\'',
      "ex f,f'",
      'dw $',
    );
    const line = fc.tuple(
      fc.constantFrom('', '', 'k@:', ' k@ :', 'k@::'),
      blank,
      statement,
      blank,
      fc.constantFrom('', ';c', '; c \\', '; c \\ '),
    );
    const outcomeOf = (lines) => {
      const { program, diagnostics } = build(
        { sources: ['/a.asm'], dialect },
        memoryFiles({ '/a.asm': lines.join('\n') }),
      );
      return [program.segments, diagnostics.map(({ line, code }) => [line, code])];
    };
    let withBytes = 0;
    fc.assert(
      fc.property(fc.array(line, { minLength: 1, maxLength: 8 }), fc.boolean(), (parts, insertSpaces) => {
        const lines = [...head, ...parts.flatMap((each, i) => each.join('').replaceAll('@', `${i}`).split('\n'))];
        const formatted = formatLines(lines, dialect, { tabSize: 4, insertSpaces });
        const before = outcomeOf(lines);
        if (before[0].length > 0) withBytes++;
        expect(outcomeOf(formatted)).toEqual(before);
        expect(formatLines(formatted, dialect, { tabSize: 4, insertSpaces })).toEqual(formatted);
      }),
      { seed: seedOr(900), numRuns: Number(process.env.FUZZ_RUNS ?? 120) },
    );
    expect(withBytes).toBeGreaterThan(60);
  });
});
