import type { Unsubscribe } from '../../../base/emitter';
import type { Pin } from '../../pins/pin';
import type { PartContext } from '../common/part';

/** What repeats faster than this looks steady. */
const FLICKER_SECONDS = 0.02;

export interface BrightnessMeter {
  /** The part of the time since the last reading for which the light was lit, from 0 to 1. */
  read(): number;
  dispose(): void;
}

/** For a panel; it changes no state. A timer's fast PWM is worked out, not followed edge by edge. */
export function meterBrightness(pin: Pin, activeLow: boolean, { chip, peripherals }: PartContext): BrightnessMeter {
  const { scheduler, signals } = chip;
  let stopProbe: Unsubscribe | undefined;
  let [from, lastEdge, litTicks, lit] = [0, 0, 0, false];
  const steadyBrightness = () => {
    const wave = peripherals.ports.sourceOf(pin.name)?.steadyWave();
    if (!wave || wave.seconds > FLICKER_SECONDS) return undefined;
    return activeLow ? 1 - wave.high : wave.high;
  };
  const count = () => {
    if (lit) litTicks += scheduler.now - lastEdge;
    lastEdge = scheduler.now;
    lit = pin.level !== activeLow;
  };
  const restart = () => {
    count();
    from = scheduler.now;
    litTicks = 0;
  };
  const read = () => {
    const steady = steadyBrightness();
    count();
    const measured = stopProbe && scheduler.now > from ? litTicks / (scheduler.now - from) : Number(lit);
    restart();
    stopProbe?.();
    stopProbe = steady === undefined ? pin.probe(count) : undefined;
    return steady ?? measured;
  };
  const stopRestoring = signals.circuit.restored.on(restart);
  read();
  return {
    read,
    dispose: () => {
      stopProbe?.();
      stopRestoring();
    },
  };
}
