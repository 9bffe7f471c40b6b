import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';
import { colourSchema } from '../model/widgets';

export const led = definePart({
  schema: z.strictObject({
    type: z.literal('led').describe('An LED with its resistor.'),
    pin: pinSchema.describe('The pin that drives it.'),
    activeLow: z.boolean().default(false).describe('It is lit while the pin is low, not high.'),
    colour: colourSchema.describe('Its colour in a panel.'),
  }),
  attach: ({ pin, activeLow, colour }, context) =>
    new PartModel(context, { group: 'LEDs' }, (board) => {
      board.pin(pin).drive(() => (activeLow ? 'pull-up' : 'pull-down'));
      board.light(board.name, { pin, activeLow, colour });
    }),
});
