import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';

const LINES = { TEMP: 'INTSPITX', TEND: 'INTSPITX', RFUL: 'INTSPIRX', REND: 'INTSPIRX' };

/** SPIST and the two interrupts. A set of flags is a mask of SPIST's bits. */
export class SpiStatus {
  readonly masks: Readonly<Record<keyof typeof LINES, number>>;
  private readonly register: Register;
  private readonly enables: Register;
  private readonly flags: readonly { mask: number; enable: Field; line: InterruptLine }[];

  constructor({ sfrs, interrupts }: Chip) {
    const register = (this.register = sfrs.register('SPIST'));
    const [TEMP, TEND, RFUL, REND] = Object.keys(LINES).map((name) => register.field(name).mask);
    this.masks = { TEMP, TEND, RFUL, REND };
    this.flags = Object.entries(LINES).map(([name, line]) => ({
      mask: register.field(name).mask,
      enable: sfrs.field(`SPIIE.${name}IE`),
      line: interrupts.line(line),
    }));
    this.enables = sfrs.register('SPIIE').onWrite((_, previous) => {
      for (const { mask, enable } of this.flags) if (!enable.of(previous)) this.request(register.value & mask);
    });
  }

  get mayInterrupt(): boolean {
    return this.enables.value !== 0;
  }

  /** A flag that rises requests its interrupt, unless it is `silent`. */
  show(flags: number, silent: number): void {
    const previous = this.register.value;
    if (flags === previous) return;
    this.register.value = flags;
    this.request(flags & ~previous & ~silent);
  }

  request(flags: number): void {
    if (flags === 0 || !this.mayInterrupt) return;
    for (const { mask, enable, line } of this.flags) if (flags & mask && enable.isSet) line.raise();
  }
}
