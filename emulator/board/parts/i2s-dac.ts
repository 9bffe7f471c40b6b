import * as z from 'zod';
import { definePart } from '../common/part';

export const i2sDac = definePart({
  schema: z
    .strictObject({
      type: z.literal('i2s-dac').describe('A stereo DA converter.'),
      channel: z.literal([0, 1]).default(0).describe('The I2S channel that feeds it: 0 on PF0-PF2, or 1 on PF3-PF5.'),
    })
    .describe('A DAC that understands whichever format its channel sends, once port F carries all three signals.'),

  attach({ channel }, { name, chip, peripherals }) {
    const i2s = peripherals.i2s[channel];
    const signals = ['CKO', 'DO', 'WS'].map((suffix) => chip.signals.get(i2s.name + suffix));
    i2s.playing.on((block) => {
      if (signals.every(({ routed }) => routed)) chip.output.emit({ kind: 'samples', source: name, ...block });
    });
    return {};
  },
});
