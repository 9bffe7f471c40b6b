import { describe, expect, test } from 'vitest';
import { detectDialect } from '../../../toolchain/expressions/dialect';
import { buildLines, bytesOf, lines, messagesOf, placesOf } from './support';

/** In a relocatable section, which goes to 3000H. */
const HEAD = '$MAXIMUM¶ module demo¶text section code large align=1,1¶';

test.each([
  ['numbers', ' db 200,0xB1,0B1h,010,0y1010,0b11', 'C8 B1 B1 08 0A 03'],
  ["C's operators", ' db 1+1<<2,6&3+1,2^3,7%4,2*-1,~0x80,1|2^3&1', '08 04 01 03 FE 7F 03'],
  ['32-bit values', ' dl 1<<31<<1,0xFFFFFFFF+2¶ db 0xFFFFFFFF', '00 00 00 00 01 00 00 00 FF'],
  ["C's escapes", ' db "\\65\\x41\\n\\0"', '35 41 0A 00'],
  ['case in names', 'Foo equ 1¶foo EQU 2¶ DB Foo,foo', '01 02'],
  ['dotted names are ordinary', 'a1:¶._x: db 1¶b1: dw ._x', '01 00 30'],
  ['labels without a colon', ' tab db 1¶loop nop¶bare¶ dw tab,loop,bare', '01 00 00 30 01 30 02 30'],
  ['instructions and directives in column 1', 'nop¶public here¶here: ret', '00 0E'],
  ['data sizes', ' dw 1¶ dp 2¶ dl 3¶ dd 4', '01 00 02 00 00 03 00 00 00 04 00 00 00'],
  [
    'space and fills',
    ' dfb 2,7¶ dsb 1¶ dsw 1¶ dfw 1,8¶ dsl 1¶ dfd 1,9',
    '07 07 FF FF FF 08 00 FF FF FF FF 09 00 00 00',
  ],
  ['align and org count from the section', ' db 1¶ align 2¶ db 2¶ org 4¶ db 3', '01 FF 02 FF 03'],
  ['small loads into plain byte registers', ' ld a,0¶ ld wa,0¶ ld ra3,0', '21 00 D8 A8 C7 30 A8'],
  [
    'suffixes on any mnemonic',
    ' ldcl dmas0,xwa¶ ldal xix,xsp+4¶ extsw wa¶ setb 1,(0x20)¶ call xhl',
    'E8 2E 00 BF 04 34 D8 13 F0 20 B9 B3 E8',
  ],
  ['a written zero displacement stays', ' ld a,(xhl+0)¶ ld a,(xhl)', '8B 00 21 83 21'],
  ['a relocatable address has 24 bits', 'here: ld a,(here)¶ jp here', 'C2 00 30 00 21 1B 00 30 00'],
  ['a difference within a section is a constant', 'p: ld bc,q-p¶q:', 'D9 AA'],
  [
    'J and CAL within the section',
    'p: j nz,p¶ j q¶ cal p¶ dsb 200¶q: j p',
    `6E FE 78 CB 00 1E F8 FF ${'FF '.repeat(200)}78 2D FF`,
  ],
  [
    'J and CAL elsewhere',
    ' j p¶ cal p¶ j z,p¶more section code large¶p: ret',
    '1B 0D 30 00 1D 0D 30 00 F2 0D 30 00 D6 0E',
  ],
  ['a section continues', ' db 1¶c section romdata¶ db 2¶text section code¶ db 3', '01 03 02'],
  ['sizeof and startof', ' dw sizeof(tab),startof(tab)¶tab section romdata¶ db 1,2', '02 00 04 30 01 02'],
  ["the compiler's debug lines", ' file "a.c"¶ line "",12,1,0¶ symbol_n "x",1¶ nop¶ end¶ ignored', '00'],
])('%s', (_title, source, bytes) => expect(bytesOf(HEAD + source)).toBe(bytes));

