import { expect, it } from 'vitest';
import { CONDITIONS } from '../../../chip/isa/registers';
import { conditionHolds } from '../../../emulator/cpu/flags';
import { expressionAt } from '../../../src/extension/debug/expression-at';
import { shownOperands, sizedExpression } from '../../../src/extension/debug/operands';
import { TestSession } from '../../support/session';

it.each([
  ['\tld\txwa,(xix+4)\t; hl', ['xwa', 'long(xix+4)']],
  ['next:\tld\ta,(xhl+)', ['a', 'xhl']],
  ['\tld\t(-xsp),bc', ['xsp', 'bc']],
  ['\tincw\t1,(xix)', ['word(xix)']],
  ['\tmul\twa,(xix)', ['wa', '(xix)']],
  ['\tld\t(count),LIMIT', ['(count)']],
  ['\tld\tb,(1+2)*3', ['b']],
  ['\tjr\tc,next', []],
  ['; ld a,b', []],
  ['\tld\twa,(5000h)', ['wa', 'word(5000h)']],
  ['\tld\t(total),xbc', ['long(total)', 'xbc']],
  ['\tld\ta,(total)', ['a', 'byte(total)']],
  ['\tpushw\t(5000h:16)', ['word(5000h:16)']],
  ['\tdiv\txwa,(5000h)', ['xwa', 'word(5000h)']],
])('shows beside %j', (line, expressions) => {
  expect(shownOperands(line).map((operand) => sizedExpression(line, operand))).toEqual(expressions);
});

const hovered = (marked: string) => {
  const line = marked.replace('|', '');
  return sizedExpression(line, expressionAt(line, marked.indexOf('|'))!);
};

it.each([
  ['\tjr\t|c,next', 'F.C'],
  ['\tret\t|c', 'F.C'],
  ['\tscc\tc,|c', 'c'],
  ['\tdjnz\t|c,next', 'c'],
  ['\tjp\t|z', 'z'],
  ['\tlda\txhl,(|xix+4)', '[xix+4]'],
])('evaluates %j as %s', (marked, expression) => expect(hovered(marked)).toBe(expression));

it('gives each condition the value by which the CPU jumps', () => {
  const session = new TestSession(' org 3000h\n nop');
  for (const flags of [0x00, 0x01, 0x04, 0x40, 0x41, 0x80, 0x84, 0xc0, 0xc5]) {
    session.set('F', flags);
    const shown = CONDITIONS.map(([name]) => session.value(hovered(`\tjr\t|${name},next`)));
    expect(shown).toEqual(CONDITIONS.map((_, code) => Number(conditionHolds(code, flags))));
  }
});
