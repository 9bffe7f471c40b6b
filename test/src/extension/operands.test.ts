import { expect, it } from 'vitest';
import { shownOperands, sizedExpression } from '../../../src/extension/debug/operands';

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
])('shows beside %j', (line, expressions) => {
  expect(shownOperands(line).map((operand) => sizedExpression(line, operand))).toEqual(expressions);
});
