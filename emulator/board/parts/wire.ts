import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

export const wire = definePart({
  schema: z.strictObject({
    type: z.literal('wire').describe('A wire between pins, a pull resistor, or both.'),
    pins: z.array(pinSchema).min(1).describe('The pins that it joins.'),
    pull: z.enum(['up', 'down']).optional().describe('A resistor to the supply or to ground.'),
  }),
  attach: ({ pins: [first, ...others], pull }, context) =>
    new PartModel(context, {}, (board) => {
      for (const other of others) board.connect(first, other);
      if (pull) board.pin(first).drive(() => `pull-${pull}`);
    }),
});
