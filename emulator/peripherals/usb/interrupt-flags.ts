import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';

const GROUPS = [1, 2, 3, 4];

/**
 * The 23 sources of INTUSB (p.371). Assumed: a flag is set even while it is masked, and INTUSB is requested when an
 * unmasked flag becomes 1 or a set one is unmasked.
 */
export class InterruptFlags {
  private readonly line: InterruptLine;
  private readonly groups: readonly { flags: Register; mask: Register }[];
  /** The pending request has a cause in USBINTFR1: only those end IDLE1 (p.372-374). */
  private readonly state: { wakesFromIdle1: boolean };

  constructor(chip: Chip) {
    const { sfrs, interrupts } = chip;
    this.state = chip.state('USB interrupt', () => ({ wakesFromIdle1: false }));
    this.line = interrupts.line('INTUSB');
    this.line.deepestWake = () => (this.line.pending && !this.state.wakesFromIdle1 ? 'IDLE2' : this.line.source.wakes);
    this.groups = GROUPS.map((n) => ({ flags: sfrs.register(`USBINTFR${n}`), mask: sfrs.register(`USBINTMR${n}`) }));
    for (const { flags, mask } of this.groups) {
      flags.onWrite((value, previous) => (flags.value = previous & value));
      mask.onWrite((_, previous) => {
        if (flags.value & previous & ~mask.value) this.request(flags);
      });
    }
  }

  /** The function that sets a flag, which does nothing if the chip has none of that name. */
  source(name: string): () => void {
    const group = this.groups.find(({ flags }) => flags.facts.fields.some((field) => field.name === name));
    if (!group) return () => {};
    const flag: Field = group.flags.field(name);
    return () => {
      if (flag.isSet) return;
      flag.isSet = true;
      if ((group.mask.value & flag.mask) === 0) this.request(group.flags);
    };
  }

  private request(flags: Register): void {
    const { state, line } = this;
    state.wakesFromIdle1 = flags === this.groups[0].flags || (line.pending && state.wakesFromIdle1);
    line.raise();
  }
}
