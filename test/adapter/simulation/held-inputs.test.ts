import { expect, it } from 'vitest';
import { HeldInputs } from '../../../adapter/simulation/session/held-inputs';
import { TestSession } from '../../support/session';

/** Gives the inputs as the machine gets them, each with its time in milliseconds. */
function start() {
  const session = new TestSession(' org 3000h\nspin: jr spin');
  const held = new HeldInputs(session);
  const seen: [string, number][] = [];
  const input = session.input.bind(session);
  const ms = () => 1000 * session.machine.chip.scheduler.seconds;
  session.input = (given) => {
    seen.push([`${given.key ?? given.x ?? 'pen'} ${given.down ? 'down' : 'up'}`, ms()]);
    input(given);
  };
  const key = (key: string) => held.press(key, { kind: 'key', key, down: true }, { kind: 'key', key, down: false });
  const pen = (x: number) =>
    held.press('pen', { kind: 'touch', down: true, x, y: 0.5 }, { kind: 'touch', down: false });
  const run = async (total: number) => {
    for (const end = ms() + total; ms() < end;) await session.run({ untilSeconds: (ms() + 5) / 1000 });
  };
  const gaps = () => seen.slice(1).map(([, at], index) => at - seen[index][1]);
  return { session, held, key, pen, run, gaps, order: () => seen.map(([what]) => what) };
}

it('makes two clicks while paused two presses, with time between them', async () => {
  const { held, key, run, gaps, order } = start();
  for (const label of ['1', '#', '#']) {
    key(label);
    held.letGo(label);
  }
  await run(400);
  expect(order()).toEqual(['1 down', '1 up', '# down', '# up', '# down', '# up']);
  expect(Math.min(...gaps())).toBeGreaterThanOrEqual(49.99);
});

it('keeps keys that are held together a chord', () => {
  const { key, order } = start();
  key('1');
  key('#');
  expect(order()).toEqual(['1 down', '# down']);
});

it('lifts the pen between two quick strokes, and shows each point of the second', async () => {
  const { held, pen, run, gaps, order } = start();
  for (const stroke of [[0.1], [0.5, 0.6, 0.7]]) {
    stroke.forEach(pen);
    held.letGo('pen');
  }
  await run(400);
  expect(order()).toEqual(['0.1 down', 'pen up', '0.5 down', '0.6 down', '0.7 down', 'pen up']);
  expect(gaps()[1]).toBeGreaterThanOrEqual(49.99);
  expect(Math.min(...gaps())).toBeGreaterThanOrEqual(9.99);
});

it('drops the future only for a new press, and then leaves no old key down', async () => {
  const { session, held, key, run, order } = start();
  key('1');
  await run(60);
  await session.steps('back', 1);
  held.letGo('1');
  expect([order(), session.timeline.isInPast]).toEqual([['1 down'], true]);
  key('2');
  expect(order()).toEqual(['1 down', '1 up', '2 down']);
});
