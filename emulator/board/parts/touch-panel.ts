import * as z from 'zod';
import { definePart } from '../common/part';

const fraction = z.number().min(0).max(1);

function span(from: string, to: string) {
  return z
    .tuple([fraction, fraction])
    .default([0, 1])
    .describe(`What the ADC measures at the picture's ${from} and ${to} edge, as fractions of its full scale.`);
}

const touchSchema = z.strictObject({ x: fraction.optional(), y: fraction.optional(), down: z.boolean().default(true) });

const placedTouchSchema = touchSchema.refine(
  ({ x, y, down }) => !down || (x !== undefined && y !== undefined),
  'a touch needs x and y, from 0 to 1',
);

export const touchPanel = definePart({
  schema: z
    .strictObject({
      type: z.literal('touch-panel').describe('A four-wire resistive panel over the picture.'),
      x: span('left', 'right'),
      y: span('top', 'bottom'),
    })
    .describe('A touch panel on PX, PY, MX and MY. It takes the "touch" input.'),

  single: true,
  attach(config, { chip, peripherals, isReplaced }) {
    if (isReplaced) return {};
    const along = ([from, to]: readonly number[], place: number) => from + (to - from) * place;
    chip.inputs.accept('touch', placedTouchSchema, ({ x = 0, y = 0, down }) =>
      peripherals.touchScreen.touch(down ? { x: along(config.x, x), y: along(config.y, y) } : null),
    );
    return {};
  },
});
