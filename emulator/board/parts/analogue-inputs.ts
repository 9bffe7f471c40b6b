import * as z from 'zod';
import { ANALOGUE_CHANNELS } from '../../peripherals/adc/converter';
import { definePart, type PartContext } from '../common/part';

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

export class AnalogueInputs {
  readonly referenceVolts: number;
  private readonly state: { volts: number[] };

  constructor({ referenceVolts, volts }: z.output<typeof schema>, context: PartContext) {
    const { name, isReplaced, chip } = context;
    const { adc } = context.peripherals;
    this.referenceVolts = referenceVolts;
    this.state = chip.registry.keep(name, {
      volts: Array.from({ length: ANALOGUE_CHANNELS }, (_, n) => volts[n] ?? 0),
    });
    if (isReplaced) return;
    adc.connect((channel) => (this.volts[channel] ?? 0) / referenceVolts);
    chip.inputs.accept('analogue', inputSchema, (input) => {
      adc.catchUp();
      this.state.volts[input.channel] = input.volts;
    });
  }

  /** By channel. */
  get volts(): readonly number[] {
    return this.state.volts;
  }
}

export const analogueInputs = definePart({
  schema,
  single: true,
  attach: (config, context) => new AnalogueInputs(config, context),
});
