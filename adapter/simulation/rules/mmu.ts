import { LOCAL_WINDOWS, type LocalWindow } from '../../../emulator/peripherals/memory/mmu';
import type { Rule, RuleContext } from './rule';

const BANK_REGISTER_LETTERS = ['P', 'L', 'R', 'W', 'ES', 'ED', 'OS', 'OD'];

/** Gives the bank that a value of a bank register brings into view. With banking off, addresses go out unchanged. */
function bankReader({ chip }: RuleContext, register: string, { name, start, size }: LocalWindow) {
  const [enable, bank] = [`L${name}E`, name].map((field) => chip.sfrs.field(`${register}.${field}`));
  return (value = bank.register.value) => (enable.of(value) ? bank.of(value) : start / size);
}

export const programBank: Rule = {
  id: 'program-bank',
  summary: 'The program bank of a LOCAL window switched by code in that window',
  page: 209,
  basis: 'documented',
  watch(context) {
    for (const window of LOCAL_WINDOWS) {
      const register = `LOCALP${window.name}`;
      const bankIn = bankReader(context, register, window);
      // Before the write, while the instruction can still be read.
      context.beforeWrite(register, (value) => {
        const offset = context.chip.cpu.instructionAddress - window.start;
        if (offset < 0 || offset >= window.size || bankIn(value) === bankIn()) return;
        context.report(
          `Code in LOCAL-${window.name} switches its own bank: write ${register} from outside that window`,
        );
      });
    }
  },
};

export const commonBank: Rule = {
  id: 'common-bank',
  summary: 'Bank 0 of LOCAL-X selected, which is the COMMON area',
  page: 214,
  basis: 'documented',
  watch(context) {
    for (const letters of BANK_REGISTER_LETTERS) {
      const register = `LOCAL${letters}X`;
      const bankIn = bankReader(context, register, LOCAL_WINDOWS[0]);
      const message = `${register} selects bank 0, which overlaps the COMMON area and must not be used`;
      context.afterWrite(register, () => context.reportIfStill(() => bankIn() === 0, message));
    }
  },
};
