import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { buildText } from '../../support/assemble';
import { DIRECTIVES, LABELS, MACROS, VALUES } from './as-cases';
import { buildLines, bytesOf, messagesOf, placesOf } from './support';

describe.each(Object.entries({ LABELS, VALUES, DIRECTIVES, MACROS }))('%s', (_group, cases) => {
  test.each(cases)('%s', (_title, source, bytes) => expect(bytesOf(source)).toBe(bytes));
});

describe('beyond what AS takes', () => {
  test("a macro's private label leaves the caller's dot locals in reach", () => {
    expect(bytesOf('m macro¶x: nop¶ endm¶o:¶.top: jr .done¶ m¶ jr .top¶.done:')).toBe('68 03 00 68 FB');
  });

  test('a private label wins over a global one, also ahead of its definition', () => {
    expect(bytesOf('m macro¶ db x¶x:¶ endm¶x: m')).toBe('01');
  });

  test('backslashes join a parameter to the text beside it', () => {
    expect(bytesOf('m macro n¶ db 1\\n\\0¶ endm¶ m 2')).toBe('78');
  });

  test('a label before endm marks the end of the body, and may be a parameter', () => {
    expect(bytesOf('m macro p¶ rept 1,{GLOBALSYMBOLS}¶ db 0¶p: endm¶ db p¶ endm¶ m q')).toBe('00 01');
  });

  test("a label may have a directive's name", () => {
    expect(placesOf(buildLines('charset¶ db 1'))).toEqual([]);
  });

  test('a chain of forward constants settles', () => {
    expect(bytesOf(' db p¶p equ q+1¶q equ r+1¶r equ 1')).toBe('03');
  });

  test.each([
    [' db 1,2,', '01 02', '1:8-9 trailing-comma'],
    [' db 0x10,0x20', '10 20', '1:5-9 number-syntax'],
    ['ret¶ db 1', '01', '1:1-4 syntax'],
    [' maxmode off¶ db 1', '01', '1:2-13 bad-operands'],
    [' db -2 dup (0)¶ db 1', '01', '1:5-7 value-out-of-range'],
  ])('%s gives a warning', (source, bytes, place) => {
    expect(bytesOf(source)).toBe(bytes);
    expect(placesOf(buildLines(source))).toEqual([place]);
  });
});

describe('errors', () => {
  test.each([
    [' db 1,nowhere+2', '1:7-14 undefined-symbol'],
    [' db 1,256', '1:7-10 value-out-of-range'],
    ['k equ 1¶k equ 1', '2:1-2 duplicate-symbol'],
    ['k equ 1¶k set 2', '2:1-2 duplicate-symbol'],
    [' db 2*-1', '1:7-8 syntax'],
    [' db 7%4', '1:6-8 syntax'],
    [' db $40', '1:5-8 number-syntax'],
    [' db 1,-129', '1:7-11 value-out-of-range'],
    [' db 1 2', '1:7-8 syntax'],
    [' db 1,,2', '1:7-7 syntax'],
    [' db 12ab', '1:5-9 number-syntax'],
    [' db "open', '1:5-10 syntax'],
    [' db "\\q"', '1:6-8 syntax'],
    [' db (1', '1:5-6 syntax'],
    [' db 1,?', '1:5-8 bad-operands'],
    [' dn 1,16', '1:7-9 value-out-of-range'],
    [' dt 1000000000000000000', '1:5-24 value-out-of-range'],
    [' codepage x,none', '1:13-17 undefined-symbol'],
    [' db hi(1)', '1:5-7 syntax'],
    [' if later¶ endif¶later equ 1', '1:5-10 forward-reference'],
    [' rept later¶ endm¶later equ 1', '1:7-12 forward-reference'],
    [' if 1¶ nop', '1:2-4 unbalanced-block'],
    [' endif', '1:2-7 unbalanced-block'],
    [' if 1¶ else¶ else¶ endif', '3:2-6 unbalanced-block'],
    ['m macro¶ nop', '1:3-8 unbalanced-block'],
    [' section s', '1:2-9 unbalanced-block'],
    [' section s¶x:¶ endsection¶ db x', '4:5-6 undefined-symbol'],
    ['s struct¶ nop¶ endstruct', '2:2-5 syntax'],
    [' include "none.inc"', '1:11-19 file-not-found'],
    [' cpu z80', '1:6-9 bad-operands'],
    [' org 20000000h', '1:6-15 value-out-of-range'],
    [' org 0FFFFFFh¶ dw 1', '2:2-6 address-out-of-range'],
    [' db 1,\\¶  nowhere', '2:3-10 undefined-symbol'],
    ['1x: nop', '1:1-3 syntax'],
    [' jr +', '1:5-6 undefined-symbol'],
    ['p equ q¶q equ p', '1:7-8 undefined-symbol'],
    ['k equ nowhere¶ db k', '1:7-14 undefined-symbol'],
    [' error "no"', '1:2-12 user'],
    [' if MOMPASS=1¶ error "no"¶ endif', '2:2-12 user'],
    [' fatal "stop"¶ bad', '1:2-14 user'],
  ])('%s', (source, place) => expect(placesOf(buildLines(source))).toEqual([place]));

  test('every line is checked, and the good ones are assembled', () => {
    const result = buildLines(' bad¶ db 1¶ ld a,¶ db 2');
    expect(result.diagnostics.map(({ line }) => line)).toEqual([1, 3]);
    expect(result.program.segments).toEqual([{ address: 0, bytes: Uint8Array.of(1, 2) }]);
  });

  test("a fault in a macro's argument is marked at the call", () => {
    expect(placesOf(buildLines('m macro v¶ ld a,v¶ endm¶ m 1¶ m   300'))).toEqual(['5:6-9 value-out-of-range']);
  });

  test("a fault in a macro's body is marked there once, with the call", () => {
    const result = buildLines('m macro v¶ db v,oops¶ endm¶ m 1000-999¶ m 2');
    expect(placesOf(result)).toEqual(['2:7-11 undefined-symbol']);
    expect(result.diagnostics[0].related).toMatchObject([{ line: 4, column: 2 }]);
    expect(messagesOf(result)).toContain('called at main.asm:4');
  });

  test.each([' expect 1320', ' endexpect', ' do 1.5'])('%s is said to be unsupported', (source) => {
    expect(messagesOf(buildLines(source))).toContain('not supported');
  });

  test("a message shows its text in the source's encoding", () => {
    expect(messagesOf(buildText(iconv.encode(' error "表示できません"', 'shift_jis')))).toBe('表示できません');
  });

  test('an instruction in column 1 is explained', () => {
    expect(messagesOf(buildLines('push wa'))).toContain("'push' is in column 1");
  });

  test('overwritten bytes are named, and the later ones stand', () => {
    const source = ' org 2¶ db 9¶ org 0¶ db 1,2¶ db 3,4';
    expect(bytesOf(source)).toBe('01 02 03 04');
    expect(buildLines(source).diagnostics).toMatchObject([
      { severity: 'warning', code: 'overlap', line: 5, related: [{ line: 2 }] },
    ]);
  });
});
