import { RAM_END } from '../../../chip/memory-map';
import type { Rule } from './rule';

export const powerCutSetup: Rule = {
  id: 'power-cut-setup',
  summary: 'Power Cut Mode entered without its preparations',
  page: 621,
  basis: 'documented',
  watch({ chip, peripherals: { watchdog, adc }, afterWrite, report }) {
    const enabled = chip.sfrs.field('PMCCTL.PCM_ON');
    afterWrite('PMCCTL', (previous) => {
      if (!enabled.isSet || enabled.of(previous)) return;
      const faults = [
        chip.cpu.instructionAddress >= RAM_END && 'the code is not in internal RAM',
        !chip.clocks.slow.running && 'the 32 kHz oscillator is off',
        watchdog.running && 'the watchdog runs',
        adc.running && 'the ADC runs',
      ].filter(Boolean);
      if (faults.length > 0) report(`Power Cut Mode is entered while ${faults.join(' and ')}`);
    });
  },
};

export const protectedWrite: Rule = {
  id: 'protected-write',
  summary: 'A write that SFR protection drops',
  page: 33,
  basis: 'unverified',
  watch({ peripherals: { protection }, report }) {
    protection.writeDropped.on(({ facts }) => report(`The write to ${facts.name} is dropped: EMCCR0.PROTECT is 1`));
  },
};
