import { addressH } from '../../../base/hex';
import { RAM_END } from '../../../chip/memory-map';
import type { ChipSelectArea } from '../../../emulator/peripherals/memory/areas';
import type { Rule } from './rule';

const isSdram = ({ enabled, select }: ChipSelectArea) => enabled && select === 'SDCS';

export const sdramNotReady: Rule = {
  id: 'sdram-not-ready',
  summary: 'SDRAM used before its initialisation, or during self refresh',
  page: 234,
  basis: 'inferred',
  watch({ chip, peripherals: { sdram, memoryController }, report }) {
    chip.bus.slowAccess.on(({ address, write }) => {
      const obstacle = address >= RAM_END && memoryController.areas.some(isSdram) && sdram.obstacle;
      if (!obstacle || !sdram.holds(address, write ? 'write' : 'read')) return;
      report(`SDRAM at ${addressH(address)} is ${write ? 'written' : 'read'}, but ${obstacle}`);
    });
  },
};

export const sdramCode: Rule = {
  id: 'sdram-code',
  summary: 'HALT, a gear change or an SDRAM setting by code that runs from SDRAM',
  page: 227,
  basis: 'documented',
  watch({ chip, peripherals: { sdram }, beforeWrite, report }) {
    const forbid = (action: string) => {
      if (sdram.holds(chip.cpu.instructionAddress, 'fetch')) report(`Code that runs from SDRAM must not ${action}`);
    };
    const gear = chip.sfrs.field('SYSCR1.GEAR');
    chip.cpu.halted.on(() => forbid('execute HALT'));
    beforeWrite('SYSCR1', (value) => gear.of(value) !== gear.value && forbid('change the clock gear'));
    for (const name of ['SDACR', 'SDCMM', 'SDCISR']) beforeWrite(name, () => forbid(`write ${name}`));
  },
};

export const sdramBlocks: Rule = {
  id: 'sdram-blocks',
  summary: 'SDRAM in both chip-select blocks 1 and 2',
  page: 180,
  basis: 'unverified',
  watch({ peripherals: { memoryController }, afterWrite, reportIfStill }) {
    const inBoth = () => memoryController.areas.filter(isSdram).length > 1;
    for (const name of ['B1CSH', 'B2CSH']) {
      afterWrite(name, () => reportIfStill(inBoth, 'SDRAM can be in block 1 or in block 2, but not in both'));
    }
  },
};

export const sdramRefresh: Rule = {
  id: 'sdram-refresh',
  summary: 'HALT that leaves SDRAM without refresh',
  page: 232,
  basis: 'unverified',
  watch({ chip, peripherals: { sdram }, report }) {
    chip.cpu.halted.on(() => {
      if (sdram.lacksRefresh) report(`SDRAM is not refreshed in ${chip.clocks.mode}: enter self refresh before HALT`);
    });
  },
};
