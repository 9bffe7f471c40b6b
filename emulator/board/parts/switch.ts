import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { namedInputs } from '../common/named-inputs';
import { definePart, type PartContext } from '../common/part';

const schema = z.strictObject({
  type: z.literal('switch').describe("A switch or push button with a pull resistor. Inputs use the part's name."),
  pin: pinSchema.describe('The pin that it drives.'),
  activeLow: z.boolean().default(false).describe('On makes the pin low, not high.'),
  momentary: z.boolean().default(false).describe('A push button: in a panel it is on only while it is held.'),
  on: z.boolean().default(false).describe('Its position at the start.'),
});

const acceptSwitch = namedInputs('switch', 'name', 'on');

export class Switch {
  private readonly state: { on: boolean };

  constructor(
    readonly settings: z.output<typeof schema>,
    { name, chip, peripherals }: PartContext,
  ) {
    const pin = peripherals.ports.pin(settings.pin);
    const [whenOn, whenOff] = settings.activeLow ? (['low', 'pull-up'] as const) : (['high', 'pull-down'] as const);
    this.state = chip.registry.keep(`switch ${name}`, { on: settings.on });
    pin.attach({ drive: () => (this.on ? whenOn : whenOff) });
    acceptSwitch(chip, name, (on) => {
      this.state.on = on;
      pin.driveChanged();
    });
  }

  get on(): boolean {
    return this.state.on;
  }
}

export const switchPart = definePart({ schema, attach: (config, context) => new Switch(config, context) });
