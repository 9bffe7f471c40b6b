import { Emitter } from '../../../base/emitter';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';

const LOW_BITS = 2;

/** Ten bits in a pair of registers, aligned to the top of the high one (p.600). */
class TenBits {
  protected readonly low: Field;
  protected readonly high: Field;

  constructor({ sfrs }: Chip, name: string) {
    this.low = sfrs.field(`${name}L.ADR`);
    this.high = sfrs.field(`${name}H.ADR`);
  }

  get code(): number {
    return (this.high.value << LOW_BITS) | this.low.value;
  }
}

export class ResultRegister extends TenBits {
  /** Firmware has read either half. */
  readonly wasRead = new Emitter();
  private readonly stored: Field;
  private readonly overrun: Field;

  /** Unverified: reading either half clears the stored flag, and reading the low half clears the overrun flag. */
  constructor(chip: Chip, name: string, storedFlag: string, overrunFlag: string) {
    super(chip, name);
    this.stored = this.low.register.field(storedFlag);
    this.overrun = this.low.register.field(overrunFlag);
    this.low.register.onRead(() => (this.overrun.isSet = false));
    for (const { register } of [this.low, this.high]) {
      register.onRead(() => {
        this.stored.isSet = false;
        this.wasRead.emit();
      });
    }
  }

  /** Returns whether anything changed. */
  store(code: number): boolean {
    if (code === this.code && this.stored.isSet && this.overrun.isSet) return false;
    this.high.value = code >> LOW_BITS;
    this.low.value = code;
    if (this.stored.isSet) this.overrun.isSet = true;
    this.stored.isSet = true;
    return true;
  }
}

/** Sets a flag and requests its interrupt. Returns whether anything changed. */
export function signalEnd(flag: Field, interrupt: InterruptLine | undefined): boolean {
  const changes = !flag.isSet || interrupt?.pending === false;
  flag.isSet = true;
  interrupt?.raise();
  return changes;
}

/** One of the two comparators (p.599, p.604). */
export class Monitor extends TenBits {
  private readonly enabled: Field;
  private readonly condition: Field;
  private readonly interruptEnabled: Field;
  private readonly fired: Field;
  private readonly channel: Field;
  private readonly interrupt: InterruptLine;

  /** Unverified: reading ADMOD4 clears the flag. */
  constructor(
    chip: Chip,
    private readonly number: number,
  ) {
    super(chip, `ADCM${number}REG`);
    const mode = chip.sfrs.register('ADMOD4').onRead(() => (this.fired.isSet = false));
    this.enabled = mode.field(`CMEN${number}`);
    this.condition = mode.field(`CMP${number}C`);
    this.interruptEnabled = mode.field(`IRQEN${number}`);
    this.fired = mode.field(`CMPINT${number}`);
    this.channel = chip.sfrs.field(`ADMOD5.CM${number}CH`);
    this.interrupt = chip.interrupts.line('INTADM');
  }

  /** Returns whether anything changed. */
  compare(channel: number, code: number): boolean {
    if (!this.enabled.isSet || channel !== this.channel.value) return false;
    if (code < this.code !== (this.condition.setting('comparison') === 'below')) return false;
    return signalEnd(this.fired, this.interruptEnabled.isSet ? this.interrupt : undefined);
  }

  describe(): string[] {
    const { number, channel, condition, code } = this;
    return this.enabled.isSet
      ? [`monitor ${number} watches AN${channel.value} for a ${condition.meaning} ${code}`]
      : [];
  }
}
