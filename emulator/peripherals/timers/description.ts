import { formatHz, formatSeconds } from '../../../base/units';
import { SLOW_CLOCK_HZ } from '../../time/clocks';
import type { Counter } from './counter';
import type { CounterInput, TmraSetup } from './tmra-registers';

/** "every 1.00 ms", or, where a pin is the clock and `tickSeconds` is 0, "every 5 edges of TA0IN". */
export function every(ticks: number, tickSeconds: number, pin: string): string {
  if (ticks === Infinity) return 'never';
  return tickSeconds ? `every ${formatSeconds(ticks * tickSeconds)}` : `every ${ticks} edges of ${pin}`;
}

/** "31.25 kHz, first phase 25%". */
export function pulseShape({ period, nextMark }: Counter, tickSeconds: number): string {
  const rate = tickSeconds ? formatHz(1 / (period * tickSeconds)) : `${period} counts`;
  return `${rate}, first phase ${Math.round((100 * Math.min(nextMark, period)) / period)}%`;
}

export function describeTmra(first: number, setup: TmraSetup, even: Counter, odd: Counter, systemHz: number): string[] {
  const { mode, joined } = setup;
  const secondsOf = (source: CounterInput) => {
    return typeof source === 'number' ? source / systemHz : source === 'fs' ? 1 / SLOW_CLOCK_HZ : 0;
  };
  const match = (timer: number, ticks: number, source: CounterInput) => {
    return `INTTA${timer} ${every(ticks, secondsOf(source), `TA${first}IN`)}`;
  };
  const lines: string[] = [];
  if (setup.even !== 0) {
    const shaped = (mode === 'PPG' || mode === 'PWM') && even.period < Infinity;
    const kind = shaped ? `${mode} at ${pulseShape(even, secondsOf(setup.even))}` : mode;
    const name = joined ? `TMRA${first}${first + 1}` : `TMRA${first}`;
    lines.push(`${name}: ${kind}, ${match(joined ? first + 1 : first, even.period, setup.even)}`);
  }
  const chained = setup.odd === 'match';
  const source = chained ? setup.even : setup.odd;
  if (source !== 0) {
    lines.push(`TMRA${first + 1}: 8-bit, ${match(first + 1, odd.period * (chained ? even.period : 1), source)}`);
  }
  return lines;
}
