import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { definePart } from '../common/part';

export const wire = definePart({
  schema: z.strictObject({
    type: z.literal('wire').describe('A wire between pins, a pull resistor, or both.'),
    pins: z.array(pinSchema).min(1).describe('The pins that it joins.'),
    pull: z.enum(['up', 'down']).optional().describe('A resistor to the supply or to ground.'),
  }),
  attach({ pins, pull }, { peripherals: { ports } }) {
    const [first, ...others] = pins.map((name) => ports.pin(name));
    for (const other of others) first.link(other);
    if (pull) first.attach({ drive: () => `pull-${pull}` });
    return { pins };
  },
});
