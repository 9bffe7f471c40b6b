import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SFRS } from '../../../chip/sfr/table';
import { QVGA } from '../../support/lcd';
import { scaled } from '../../support/seed';
import { differences } from '../../support/snapshots';
import { firmware } from '../../support/system';

const BLOCKS = ['LCDC', 'I2S', 'MLD', 'RTC', 'ADC', 'TSI'];
const NAMES = SFRS.filter(({ block }) => BLOCKS.includes(block)).map(({ name }) => name);
const PINS = ['PK1', 'PK2', 'PK3', 'PK4', 'PK5', 'PM1', 'PM2', 'PF0', 'PF1', 'PF2', 'P96'];

function busyMediaMachine() {
  const machine = firmware('loop:\tinc 1,(10000h)\n\tld a,(ADREG1L)\n\tld (I2S0BUF),xwa\n\tinc 1,xbc\n\tjr loop');
  machine.input({ kind: 'touch', x: 0.3, y: 0.6 });
  return machine.write({
    ...{ PKFC: 0xff, PMFC: 0x06, PFFC: 0xbf, P9FC: 0xc0 },
    ...{ ...QVGA, LCDSIZE: 0x11, LCDHSP: 99, LCDVSP: 79, LCDLDW: 3, LCDCTL0: 1 },
    ...{ I2S0C: 0x2208, I2S0CTL: 0xc9, MELALMC: 0xc0, ALM: 2, ALMINT: 1, RESTR: 0x80, PAGER: 0x88 },
    ...{ ADCCLK: 1, ADMOD1: 0xd3, ADMOD0: 0x18, TSICR1: 0x90, TSICR0: 0x98 },
  });
}

/** Watching every pin and asking every question must leave the run as it was. */
function expectUndisturbed(machine, states) {
  const { lcd, ports } = machine.peripherals;
  let edges = 0;
  const [start, untilStates] = [machine.snapshot(), machine.states + states];
  machine.run({ untilStates });
  const end = machine.snapshot();
  const stops = PINS.map((name) => ports.pin(name).probe(() => edges++));
  machine.restore(start);
  machine.runStates(states / 2);
  for (const live of [false, true]) lcd.picture({ live });
  const words = [lcd.darkReason(), ...BLOCKS.flatMap((block) => machine.chip.descriptionOf(block))];
  expect(words.join()).not.toMatch(/NaN|undefined|Infinity/);
  machine.run({ untilStates });
  const again = machine.snapshot();
  for (const stop of stops) stop();
  expect(differences(end, again)).toEqual([]);
  return edges;
}

test('with all of these blocks busy, a run repeats from a snapshot', () => {
  const machine = busyMediaMachine();
  machine.runStates(3000);
  expect(expectUndisturbed(machine, 50_000)).toBeGreaterThan(1000);
});

test('and so it does after random writes', () => {
  const machine = busyMediaMachine();
  const start = machine.snapshot();
  const value = fc.oneof(fc.noBias(fc.nat(0xffffffff)), fc.nat(3));
  const write = fc.tuple(fc.constantFrom(...NAMES), value, fc.nat(300));
  const repeats = fc.property(fc.array(write, { minLength: 100, maxLength: 400 }), (writes) => {
    machine.restore(start);
    for (const [name, value, states] of writes) machine.write({ [name]: value }).runStates(states);
    expectUndisturbed(machine, 5000);
  });
  fc.assert(repeats, { numRuns: scaled(12), endOnFailure: true });
});
