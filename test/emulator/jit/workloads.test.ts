import { expect, test } from 'vitest';
import { loadFirmware, startMachine } from '../../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../../host/files/node-files';
import { assembleFile, assembleText } from '../../support/assemble';
import { TestMachine } from '../../support/machine';
import { randomSource } from '../../support/random-code';
import { seedOr } from '../../support/seed';
import { differences } from '../../support/snapshots';
import { driverProgram, DRIVERS } from '../../support/workloads/drivers';
import { largeProgram } from '../../support/workloads/large-program';

/**
 * Runs a program to `done` in the interpreter and in other tiers, in slices that differ between them, and compares the
 * whole machine at points on the way. Returns the machines of those tiers.
 */
function compare(program, tiers, interval) {
  const random = randomSource(seedOr(1));
  const [reference, ...others] = [false, ...tiers].map((translate) => new TestMachine({ translate }).boot(program));
  for (const machine of [reference, ...others]) machine.setBreakpoints([machine.symbol('done')]);
  for (let reason = 'limit'; reason === 'limit';) {
    const untilStates = reference.states + interval;
    ({ reason } = reference.run({ untilStates }));
    const expected = reference.snapshot();
    for (const [index, machine] of others.entries()) {
      machine.run({ untilStates: untilStates - random.below(interval) });
      expect(machine.run({ untilStates }).reason).toBe(reason);
      expect(differences(machine.snapshot(), expected), `${tiers[index]} at ${reference.states}`).toEqual([]);
    }
  }
  expect(reference.register('PC')).toBe(reference.symbol('done'));
  return others;
}

const share = (machine, count) => machine.jit[count] / machine.chip.cpu.instructions;

test.each(['ram', 'flash-banked', 'sdram-banked'] as const)(
  'a large program in %s runs alike in every tier',
  (place) => {
    const source = largeProgram({ place, functions: 20, hot: 12, rounds: 250, hz: 10_000, cold: 3 });
    const [usual, inRegions] = compare(assembleText(source), [true, 'always'], 400_000);
    expect(share(usual, 'instructionsRun')).toBeGreaterThan(0.85);
    expect(share(inRegions, 'instructionsRunInRegions')).toBeGreaterThan(0.7);
  },
);

test('the large program without SFRs reaches the result that MAME does', () => {
  const machine = new TestMachine().boot(assembleText(largeProgram({ place: 'bare', rounds: 100_000 })));
  expect(machine.runTo('done', 20_000).register('XIX')).toBe(3377457381);
  expect(share(machine, 'instructionsRun')).toBeGreaterThan(0.99);
});

test.each(DRIVERS)('the driver loop %s runs alike in every tier', (driver) => {
  const rounds = driver === 'poll-timer-flag' ? 2 : 8;
  compare(assembleText(driverProgram(driver, rounds)), [true, 'always'], 100_000);
});

test('code that DMA, a bank alias and flash programming rewrite runs alike in every tier', () => {
  compare(assembleFile('test/data/hard-cases.asm'), [true, 'always'], 500_000);
});

test.each(['c-lcd', 'c-scheduler'])('the example %s, in C, runs alike in every tier', (name) => {
  const firmware = loadFirmware(`examples/${name}`, {}, nodeFiles);
  const [reference, ...others] = ([false, true, 'always'] as const).map((translate) =>
    startMachine(firmware, { translate }),
  );
  const random = randomSource(seedOr(1));
  const interval = 500_000;
  for (let untilStates = interval; untilStates <= 4 * interval; untilStates += interval) {
    reference.run({ untilStates });
    const expected = reference.snapshot();
    for (const machine of others) {
      machine.run({ untilStates: untilStates - random.below(interval) });
      machine.run({ untilStates });
      expect(differences(machine.snapshot(), expected), `at ${untilStates}`).toEqual([]);
    }
  }
  for (const machine of others) expect(share(machine, 'instructionsRun')).toBeGreaterThan(0.2);
});
