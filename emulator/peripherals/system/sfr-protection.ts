import { Emitter } from '../../../base/emitter';
import { SFRS } from '../../../chip/sfr/table';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';

/** Unverified: the part of p.33 that has the key and the list is missing. */
const UNVERIFIED = {
  key: [
    ['EMCCR1', 0x5a],
    ['EMCCR2', 0xa5],
    ['EMCCR1', 0xa5],
    ['EMCCR2', 0x5a],
  ],
  blocks: ['MEMC', 'MMU'],
  registers: ['SYSCR0', 'SYSCR1', 'SYSCR2', 'EMCCR0', 'PLLCR0', 'PLLCR1', 'PMCCTL'],
} as const;

const GUARDED = SFRS.filter(
  ({ block, name }) =>
    UNVERIFIED.blocks.some((other) => other === block) || UNVERIFIED.registers.some((other) => other === name),
);

/** Keeps a runaway program from changing the clocks and the memory map (p.33). */
export class SfrProtection {
  readonly writeDropped = new Emitter<Register>();

  constructor(chip: Chip) {
    const { sfrs } = chip;
    const { key } = UNVERIFIED;
    const protect = sfrs.field('EMCCR0.PROTECT');
    const interrupt = chip.interrupts.line('INTP0');
    const state = chip.state('SFR protection', () => ({ keyWrites: 0 }));

    for (const name of new Set(key.map(([register]) => register))) {
      sfrs.register(name).onWrite((value) => {
        const matches = (step: number) => key[step][0] === name && key[step][1] === value;
        state.keyWrites = matches(state.keyWrites) ? state.keyWrites + 1 : Number(matches(0));
        if (state.keyWrites < key.length) return;
        state.keyWrites = 0;
        protect.isSet = !protect.isSet;
      });
    }
    for (const { name } of GUARDED) {
      const register = sfrs.register(name);
      register.beforeWrite(() => {
        if (!protect.isSet) return true;
        interrupt.raise();
        this.writeDropped.emit(register);
        return false;
      });
    }
    chip.describe('CLOCK', () => (protect.isSet ? ['Clock and memory registers are write-protected'] : []));
  }
}
