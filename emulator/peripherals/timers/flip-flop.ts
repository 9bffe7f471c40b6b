import type { Field } from '../../bus/sfr/field';
import type { SteadyWave } from '../../pins/signal';
import type { Counter } from './counter';

const [INVERT, SET, CLEAR, NO_CHANGE] = [0, 1, 2, 3];

/** Carries out the command just written to a flip-flop's control field, which then reads as "no change". */
export function commandedLevel(control: Field, level: boolean): boolean {
  const command = control.value;
  control.value = NO_CHANGE;
  return command === INVERT ? !level : command === SET || (command !== CLEAR && level);
}

/** The output of a flip-flop, now at `level`, that a counter inverts at its top and, with `atMark`, at its mark. */
export function waveOf(counter: Counter, atMark: boolean, level: boolean, tickSeconds: number): SteadyWave | undefined {
  const { count, mark, period, clears } = counter;
  const seconds = period * tickSeconds;
  if (!(seconds > 0 && seconds < Infinity)) return undefined;
  if (!atMark) return { seconds: 2 * seconds, high: 0.5 };
  if (!clears || mark <= 0 || mark >= period || count >= period) return undefined;
  const startsHigh = count < mark ? level : !level;
  return { seconds, high: startsHigh ? mark / period : 1 - mark / period };
}

export function afterInversions(level: boolean, inversions: number): boolean {
  return level !== (inversions % 2 === 1);
}
