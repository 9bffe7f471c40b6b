import * as z from 'zod';
import { definePart, type PartContext } from '../common/part';

const schema = z
  .strictObject({
    type: z.literal('speaker').describe('A speaker for the melody and alarm generator.'),
    volume: z.number().min(0).max(1).default(0.25).describe('The amplitude of its square wave; 1 is full scale.'),
  })
  .describe('A speaker on MLDALM. It sounds while PM1 or PM2 carries that signal.');

export class Speaker {
  readonly volume: number;
  private readonly state: { hz: number };

  constructor({ volume }: z.output<typeof schema>, { name, chip, peripherals: { melodyAlarm } }: PartContext) {
    this.volume = volume;
    const signal = chip.signals.get('MLDALM');
    const state = (this.state = chip.registry.keep(name, { hz: 0 }));
    const listen = () => {
      const hz = signal.routed ? melodyAlarm.toneHz : 0;
      if (hz === state.hz) return;
      state.hz = hz;
      chip.output.emit({ kind: 'tone', source: name, seconds: chip.scheduler.seconds, hz, volume });
    };
    melodyAlarm.toneChanged.on(listen);
    signal.routedChanged.on(listen);
  }

  /** 0 in silence. */
  get hz(): number {
    return this.state.hz;
  }
}

export const speaker = definePart({ schema, attach: (config, context) => new Speaker(config, context) });
