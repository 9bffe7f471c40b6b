import { expect, it } from 'vitest';
import { expressionAt } from '../../../src/extension/debug/expression-at';

it.each([
  ['\tld\ta,(X|IX+4)', '(XIX+4)'],
  ['\tld\t(TA01|MOD),81h', '(TA01MOD)'],
  ['\tld\ta,(xix+(2*|N))', '(xix+(2*N))'],
  ['\tld\ta,(XI|X+)', 'XIX'],
  ['\tld\t(-X|DE),a', 'XDE'],
  ["\tld\tX|WA',XBC ; it's a bank", "XWA'"],
  ["\tex\tF,|F'", "F'"],
  ['\tld\ta,1<<TA01RUN.TA0|RUN', 'TA01RUN.TA0RUN'],
  ['\tld\tbc,(la|st-first)/2', 'last'],
  ['lo|op:\tjr\tloop', 'loop'],
  ['\tl|d\ta,b', undefined],
  ['\tld\ta,0F|Fh', undefined],
  ['\tdb\t"X|WA",0', undefined],
  ['\tnop\t; X|WA', undefined],
  ['\t; @assert X|WA == 1', 'XWA'],
])('in %j the debug hover shows %s', (marked, expected) => {
  const line = marked.replace('|', '');
  const found = expressionAt(line, marked.indexOf('|'));
  expect(found?.text).toBe(expected);
  expect(found && line.slice(found.start, found.end)).toBe(expected);
});
