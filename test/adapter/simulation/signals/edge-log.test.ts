import { expect, test } from 'vitest';
import { boxesOf, outlineOf } from '../../../../adapter/dap/panels/signals/outline';
import {
  EdgeLog,
  HIGH,
  LOW,
  MAX_EDGES,
  UNKNOWN,
  type Level,
} from '../../../../adapter/simulation/signals/edges/edge-log';
import { changesOf, vcdText } from '../../../../adapter/simulation/signals/vcd';

function clock(edges: number, log = new EdgeLog()) {
  for (let edge = 0; edge < edges; edge++) log.add(10 * edge, (edge % 2) as Level);
  return log;
}

function pulse(from: number, to: number, log = new EdgeLog()) {
  log.add(0, LOW);
  log.add(from, HIGH);
  log.add(to, LOW);
  return log;
}

test('a log keeps the newest edges within its own limit and its budget', () => {
  const log = clock(2 * MAX_EDGES + 1);
  expect(log.length).toBeLessThanOrEqual(MAX_EDGES);
  expect([log.levelAt(0), log.levelAt(20 * MAX_EDGES - 1)]).toEqual([UNKNOWN, HIGH]);
  expect(clock(10_000, new EdgeLog({ edges: 1000 })).length).toBeLessThanOrEqual(1024);
});

test('a pulse of no length is dropped from a pin, and lasts one unit for a request', () => {
  const logs = [pulse(5, 5), pulse(5, 5, new EdgeLog(undefined, true))];
  const dump = { channels: ['P', 'R'], comment: '', ticksPerSecond: 1e9, from: 0, to: 9, shortestPulse: Infinity };
  const text = [...vcdText({ ...dump, changes: changesOf(logs, 0, 9) })].join('');
  expect(text.split('$enddefinitions $end')[1].trim().split('\n')).toEqual([
    '#0',
    '0a',
    '0b',
    '#5',
    '1b',
    '#6',
    '0b',
    '#9',
  ]);
});

test.each([
  [0.01, 1e-3, '1 ns'],
  [10, 1e-4, '1 us'],
  [10, 5e-7, '100 ns'],
  [1e6, 1, '1 ms'],
])('%f s with pulses of %f s have a timescale of %s', (to, shortestPulse, timescale) => {
  const [text] = vcdText({ channels: ['P'], comment: '', ticksPerSecond: 1, from: 0, to, shortestPulse, changes: [] });
  expect(text).toContain(`$timescale ${timescale} $end`);
});

test('an outline has no more stretches than pixels, and loses no lone pulse', () => {
  const log = clock(100_000);
  for (const ticksPerPixel of [1, 5, 7, 10, 1000]) {
    expect(outlineOf(log, { from: 0, to: 500 * ticksPerPixel, ticksPerPixel }).length).toBeLessThan(500);
  }
  const viewport = { from: 0, to: 2e6, ticksPerPixel: 1e4 };
  expect(outlineOf(log, viewport)).toEqual([
    [0, 'low'],
    [0, 'busy'],
    [100, 'high'],
  ]);
  expect(outlineOf(pulse(1e6, 1e6 + 1), viewport)).toEqual([
    [0, 'low'],
    [100, 'high'],
    [100, 'low'],
  ]);
});

test('words that are too narrow to read become one box', () => {
  const words = Array.from({ length: 5000 }, (_, i) => ({
    kind: 'data' as const,
    start: 10 * i,
    end: 10 * i + 9,
    readAt: 10 * i + 9,
    value: 65,
  }));
  expect(boxesOf(words, { from: 0, to: 1e5, ticksPerPixel: 100 })).toEqual([{ from: 0, to: 500, texts: [] }]);
  expect(
    boxesOf(words, { from: 15, to: 25, ticksPerPixel: 0.1 }, true).map(({ from, texts }) => [from, ...texts]),
  ).toEqual([
    [-50, 'A 41H', 'A'],
    [50, 'A 41H', 'A'],
  ]);
});
