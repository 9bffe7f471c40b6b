import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { namedInputs } from '../common/named-inputs';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

const schema = z.strictObject({
  type: z.literal('switch').describe("A switch or push button with a pull resistor. Inputs use the part's name."),
  pin: pinSchema.describe('The pin that it drives.'),
  activeLow: z.boolean().default(false).describe('On makes the pin low, not high.'),
  momentary: z.boolean().default(false).describe('A push button: in a panel it is on only while it is held.'),
  on: z.boolean().default(false).describe('Its position at the start.'),
});

const acceptSwitch = namedInputs('switch', 'name', 'on');

export const switchPart = definePart({
  schema,
  attach: ({ pin, activeLow, momentary, on }, context) =>
    new PartModel(context, { group: 'Switches', stateName: `switch ${context.name}` }, (board, model) => {
      const [whenOn, whenOff] = activeLow ? (['low', 'pull-up'] as const) : (['high', 'pull-down'] as const);
      const state = board.state({ on });
      board.pin(pin).drive(() => (state.on ? whenOn : whenOff));
      board.button(board.name, { toggle: !momentary, note: pin, get: () => state.on, set: (to) => (state.on = to) });
      acceptSwitch(context.chip, board.name, (to) => model.give(board.name, to));
    }),
});
