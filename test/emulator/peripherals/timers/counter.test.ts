import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Counter, NEVER } from '../../../../emulator/peripherals/timers/counter';
import { scaled, seedOr } from '../../../support/seed';

const value = fc.integer({ min: 0, max: 15 });
const compare = fc.integer({ min: NEVER, max: 15 });
const settings = fc.record({ count: value, top: compare, mark: value, nextMark: value, clears: fc.boolean() });

test('the closed form agrees with counting tick by tick', () => {
  const property = fc.property(settings, fc.nat(100), (setting, ticks) => {
    let { count, mark } = setting;
    const tops: number[] = [];
    const marks: number[] = [];
    for (let tick = 1; tick <= ticks; tick++) {
      count = (count + 1) % 16;
      if (count === mark) marks.push(tick);
      if (count !== setting.top) continue;
      tops.push(tick);
      mark = setting.nextMark;
      if (setting.clears) count = 0;
    }
    const counter = Object.assign(new Counter(), setting, { modulus: 16 });
    expect(tops.map((_, index) => counter.ticksToTop(index + 1))).toEqual(tops);
    expect(marks.map((_, index) => counter.ticksToMark(index + 1))).toEqual(marks);
    expect(counter.ticksToMark(marks.length + 1)).toBeGreaterThan(ticks);
    counter.advance(ticks);
    expect(counter).toMatchObject({ count, mark, tops: tops.length, marks: marks.length });
  });
  fc.assert(property, { numRuns: scaled(1000), seed: seedOr(1) });
});
