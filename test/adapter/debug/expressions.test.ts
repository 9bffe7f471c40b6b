import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatParts, formatValue } from '../../../adapter/debug/expressions/format';
import { ExpressionError } from '../../../adapter/debug/expressions/parse';
import { scaled, seedOr } from '../../support/seed';
import { TestSession } from '../../support/session';
import { CALLS } from '../firmware';

function prepared() {
  const session = new TestSession(CALLS);
  const values = {
    XWA: 0x12345678,
    XIX: 0x2003,
    XBC2: 0xfffffffe,
    C: 0xfe,
    F: 0x41,
    "F'": 0x80,
    DMAC3: 9,
    TA01MOD: 0x81,
  };
  for (const [name, value] of Object.entries(values)) session.set(name, value);
  session.input({ kind: 'memory', address: 0x2000, bytes: [7, 0x34, 0x12, 1, 2, 3, 4, 5, 6] });
  return session;
}

describe('expressions', () => {
  const session = prepared();

  it.each(
    Object.entries({
      xwa: 0x12345678,
      QWA: 0x1234,
      A: 0x78,
      RW0: 0x56,
      XBC2: 0xfffffffe,
      "F'": 0x80,
      'F`': 0x80,
      DMAC3: 9,
      PC: 0x3000,
      $: 0x3000,
      SR: 0xf841,
      'F.Z + 2*CF + 4*S': 3,
      'SR.IFF': 7,
      $states: 0,
      count: 0x2000,
      LIMIT: 10,
      'inner.spin - inner': 2,
      '(count)': 7,
      '(total)': 0x1234,
      'byte(total)': 0x34,
      '(table+2)': 0x0403,
      '(2001h)': 0x34,
      '(2000h+1)': 0x34,
      '(2001h:16)': 0x34,
      '(XIX)': 1,
      '(xix+)': 1,
      '(-xix)': 0x12,
      '(XIX+4)': 5,
      'word(XIX - 2)': 0x1234,
      'long(XIX)': 0x04030201,
      '(XIX+C)': 0x34,
      'byte(table + (count) - 6)': 2,
      TA01MOD: 0x81,
      '(TA01MOD)': 0x81,
      'ta01mod.ta01m': 2,
      '(1+2)*3': 9,
      '(A+1)*2': 0xf2,
      '[LIMIT+1]*2': 22,
      '((count) & 3) << 4': 0x30,
      'A & 8 == 8': 1,
      "(count) > 6 && !(A <> 'x')": 1,
      '0 || 101b == 0b101': 1,
      'signed(C) / 2': -1,
      '~0': 0xffffffff,
      '$10 % 7': 2,
    }),
  )('%s is %d', (text, value) => expect(session.value(text)).toBe(value));

  it('takes (PC) and (PL) for ports', () => {
    expect(['(PC)', '(PL)', 'PC'].map((text) => session.compile(text).sfr?.name)).toEqual(['PC', 'PL', undefined]);
  });

  it("lets a program's own name win over an SFR's", () => {
    expect(new TestSession('P1 equ 77\n org 3000h\n nop').value('P1')).toBe(77);
  });

  it('lists what it reads', () => {
    expect(formatParts(session.compile('A == LIMIT || (count) > 9'))).toBe('A = 0x78 (120), (count) = 0x07');
  });

  it('is compiled once and follows the machine', () => {
    const own = prepared();
    const { get } = own.compile('(XIX+1)');
    own.set('XIX', 0x2000);
    expect(get()).toBe(0x34);
  });

  it('sets a field or a flag and leaves the rest', () => {
    const own = prepared();
    own.set('TA01MOD.TA01M', 1);
    own.set('F.C', 0);
    own.set('W', -1);
    expect(['TA01MOD', 'F', 'XWA'].map((text) => own.value(text))).toEqual([0x41, 0x40, 0x1234ff78]);
    expect(() => own.set('A', 256)).toThrow('256 does not fit in the 8 bits of A');
    expect(() => own.set('LIMIT', 1)).toThrow('not a register or a place in memory');
  });

  it.each([
    ['', 'expected a value at the end'],
    ['cuont', "'cuont' is not a register, symbol or SFR"],
    ['buffe', "did you mean 'buffer'?"],
    ['TA01MOD.X', 'the fields of TA01MOD are'],
    ['(XIX', "expected ')' at the end"],
    ['1 2', "expected an operator before '2'"],
    ['12g', "'12g' is not a number"],
    ['1/0', 'division by zero'],
    ['quad(1)', 'not one of byte, word, long and signed'],
    ['('.repeat(100), 'nested more than 64 deep'],
    ['1+'.repeat(2000), 'longer than 2000 characters'],
  ])('refuses %.20s', (text, message) => expect(() => session.value(text)).toThrow(message));

  it('gives a number or its own error for any text', () => {
    const words =
      "( ) [ ] + - * / % << & ! ~ == : 16 0 XIX A F' count PC TA01MOD . $ word signed ' constructor __proto__";
    const soup = fc.array(fc.constantFrom(...words.split(' '), ' '), { maxLength: 12 }).map((list) => list.join(''));
    fc.assert(
      fc.property(fc.oneof(soup, fc.string()), (text) => {
        try {
          return typeof session.value(text) === 'number';
        } catch (error) {
          return error instanceof ExpressionError;
        }
      }),
      { seed: seedOr(1), numRuns: scaled(3000) },
    );
  });

  it('formats to the width', () => {
    expect([
      formatValue(5, 16),
      formatValue(5, 8, 'binary'),
      formatValue(-1, undefined),
      formatValue(2 ** 33, undefined),
    ]).toEqual(['0x0005', '0b0000_0101', '0xFFFFFFFF', '0x200000000']);
  });
});
