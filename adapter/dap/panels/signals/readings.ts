import { formatHz } from '../../../../base/units';
import { formatDuration, formatTime } from '../../../../protocol/signal-time';
import type { Reading, SignalsFrame, SignalView } from '../../../../protocol/signals';
import type { EdgeLog } from '../../../simulation/signals/edges/edge-log';
import { periodAt, periodsBetween } from '../../../simulation/signals/edges/measure';

type Cursors = Pick<SignalView, 'a' | 'b'>;

export function cursorReadings({ a, b }: Cursors): Reading[] {
  const places = Object.entries({ A: a, B: b }).flatMap(([label, time]) =>
    time === undefined ? [] : { label, value: formatTime(time) },
  );
  if (a === undefined || b === undefined || a === b) return places;
  const distance = Math.abs(b - a);
  return [...places, { label: 'Δ', value: formatDuration(distance) }, { label: '1/Δ', value: formatHz(1 / distance) }];
}

/** The whole periods between the cursors; failing that, the period at a cursor, or the last one before `latest`. */
export function measure(
  [log, handler]: readonly EdgeLog[],
  { a, b }: Cursors,
  latest: number,
  ticksPerSecond: number,
): Pick<SignalsFrame, 'readings' | 'measured'> {
  const cursors = [a, b].flatMap((time) => (time === undefined ? [] : Math.round(time * ticksPerSecond)));
  const periodsIn = (one: EdgeLog) =>
    (cursors.length === 2 ? periodsBetween(one, Math.min(...cursors), Math.max(...cursors)) : undefined) ??
    periodAt(one, cursors.at(0) ?? latest);
  const periods = periodsIn(log);
  if (!periods) return { readings: [] };
  const duration = (ticks: number) => formatDuration(ticks / ticksPerSecond);
  const percent = (share: number) => `${Number((100 * share).toFixed(2))}%`;
  const { period, high, count, from, to } = periods;
  const served = handler && periodsIn(handler);
  const values = {
    Period: duration(period),
    Frequency: formatHz(ticksPerSecond / period),
    ...(handler
      ? {
          Pending: duration(high),
          'In handler': served && `${duration(served.high)} (${percent(served.high / served.period)})`,
        }
      : { Duty: percent(high / period), High: duration(high), Low: duration(period - high) }),
    'Mean of': count > 1 ? `${count} periods` : undefined,
  };
  return {
    readings: Object.entries(values).flatMap(([label, value]) => (value ? { label, value } : [])),
    measured: [from / ticksPerSecond, to / ticksPerSecond],
  };
}
