import { HIGH, LOW, UNKNOWN, type EdgeLog } from './edge-log';

/** The mean of some whole periods, in ticks. */
export interface Periods {
  readonly count: number;
  readonly from: number;
  readonly to: number;
  readonly period: number;
  readonly high: number;
}

/** From one rising edge to another. */
function periodsOf(log: EdgeLog, first: number, last: number): Periods | undefined {
  if (last <= first || !log.isEdgeTo(HIGH, first) || !log.isEdgeTo(HIGH, last)) return undefined;
  let high = 0;
  for (let index = first; index < last; index++) {
    if (log.level(index) === UNKNOWN) return undefined;
    if (log.level(index) === HIGH) high += log.time(index + 1) - log.time(index);
  }
  const [from, to, count] = [log.time(first), log.time(last), (last - first) / 2];
  return { count, from, to, period: (to - from) / count, high: high / count };
}

/** The index of the entry at which the signal last became high. */
export function riseAtOrBefore(log: EdgeLog, time: number): number {
  const index = log.indexAt(time);
  return log.level(index) === LOW ? index - 1 : index;
}

/** The period that a time falls in; if that has not ended, the one before. */
export function periodAt(log: EdgeLog, time: number): Periods | undefined {
  const rise = riseAtOrBefore(log, time);
  return rise + 2 < log.length ? periodsOf(log, rise, rise + 2) : periodsOf(log, rise - 2, rise);
}

export function periodsBetween(log: EdgeLog, from: number, to: number): Periods | undefined {
  let first = Math.max(riseAtOrBefore(log, from), 0);
  while (first < log.length && (log.time(first) < from || !log.isEdgeTo(HIGH, first))) first++;
  return periodsOf(log, first, riseAtOrBefore(log, to));
}

/** The time of the next edge after a time, or of the last before it. */
export function edgeBeside(log: EdgeLog, time: number, direction: 1 | -1): number | undefined {
  let index = direction > 0 ? log.indexAt(time) + 1 : log.indexAt(Math.ceil(time) - 1);
  for (; index >= 0 && index < log.length; index += direction) {
    if (log.isEdge(index)) return log.time(index);
  }
  return undefined;
}

/** Of the pulses that end between two times; Infinity if there is none. */
export function shortestPulse(log: EdgeLog, from: number, to: number): number {
  let shortest = Infinity;
  for (let index = log.indexAt(from) + 1; log.time(index) <= to; index++) {
    if (log.isEdge(index) && log.isEdge(index - 1))
      shortest = Math.min(shortest, log.time(index) - log.time(index - 1));
  }
  return shortest;
}

export function hasPulse(log: EdgeLog): boolean {
  for (let index = 2; index < log.length; index++) if (log.isEdge(index) && log.isEdge(index - 1)) return true;
  return false;
}
