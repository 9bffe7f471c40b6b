import { grouped } from '../../../base/numbers';
import { runAfter } from '../../../host/timers';
import type { Adapter } from './adapter';

/** A burst of up to `lines` is shown whole. After it, lines are let through at the rate. */
const ALLOWANCE = { lines: 5000, linesPerSecond: 200 };
const SUMMARY_MS = 1000;

/** Prints the lines of logpoints, or of parts. One in a hot loop would flood the editor, so past an allowance they are only counted. */
export function limitedLog(adapter: Adapter, source = 'logpoints'): (text: string) => void {
  let allowed = ALLOWANCE.lines;
  let refilledAt = performance.now();
  let leftOut = 0;
  let last = '';

  const summarise = () => {
    if (leftOut > 1) adapter.print(`(${grouped(leftOut - 1)} lines of ${source} are left out: they come too fast)\n`);
    if (leftOut > 0) adapter.print(`${last}\n`);
    leftOut = 0;
  };
  adapter.launched.on(({ session }) => session.sliced.on(() => session.isRunning || summarise()));

  return (text) => {
    const now = performance.now();
    if (now - refilledAt >= SUMMARY_MS) {
      allowed = Math.min(ALLOWANCE.lines, allowed + (ALLOWANCE.linesPerSecond * (now - refilledAt)) / 1000);
      refilledAt = now;
      summarise();
    }
    if (allowed >= 1) {
      allowed--;
      return adapter.print(`${text}\n`);
    }
    if (leftOut++ === 0) runAfter(SUMMARY_MS, summarise);
    last = text;
  };
}
