import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LineMap } from '../../base/line-map';
import { scaled, seedOr } from '../support/seed';

const text = (letters: string) => [...letters].join('\n');

it.each([
  ['xyzabcd', [4, 5, 6, 7]],
  ['acd', [1, undefined, 2, 3]],
  ['aXcd', [1, 2, 3, 4]],
  ['xaXYcdz', [2, undefined, 5, 6]],
])('follows the lines a, b, c and d into %s', (edited, lines) => {
  const map = new LineMap(text('abcd'), text(edited));
  expect([1, 2, 3, 4].map((line) => map.after(line))).toEqual(lines);
});

it('takes other blanks, line ends and encodings for no change', () => {
  expect(new LineMap('a: nop ; 開始\r\n ret', 'a:\tnop\t; \ufffd\ufffd\n\tret').isUnchanged).toBe(true);
});

it('keeps the order of lines, and gives the same pairs in both directions', () => {
  const letters = fc.stringMatching(/^[a-d]{1,12}$/);
  const holds = (before: string, after: string) => {
    const map = new LineMap(text(before), text(after));
    const pairs = [...before].flatMap((_, i) => (map.after(i + 1) ? [[i + 1, map.after(i + 1)!]] : []));
    for (const [index, [from, to]] of pairs.entries()) {
      expect(map.before(to)).toBe(from);
      expect(to).toBeGreaterThan(pairs[index - 1]?.[1] ?? 0);
      expect(to).toBeLessThanOrEqual(after.length);
    }
  };
  fc.assert(fc.property(letters, letters, holds), { seed: seedOr(1), numRuns: scaled(200) });
});
