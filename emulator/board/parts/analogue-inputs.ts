import * as z from 'zod';
import { ANALOGUE_CHANNELS } from '../../peripherals/adc/converter';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

const schema = z
  .strictObject({
    type: z.literal('analogue-inputs').describe('Voltage sources on the ADC.'),
    referenceVolts: z.number().positive().default(3.3).describe('VREFH. VREFL is 0 V.'),
    volts: z
      .array(z.number())
      .max(ANALOGUE_CHANNELS)
      .default([])
      .describe('The voltages on AN0, AN1 and so on at the start. Those left out are 0.'),
  })
  .describe('The voltages on AN0-AN5 and the reference. It takes the "analogue" input.');

const inputSchema = z.strictObject({
  channel: z
    .number()
    .int()
    .min(0)
    .max(ANALOGUE_CHANNELS - 1),
  volts: z.number(),
});

export const analogueInputs = definePart({
  schema,
  single: true,
  attach: ({ referenceVolts, volts }, context) =>
    new PartModel(context, { group: 'Analogue inputs', stateName: context.name }, (board, model) => {
      const state = board.state({ volts: Array.from({ length: ANALOGUE_CHANNELS }, (_, n) => volts[n] ?? 0) });
      if (context.isReplaced) return;
      context.wiring.referenceVolts = referenceVolts;
      for (let channel = 0; channel < ANALOGUE_CHANNELS; channel++) {
        const get = () => state.volts[channel] ?? 0;
        const set = (to: number) => (state.volts[channel] = to);
        board.analogue(channel, get);
        board.slider(`AN${channel}`, { min: 0, max: referenceVolts, step: 0.01, unit: 'V', get, set });
      }
      context.chip.inputs.accept('analogue', inputSchema, (input) => model.give(`AN${input.channel}`, input.volts));
    }),
});
