import { expect, it } from 'vitest';
import { cExpressionAt, cExpressionsIn } from '../../../src/extension/debug/c-expressions';

it.each([
  ['x = a.b->‸c[i] + 1;', 'a.b->c[i]'],
  ['x = a.‸b->c[i];', 'a.b'],
  ['x = a.b->c[‸i];', 'i'],
  ['x = a.b->c[i‸];', 'a.b->c[i]'],
  ['x = grid[y][x + 1].‸cell;', 'grid[y][x + 1].cell'],
  ['return ((node_t *)p)->‸next;', '((node_t *)p)->next'],
  ['  n = 2 * ‸row[3];', 'row[3]'],
  ['  static char ‸text[8];', 'text'],
  ['  return ‸text[8];', 'text[8]'],
  ['  *‸out = 1;', 'out'],
  ['‸data[n++] = 0;', 'data'],
  ['next()->‸value;', undefined],
  ['puts("‸a"); ', undefined],
  ['x; // ‸a', undefined],
  ['‸while (1)', undefined],
])('hovers in %s over %s', (marked, expected) => {
  const line = marked.replace('‸', '');
  const span = cExpressionAt(line, marked.indexOf('‸'));
  expect(span && line.slice(span.start, span.end)).toBe(expected);
});

it('shows the longest chains inline, but no function or type', () => {
  const line = '  size_t n = clamp(ball->x, limits[i].max); /* why */';
  expect(cExpressionsIn(line).map(({ start, end }) => line.slice(start, end))).toEqual([
    'n',
    'ball->x',
    'i',
    'limits[i].max',
  ]);
});
