import type { Rule } from './rule';

export const pllLock: Rule = {
  id: 'pll-lock',
  summary: 'PLL0 selected before it has locked',
  page: 29,
  basis: 'documented',
  watch({ chip, peripherals: { clockGear }, afterWrite, report }) {
    const selected = chip.sfrs.field('PLLCR0.FCSEL');
    afterWrite('PLLCR0', (previous) => {
      if (!selected.isSet || selected.of(previous) || clockGear.pll0Locked) return;
      const state = clockGear.pll0Running ? 'before it has locked:' : 'while it is stopped: set PLLCR1.PLL0 and';
      report(`PLL0 is selected ${state} wait until PLLCR0.LUPFG is 1`);
    });
  },
};

export const pllStop: Rule = {
  id: 'pll-stop',
  summary: 'PLL0 stopped while the CPU runs on it',
  page: 30,
  basis: 'documented',
  watch({ chip, peripherals: { clockGear }, afterWrite, report }) {
    const running = chip.sfrs.field('PLLCR1.PLL0');
    afterWrite('PLLCR1', (previous) => {
      if (running.of(previous) && !running.isSet && clockGear.pll0Selected) {
        report('PLL0 is stopped while it is selected, which leaves the chip with no clock: clear PLLCR0.FCSEL first');
      }
    });
  },
};

export const stopWithPll: Rule = {
  id: 'stop-with-pll',
  summary: 'STOP mode entered while the CPU runs on PLL0',
  page: 30,
  basis: 'inferred',
  watch({ chip, peripherals: { clockGear }, report }) {
    chip.cpu.halted.on(() => {
      if (chip.clocks.mode === 'STOP' && clockGear.pll0Selected) {
        report('HALT enters STOP mode with PLL0 selected: clear PLLCR0.FCSEL, then PLLCR1.PLL0, first');
      }
    });
  },
};
