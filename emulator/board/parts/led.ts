import * as z from 'zod';
import type { Unsubscribe } from '../../../base/emitter';
import type { Pin } from '../../pins/pin';
import { pinSchema } from '../../pins/pin-schema';
import { definePart, type PartContext } from '../common/part';

/** What repeats faster than this looks steady. */
const FLICKER_SECONDS = 0.02;

const schema = z.strictObject({
  type: z.literal('led').describe('An LED with its resistor.'),
  pin: pinSchema.describe('The pin that drives it.'),
  activeLow: z.boolean().default(false).describe('It is lit while the pin is low, not high.'),
  colour: z.enum(['red', 'green', 'yellow', 'blue', 'white']).default('red').describe('Its colour in a panel.'),
});

export interface BrightnessMeter {
  /** The part of the time since the last reading for which the LED was lit, from 0 to 1. */
  read(): number;
  dispose(): void;
}

export class Led {
  private readonly pin: Pin;

  constructor(
    readonly settings: z.output<typeof schema>,
    private readonly context: PartContext,
  ) {
    this.pin = context.peripherals.ports.pin(settings.pin);
    this.pin.attach({ drive: () => (settings.activeLow ? 'pull-up' : 'pull-down') });
  }

  get lit(): boolean {
    return this.pin.level !== this.settings.activeLow;
  }

  /** For a panel; it changes no state. A timer's fast PWM is worked out, not followed edge by edge. */
  meter(): BrightnessMeter {
    const { scheduler, signals } = this.context.chip;
    let stopProbe: Unsubscribe | undefined;
    let [from, lastEdge, litTicks, lit] = [0, 0, 0, false];
    const count = () => {
      if (lit) litTicks += scheduler.now - lastEdge;
      lastEdge = scheduler.now;
      lit = this.lit;
    };
    const restart = () => {
      count();
      from = scheduler.now;
      litTicks = 0;
    };
    const read = () => {
      const steady = this.steadyBrightness();
      count();
      const measured = stopProbe && scheduler.now > from ? litTicks / (scheduler.now - from) : Number(lit);
      restart();
      stopProbe?.();
      stopProbe = steady === undefined ? this.pin.probe(count) : undefined;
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

  private steadyBrightness(): number | undefined {
    const wave = this.context.peripherals.ports.sourceOf(this.pin.name)?.steadyWave();
    if (!wave || wave.seconds > FLICKER_SECONDS) return undefined;
    return this.settings.activeLow ? 1 - wave.high : wave.high;
  }
}

export const led = definePart({ schema, attach: (config, context) => new Led(config, context) });
