import { addressH } from '../../../base/hex';
import { VECTOR_TABLE } from '../../../chip/memory-map';
import { handlerAt } from '../../debug/core/faults';
import { targetOf } from '../session/emulator-target';
import type { Rule } from './rule';

export const emptyVector: Rule = {
  id: 'empty-vector',
  summary: 'An interrupt whose vector leads to no code',
  page: 69,
  basis: 'documented',
  watch({ machine, chip, report }) {
    const { bus, cpu } = chip;
    chip.interrupts.accepted.on(({ source: { name, vector, basis } }) => {
      if (handlerAt(targetOf(machine), vector) !== undefined && !bus.unwritten.covers(cpu.pc, 1)) return;
      const isSure = basis === 'documented' || basis === 'measured';
      const slot = `${addressH(VECTOR_TABLE + vector)}${isSure ? '' : ` (the slot's basis: ${basis})`}`;
      report(`${name} was accepted, but its vector at ${slot} holds ${addressH(cpu.pc)}, where there is no code`);
    });
  },
};

export const watchdog: Rule = {
  id: 'watchdog',
  summary: 'A watchdog time-out',
  page: 617,
  basis: 'documented',
  watch({ peripherals, report }) {
    const advice = 'write 4EH to WDCR in time, or switch it off with WDMOD.WDTE = 0 and then B1H to WDCR';
    peripherals.watchdog.timedOut.on(() => report(`The watchdog timed out: ${advice}`, { subject: 'watchdog' }));
  },
};

export const dmaEndSetup: Rule = {
  id: 'dma-end-setup',
  summary: "Micro DMA's end interrupt used without bit 7 of SIMC",
  page: 83,
  basis: 'documented',
  watch({ peripherals: { dmaRequests }, report }) {
    dmaRequests.endedWithoutSimcBit.on((channel) => {
      report(`INTTC${channel} is in use, so bit 7 of SIMC must be written as 1`, { subject: 'SIMC' });
    });
  },
};
