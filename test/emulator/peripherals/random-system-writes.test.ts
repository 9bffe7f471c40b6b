import fc from 'fast-check';
import { test } from 'vitest';
import { SFRS } from '../../../chip/sfr/table';
import { scaled } from '../../support/seed';
import { expectRepeatable, firmware, SDRAM } from '../../support/system';

const BLOCKS = ['CLOCK', 'INTC', 'DMAC', 'MEMC', 'MMU', 'SDRAMC', 'WDT', 'PMC', 'MAC'];
const NAMES = [...SFRS.filter(({ block }) => BLOCKS.includes(block)).map(({ name }) => name), 'P8', 'P8FC', 'P8FC2'];

test('after random writes to the system blocks, a run repeats from a snapshot', () => {
  const machine = firmware('\tei 0\nloop:\tinc 1,(400000h)\n\tld xwa,(0ff0000h)\n\tjr loop');
  const start = machine.write(SDRAM).snapshot();
  const write = fc.tuple(fc.constantFrom(...NAMES), fc.noBias(fc.nat(0xffffffff)), fc.nat(200));
  const repeats = fc.property(fc.array(write, { minLength: 100, maxLength: 300 }), (writes) => {
    machine.restore(start);
    for (const [name, value, states] of writes) machine.write({ [name]: value }).runStates(states);
    expectRepeatable(machine, 20_000);
  });
  fc.assert(repeats, { numRuns: scaled(12), endOnFailure: true });
});
