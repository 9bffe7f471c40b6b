import { hexDigits, hexH } from '../../base/hex';
import type { Setting } from '../../chip/sfr/settings';
import type { Field } from '../bus/sfr/field';
import type { Register } from '../bus/sfr/register';
import type { Chip } from '../core/chip';

const LONG = 2 ** 32;
const LOWEST_BYTE = 0xff;

const TRIGGERS = ['MACMA', 'MACMB', 'MACORL', 'MACORH'] as const;

/** The multiply-accumulate unit (3.26). The result is there for the next instruction. */
export class Mac {
  private readonly a: Register;
  private readonly b: Register;
  private readonly low: Register;
  private readonly high: Register;
  private readonly signed: Field;
  private readonly overflow: Field;
  /** The reserved code does nothing. */
  private readonly signs: () => Setting<'mac operation'> | undefined;

  constructor(chip: Chip) {
    const { sfrs } = chip;
    [this.a, this.b, this.low, this.high] = ['MACMA', 'MACMB', 'MACORL', 'MACORH'].map((name) => sfrs.register(name));
    const control = sfrs.register('MACCR');
    const [start, trigger, operation] = ['MOPST', 'MSTTG', 'MOPMD'].map((name) => control.field(name));
    const startedBy = trigger.decoder('mac trigger');
    this.signed = control.field('MSGMD');
    this.overflow = control.field('MOVF');
    this.signs = operation.decoder('mac operation');

    for (const name of TRIGGERS) {
      sfrs.register(name).onWrite((_value, _previous, lanes) => {
        if (lanes & LOWEST_BYTE && startedBy() === name) this.calculate();
      });
    }
    control.onWrite((_, previous) => {
      this.overflow.value &= this.overflow.of(previous);
      if (start.isSet && startedBy() === 'MOPST') this.calculate();
      start.isSet = false;
    });
    chip.describe('MAC', () => [
      `${operation.meaning}, ${this.signed.meaning}, on ${trigger.meaning}`,
      `OR = ${hexDigits(this.high.value, 8)}${hexH(this.low.value, 8)}${this.overflow.isSet ? ', overflowed' : ''}`,
    ]);
  }

  /** In halves of 32 bits, as BigInt is slow. */
  private calculate(): void {
    const signs = this.signs();
    if (!signs) return;
    const signed = this.signed.isSet;
    const a = signed ? this.a.value | 0 : this.a.value;
    const b = signed ? this.b.value | 0 : this.b.value;
    const productLow = Math.imul(a, b) >>> 0;
    // The double's rounding error is far below 2^32, so this is exact.
    const productHigh = Math.round((a * b - productLow) / LONG);
    const low = signs.accumulator * this.low.value + signs.product * productLow;
    const high =
      signs.accumulator * (signed ? this.high.value | 0 : this.high.value) +
      signs.product * productHigh +
      Math.floor(low / LONG);
    this.low.value = low;
    this.high.value = high;
    if (high !== (signed ? high | 0 : high >>> 0)) this.overflow.isSet = true;
  }
}
