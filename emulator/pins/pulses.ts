import type { Clock } from '../time/clock';
import { followEdges, type WaveformHost } from './waveform';

/** A level, and the later cycle at which to look again: Infinity if it stays. */
export interface Stretch {
  readonly level: boolean;
  readonly until: number;
}

export const LOW: Stretch = { level: false, until: Infinity };

/** A train of pulses, one of which rises at cycle `start`. */
export function pulseTrain(cycle: number, start: number, width: number, period: number): Stretch {
  const phase = (((cycle - start) % period) + period) % period;
  const level = phase < width;
  return { level, until: cycle - phase + (level ? Math.min(width, period) : period) };
}

export function inverted({ level, until }: Stretch, invert = true): Stretch {
  return { level: level !== invert, until };
}

/** High where both are. */
export function gated(wave: Stretch, gate: Stretch): Stretch {
  return gate.level ? { level: wave.level, until: Math.min(wave.until, gate.until) } : gate;
}

/**
 * Makes a signal a function of a clock's cycle count, with edges only while it is observed.
 * Call the function returned after anything that the waveform depends on has changed.
 */
export function driveWaveform(
  chip: WaveformHost,
  name: string,
  clock: Clock,
  at: (cycle: number) => Stretch,
): () => void {
  const signal = chip.signals.get(name).computed(() => at(clock.now).level);
  return followEdges(chip, signal, clock, (now) => at(now).until);
}