test('an absolute section knows its addresses', () => {
  const source = ' $maximum¶vec section code abs=0x100¶p: ld a,(p)¶ org 0x106¶ j 0x100';
  expect(buildLines(source).program.segments[0].address).toBe(0x100);
  expect(bytesOf(source)).toBe('C1 00 01 21 FF FF 68 F8');
});

test('data before any section is placed like code', () => {
  expect(buildLines(' $maximum¶ dw $¶ nop').program.segments).toEqual([
    { address: 0x3000, bytes: Uint8Array.of(0, 0x30, 0) },
  ]);
});

test.each(['m ?macro a,b', ' ?endm', '?repeat 3'])('%s is said to be unsupported', (source) => {
  expect(messagesOf(buildLines(HEAD + source))).toContain('not supported');
});

test('a medium section has 16-bit addresses', () => {
  expect(bytesOf(`${HEAD} ld a,(flag)¶vars section data medium¶ dsb 2¶flag dsb 1`)).toBe('C1 02 20 21');
});

describe('the preprocessor', () => {
  test.each([
    ['comments', '/* one¶ two */ db 1 /* x */,2 // three¶ db "/*" ; /* no¶ db 3', '01 02 2F 2A 03'],
    ['defines', '#define A_1 B+1¶#define B 2¶ db A_1,B,"B"', '03 02 42'],
    [
      'defines with parameters',
      '#define HI(x) ((x)>>8)¶#define JOIN(a,b) a##b¶#define S(x) #x¶ db HI(0x1234)+1,JOIN(1,2),S(a)',
      '13 0C 61',
    ],
    ['a define that names itself', 'k equ 1¶#define k k+1¶ db k', '02'],
    ['a define renames labels', '#define go _go¶go: dw _go', '00 30'],
    [
      'conditions',
      '#define N 2¶#if N > 1 && defined(N) && !UNSET¶ db 1¶#elif 1¶ db 2¶#else¶ db 3¶#endif¶# ifndef N¶ db 4¶# endif',
      '01',
    ],
    ['a continued define', '#define L 1,\\¶ 2¶ db L', '01 02'],
  ])('%s', (_title, source, bytes) => expect(bytesOf(HEAD + source)).toBe(bytes));

  test("includes, and the build's defines", () => {
    const source = `${HEAD}#include "a.h"¶ $include "GFX\\tiles.inc"¶#ifdef DEBUG¶ db DEBUG¶#endif`;
    const files = { 'a.h': '#define ONE 1\n', 'gfx/Tiles.INC': ' db ONE\n' };
    expect(bytesOf(source, files, { defines: { DEBUG: '0x10' } })).toBe('01 10');
  });
});

test.each([
  ['Foo equ 1¶ db foo', '5:5-8 undefined-symbol'],
  [' public none', '4:9-13 undefined-symbol'],
  ['s section rom', '4:11-14 bad-operands'],
  [' org 4¶ org 2', '5:6-7 bad-value'],
  ['#error stop', '4:1-12 user'],
  ['#define A B¶#define B A¶ db A', '6:2-6 limit'],
  ['?macro m', '4:1-7 unknown-mnemonic'],
])('%s is an error', (source, place) => expect(placesOf(buildLines(HEAD + source))).toEqual([place]));

test.each([
  ['\t$Maximum', 'asm900'],
  ['extern large f', 'asm900'],
  ['f_code section code large', 'asm900'],
  ['#include "a.h"', 'asm900'],
  [' section util¶ public x', 'as'],
  ['extern equ 1', 'as'],
  ['; $MAXIMUM¶ org 0', 'as'],
  [' cpu 93C141¶extern nop', 'as'],
])('%s is detected as %s', (source, dialect) => expect(detectDialect(lines(source))).toBe(dialect));

test('the dialect can be given', () => {
  expect(bytesOf(' ld a,0', {}, { dialect: 'asm900' })).toBe('21 00');
});
