import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SFRS } from '../../../chip/sfr/table';
import { Waveform } from '../../../emulator/pins/waveform';
import { TestMachine } from '../../support/machine';
import { recordEdges, wiredMachine } from '../../support/pins';
import { scaled, seedOr } from '../../support/seed';
import { differences } from '../../support/snapshots';

const WIRES = [
  ['PM1', 'PC3', 'PP5'],
  ['PP1', 'P92'],
  ['PP6', 'PP4', 'PC0'],
  ['PP2', 'PC1', 'PA5'],
];
const WATCHED = [...WIRES.flat(), 'P90', 'P91', 'PP3', 'PP7', 'PV0'];

const BUSY = {
  ...{ PM: 0, PMFC: 2, PCCR: 0x0a, PCFC: 0x0b, PPCR: 0x3e, PPFC: 0xfe, P9CR: 1, P9FC: 1, PAFC: 0x2f, PVCR: 1, PVFC: 1 },
  ...{ TA01MOD: 0x81, TA0REG: 2, TA1REG: 5, TA1FFCR: 2, TA01RUN: 7, TA2REG: 2, TA3FFCR: 2, TA23RUN: 7 },
  ...{ TA45MOD: 0xd1, TA4REG: 9, TA5FFCR: 2, TA45RUN: 7, TA6REG: 1, TA7FFCR: 2, TA67RUN: 7 },
  ...{ TB0MOD: 0x35, TB0RG1L: 20, TB0RG1H: 0, TB0FFCR: 0xcb, TB0RUN: 5, TB1MOD: 0x38, TB1FFCR: 0xf3, TB1RUN: 5 },
  ...{ BR0CR: 1, SC0MOD0: 0x69, SC0BUF: 0x55 },
};

const REGISTERS = SFRS.filter(({ name, block }) => {
  return ['TMRA', 'TMRB', 'SIO'].includes(block) || /^(P[9ACMNPV](CR|FC|FC2|DR)?|IIMC.|SIMC)$/.test(name);
}).map(({ name }) => name);

type Step = { register: string; value: number; states: number; other: number };

const step = fc.record({
  register: fc.constantFrom(...REGISTERS),
  value: fc.oneof(fc.nat(255), fc.nat(7)),
  states: fc.nat(300),
  other: fc.nat(9),
});

function apply(machine: TestMachine, { register, value, states, other }: Step) {
  machine.write({ [register]: value });
  if (other === 0) machine.input({ kind: 'uart', bytes: [value, 0x55], whenReady: value % 2 === 0 });
  if (other === 1) machine.input({ kind: 'key', key: '5', down: value % 2 === 0 });
  if (other === 2) machine.input({ kind: 'pin', pin: WATCHED[value % WATCHED.length], level: 'open' });
  if (other === 3) machine.read('SC0BUF');
  if (other === 4) machine.write({ SYSCR0: 0x40 | (value & 1), SYSCR1: value & 1 });
  if (other === 5) machine.chip.clocks.setMode(value % 4 === 1 ? 'IDLE2' : 'RUN');
  if (other > 6) for (const line of machine.chip.interrupts.lines) line.clear();
  machine.runStates(states);
}

test('under random writes, a run is the same after a restore and whether or not it is watched', () => {
  const machine = wiredMachine(...WIRES)
    .idle()
    .write(BUSY);
  const { ports } = machine.peripherals;
  const start = machine.snapshot();
  let edges = 0;
  const steps = fc.array(step, { minLength: 10, maxLength: 30 });
  const property = fc.property(steps, steps, (before, after) => {
    machine.restore(start);
    for (const one of before) apply(machine, one);
    const middle = machine.snapshot();
    for (const one of after) apply(machine, one);
    const unwatched = machine.snapshot();

    const told = new Map<string, boolean>();
    const stops = WATCHED.map((name) => ports.pin(name).probe((level) => told.set(name, level) && edges++));
    machine.restore(middle);
    for (const name of WATCHED) told.set(name, ports.pin(name).level);
    for (const one of after) {
      apply(machine, one);
      machine.chip.descriptionOf('TMRA');
      expect(WATCHED.filter((name) => told.get(name) !== ports.pin(name).level)).toEqual([]);
    }
    for (const stop of stops) stop();
    const watched = machine.snapshot();
    expect(differences(watched, unwatched)).toEqual([]);
  });
  fc.assert(property, { numRuns: scaled(25), seed: seedOr(1), endOnFailure: true });
  expect(edges).toBeGreaterThan(1000);
});

test('a waveform has its level at all times, and events only while it is observed', () => {
  const machine = new TestMachine().idle().write({ PX: 0, PXFC: 0x10 });
  const { chip } = machine;
  const waveform = new Waveform(chip, chip.signals.get('CLKOUT'), chip.clocks.system);
  waveform.play(0b1101, 4, 100, { msbFirst: true, rest: false });
  expect([chip.scheduler.events, machine.peripherals.ports.pin('PX4').level]).toEqual([[], true]);
  const edges = recordEdges(machine, 'PX4');
  machine.runStates(500);
  expect(edges.flat()).toEqual([200, 0, 300, 1, 400, 0]);
});

test('listeners are told in the order of their making, whenever each was switched on', () => {
  const signal = new TestMachine().chip.signals.get('CLKOUT');
  const told: string[] = [];
  const [first, second] = ['first', 'second'].map((name) => signal.observeWhile(() => told.push(name)));
  second(true);
  first(true);
  signal.level = true;
  expect(told).toEqual(['first', 'second']);
});

test('an output that inverts itself through a wire does not hang the host', () => {
  const machine = wiredMachine(['PP6', 'PP4']).idle();
  const edges = recordEdges(machine, 'PP6');
  machine.write({ PPCR: 0x10, PPFC: 0x50, TB0MOD: 0x31, TB0RUN: 5, TB0FFCR: 0xf0 });
  expect(machine.runStates(100).reason).toBe('limit');
  expect(edges.at(-1)?.[1] ?? 0).toBe(Number(machine.peripherals.ports.pin('PP6').level));
});
