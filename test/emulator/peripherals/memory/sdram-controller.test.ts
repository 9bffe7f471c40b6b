import { expect, test } from 'vitest';
import { accessTime, expectRepeatable, firmware, idleMachine, pinDriver, SDRAM } from '../../../support/system';

const AT_60_MHZ = { PLLCR1: 0x80, PLLCR0: 0x40 };

function statesTaken(machine, settings) {
  const { arbiter } = machine.chip;
  machine.runStates(arbiter.backlog + 1);
  machine.write(settings);
  return arbiter.backlog;
}

test('the memory answers once it is enabled and initialised, and says why not before', () => {
  const machine = idleMachine().write({ ...SDRAM, SDACR: 0, SDCMM: 0 });
  const { bus } = machine.chip;
  const echo = () => (bus.write(0x400000, 2, 0x1234), bus.read(0x400000, 2));
  expect(echo()).toBe(0xffff);
  machine.write({ SDACR: 1 });
  expect(echo()).toBe(0xffff);
  machine.write({ SDCMM: 1 });
  expect([echo(), machine.read('SDCMM')]).toEqual([0x1234, 0]);
  expect(machine.notices).toEqual([expect.stringMatching('SMAC is 0'), expect.stringMatching('initialisation')]);
});

test('three words take 4+3+3 states to read and 3+2+2 to write, whatever the waits (p.223-226)', () => {
  const machine = idleMachine().write({ ...SDRAM, B1CSL: 0xff });
  const times = () => [accessTime(machine, 0x400001, 4), accessTime(machine, 0x400001, 4, 'write')];
  expect(times()).toEqual([10, 7]);
  machine.write({ SDACR: 0x81 });
  expect([accessTime(machine, 0x400000, 2), times()[1]]).toEqual([5, 7]);
});

test.each([0x10, 0x08])('SDCISR = %i makes an interval 2 clocks in place of 1 (p.228)', (bit) => {
  expect(accessTime(idleMachine().write({ ...SDRAM, SDCISR: bit }), 0x400000, 2)).toBe(4 + 1);
});

test.each([
  [0b000, 1],
  [0b101, 6],
  [0b110, 7],
])('with tRC code %i the CPU waits for eight refreshes of %i clocks (p.228, 234, 651)', (code, clocks) => {
  expect(statesTaken(idleMachine().write(SDRAM), { SDCISR: code, SDCMM: 1 })).toBe(1 + 8 * clocks + 1);
});

test.each([
  [0, 47, '783 ns'],
  [6, 936, '15.6 µs'],
  [7, 1248, '20.8 µs'],
])('refresh code %i takes the bus every %i states (p.231, 105)', (code, interval, time) => {
  const machine = idleMachine().write({ ...AT_60_MHZ, ...SDRAM, SDCISR: 5 });
  const instructionsIn = (states) => {
    const before = machine.chip.cpu.instructions;
    machine.runStates(states);
    return machine.chip.cpu.instructions - before;
  };
  const free = instructionsIn(300_000);
  machine.write({ SDRCR: (code << 1) | 1 });
  expect(instructionsIn(300_000) / free).toBeCloseTo(1 - (1 + 6) / interval, 2.7);
  expect(machine.chip.descriptionOf('SDRAMC')[1]).toMatch(`Refresh every ${time}`);
  expectRepeatable(machine, 5000);
});

test('self refresh keeps the contents, and its exit clears SDCMM (p.233)', () => {
  const machine = idleMachine().write(SDRAM);
  const { bus } = machine.chip;
  bus.write(0x400000, 1, 7);
  expect([machine.write({ SDCMM: 5 }).read('SDCMM'), bus.read(0x400000, 1)]).toEqual([5, 0xff]);
  expect([machine.write({ SDCMM: 6 }).read('SDCMM'), bus.read(0x400000, 1)]).toEqual([0, 7]);
});

test.each([
  [0x11, 0],
  [0x01, 5],
])('with SDRCR = %i, SDCMM reads %i when a HALT in self refresh has ended', (control, command) => {
  const machine = firmware(`\tld (SDCMM),5\n\thalt\n\tld a,(SDCMM)\ndone:\tjr done`);
  const pin = pinDriver(machine, 'PC0');
  expect(machine.write({ ...SDRAM, SDRCR: control, PCFC: 1, INTE0: 1 }).run().reason).toBe('halt');
  pin(true);
  expect(machine.runTo('done').register('A')).toBe(command);
});

test('refresh does not keep a HALT from being final', () => {
  const machine = firmware('\thalt').write({ ...SDRAM, SDRCR: 1 });
  expect(machine.run({ untilStates: 10_000, stopAtFinalHalt: true }).reason).toBe('halt');
});
