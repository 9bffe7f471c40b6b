import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';

/** TB0CP0 and its like. Reading the low byte holds the high byte until that is read too (inferred from p.300). */
export class CaptureRegister {
  private readonly low: Register;
  private readonly high: Register;
  private readonly state;

  constructor(chip: Chip, name: string) {
    const state = (this.state = chip.state(name, () => ({ high: 0, held: false })));
    const hold = (held: boolean) => {
      state.held = held;
      this.high.value = state.high;
    };
    this.low = chip.sfrs.register(`${name}L`).onRead(() => hold(true));
    this.high = chip.sfrs.register(`${name}H`).onRead(() => hold(false));
  }

  get isHeld(): boolean {
    return this.state.held;
  }

  /** Undefined where the project's corrections have taken the two bytes apart, or moved their bits. */
  get wordAddress(): number | undefined {
    const { low, high } = this;
    return high.address === low.address + 1 && !low.movedBits && !high.movedBits ? low.address : undefined;
  }

  load(count: number): void {
    this.low.value = count & 0xff;
    this.state.high = count >> 8;
    if (!this.state.held) this.high.value = this.state.high;
  }
}
