import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SFRS } from '../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../chip/vectors';
import { BUSY_BLOCKS, busyMachine, newMachine, playRound, ROUNDS } from '../support/busy-machine';
import type { TestMachine } from '../support/machine';
import { scaled } from '../support/seed';
import { differences } from '../support/snapshots';

const numRuns = scaled(12);
const BLOCKS = [...new Set(SFRS.map(({ block }) => block))];

function lookAtEverything({ chip }: TestMachine) {
  for (const block of BLOCKS) chip.descriptionOf(block);
  for (const { address, size } of SFRS) chip.bus.peekValue(address, Math.min(size, 4));
}

/** A fresh machine that interprets, with a probe on every pin. */
function watchedMachine() {
  const machine = newMachine({ translate: false });
  for (const pin of machine.peripherals.ports.pins) pin.probe(() => {});
  return machine;
}

const original = busyMachine();
const outputs: string[][] = [];
const snapshots = Array.from({ length: ROUNDS + 1 }, (_, round) => {
  const snapshot = original.snapshot();
  outputs.push(playRound(original, round));
  return snapshot;
});

test('the run under test keeps every block busy', () => {
  const { interrupts } = original.chip;
  const idle = INTERRUPT_SOURCES.filter(({ name }) => interrupts.line(name).served === 0).map(({ name }) => name);
  expect(idle.filter((name) => BUSY_BLOCKS.includes(name))).toEqual([]);
  const changed = differences(snapshots[0], snapshots[ROUNDS]);
  const memories = ['sram', 'sdram', 'nand0', 'eeprom', 'card'].map((name) => `memory ${name}`);
  expect(changed).toEqual(expect.arrayContaining(memories));
  expect(original.notices).toEqual([]);
});

test.each([
  ['the same machine', () => original],
  ['a fresh machine that is watched', watchedMachine],
])('snapshot, run, restore and run again gives the same state and outputs in %s', (_, machineFor) => {
  fc.assert(
    fc.property(
      fc.nat(ROUNDS - 4),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 4 }),
      (from, rounds, slices) => {
        const machine = machineFor();
        machine.restore(snapshots[from]);
        for (let round = from; round < from + rounds; round++) {
          expect(playRound(machine, round, slices)).toEqual(outputs[round]);
          lookAtEverything(machine);
        }
        expect(differences(machine.snapshot(), snapshots[from + rounds])).toEqual([]);
      },
    ),
    { numRuns },
  );
});

/** Blocks are drawn first, so that small ones get as many writes as the ports. */
const access = fc.record({
  sfr: fc.constantFrom(...BLOCKS).chain((name) => fc.constantFrom(...SFRS.filter(({ block }) => block === name))),
  offset: fc.nat(3),
  size: fc.constantFrom(1, 2, 4),
  value: fc.oneof(fc.noBias(fc.integer()), fc.constantFrom(0, -1), fc.nat(7)),
  states: fc.nat(100),
});

test('random accesses to any SFR neither throw nor hang, and a fresh machine can take over at any point', () => {
  const apply = (machine, { sfr, offset, size, value, states }) => {
    const address = sfr.address + (offset % sfr.size);
    machine.chip.sfrs.write(address, size, value);
    if (value & 0x100) machine.chip.sfrs.read(address, size);
    machine.runStates(states);
  };
  const accesses = fc.array(fc.noBias(access), { minLength: 150, maxLength: 150 });
  fc.assert(
    fc.property(fc.nat(ROUNDS), accesses, accesses, (from, first, second) => {
      original.restore(snapshots[from]);
      for (const one of first) apply(original, one);
      lookAtEverything(original);
      const follower = watchedMachine();
      follower.restore(original.snapshot());
      for (const machine of [original, follower]) for (const one of second) apply(machine, one);
      expect(differences(original.snapshot(), follower.snapshot())).toEqual([]);
    }),
    { numRuns, endOnFailure: true },
  );
});
