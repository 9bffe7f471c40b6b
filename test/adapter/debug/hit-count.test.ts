import { expect, it } from 'vitest';
import { HitCount } from '../../../adapter/debug/breakpoints/hit-count';

const HITS = 1_200_000;

function counted(condition: string) {
  const target = { states: 0 };
  const logged: string[] = [];
  const count = new HitCount({ target }, condition, (text) => logged.push(text));
  const passesAt = (hit: number) => ((target.states = 10 * hit), count.passes());
  for (let hit = 1; hit <= HITS; hit++) passesAt(hit);
  return { count, passesAt, logged };
}

it.each([
  ['1200000', [HITS]],
  ['50000', [50_000]],
  ['< 3', [1, 2]],
  ['% 400000', [400_000, 800_000, HITS]],
])('passes the same hits of "%s" in a replay, however many there were', (condition, expected) => {
  const { passesAt } = counted(condition);
  const passed = [];
  for (let hit = 1; hit <= HITS; hit++) if (passesAt(hit)) passed.push(hit);
  expect(passed).toEqual(expected);
});

it('says so when the past is changed where the count is not kept', () => {
  const { count, passesAt, logged } = counted('2');
  count.forgetAfter(1005);
  expect([passesAt(101), passesAt(102)]).toEqual([false, true]);
  expect(logged).toEqual([expect.stringContaining('starts again')]);
});
