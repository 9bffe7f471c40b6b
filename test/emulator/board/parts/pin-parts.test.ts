import { describe, expect, test } from 'vitest';
import { TestMachine } from '../../../support/machine';
import { widgetOf } from '../../../support/parts';
import { setPin, wiredMachine } from '../../../support/pins';

const withParts = (parts: Record<string, Record<string, unknown>>) => new TestMachine({ board: { parts } }).idle();

describe('key matrix', () => {
  const press = (machine: TestMachine, keys: string) => {
    for (const key of keys) machine.input({ kind: 'key', key, down: true });
  };
  const scan = (machine: TestMachine) => {
    machine.write({ PNFC: 0x0f, PNCR: 0x0f });
    return [0, 1, 2, 3].map((row) => ~machine.write({ PN: ~(1 << row) }).read('PA') & 0xff);
  };

  test('a key joins its row to its column, also after a restore', () => {
    const machine = withParts({});
    const released = machine.snapshot();
    press(machine, '6');
    expect(scan(machine)).toEqual([0, 4, 0, 0]);
    const pressed = machine.snapshot();
    machine.restore(released);
    expect(scan(machine)).toEqual([0, 0, 0, 0]);
    machine.restore(pressed);
    expect(scan(machine)).toEqual([0, 4, 0, 0]);
  });

  test('three keys on the corners of a rectangle show a ghost on the fourth', () => {
    const machine = withParts({});
    press(machine, '124');
    expect(scan(machine)).toEqual([3, 3, 0, 0]);
  });

  test('a second matrix shares the input', () => {
    const machine = withParts({ extra: { type: 'key-matrix', rows: ['PN0'], columns: ['PA7'], keys: [['X']] } });
    press(machine, 'X1');
    expect(scan(machine)[0]).toBe(0x81);
  });

  test('labels must fit the pins, and differ', () => {
    expect(() => withParts({ keypad: { type: 'key-matrix', rows: ['PN0'] } })).toThrow('1 rows of 4 labels');
    expect(() => withParts({ extra: { type: 'key-matrix' } })).toThrow('more than one key "1"');
  });
});

describe('LEDs', () => {
  test('one is dark on an open pin, whichever way round it is', () => {
    const machine = withParts({ low: { type: 'led', pin: 'PW0', activeLow: true } });
    const lit = () => ['led0', 'low'].map((name) => widgetOf(machine, name).read() === 1);
    expect(lit()).toEqual([false, false]);
    machine.write({ PP: 2, PPCR: 2, PWCR: 1 });
    expect(lit()).toEqual([true, true]);
  });

  test('the meter times what firmware does', () => {
    const machine = withParts({}).write({ PPCR: 2 });
    const meter = widgetOf(machine, 'led0').meter();
    machine.write({ PP: 2 }).runMs(1);
    machine.write({ PP: 0 }).runMs(3);
    expect(meter.read()).toBeCloseTo(0.25, 2);
    machine.runMs(1);
    expect(meter.read()).toBe(0);
  });

  test.each([
    ['led0', { PPCR: 2, PPFC: 2, TA23MOD: 0xd1, TA2REG: 16, TA3FFCR: 0x0a, TA23RUN: 5 }, 0.75],
    [
      'led2',
      { PPFC: 0x40, TB0MOD: 0x25, TB0RG0L: 10, TB0RG0H: 0, TB0RG1L: 100, TB0RG1H: 0, TB0FFCR: 0xcd, TB0RUN: 5 },
      0.1,
    ],
  ])("%s shows a timer's PWM without events", (name, writes, brightness) => {
    const machine = withParts({}).write(writes);
    const meter = widgetOf(machine, name).meter();
    for (const states of [1000, 333, 77]) {
      machine.runStates(states);
      expect(meter.read()).toBeCloseTo(brightness, 5);
    }
    expect(machine.chip.scheduler.events).toEqual([]);
  });
});

test('switches drive their pins', () => {
  const machine = withParts({ INT3: { type: 'switch', pin: 'PC3', activeLow: true } });
  expect(machine.read('PC') & 0x0f).toBe(0x08);
  for (const name of ['switch2', 'INT3']) machine.input({ kind: 'switch', name, on: true });
  expect(machine.read('PC') & 0x0f).toBe(0x04);
});

test('a wire joins pins, where a drive beats a pull and low beats high', () => {
  const machine = wiredMachine(['PW0', 'PW1']).idle();
  const level = () => machine.peripherals.ports.pin('PW1').level;
  setPin(machine, 'PW1', 'pull-down');
  expect(level()).toBe(false);
  machine.write({ PW: 1, PWCR: 1 });
  expect(level()).toBe(true);
  setPin(machine, 'PW1', 0);
  expect(level()).toBe(false);
  expect(withParts({ pull: { type: 'wire', pins: ['PW0'], pull: 'down' } }).read('PW')).toBe(0xfe);
});

test.each([
  [{ kind: 'key', key: 'Z', down: true }, 'no key "Z", only: 1, 2, 3, A'],
  [{ kind: 'switch', name: 'power', on: true }, 'no switch "power", only: button, switch1, switch2'],
  [{ kind: 'switch', name: 'button' }, 'switch.on'],
  [{ kind: 'pin', pin: 'PB0', level: 1 }, 'the chip has no pin "PB0"'],
  [{ kind: 'pin', pin: 'PC0', level: 2 }, 'expected 0, 1, or one of: open'],
])('%j is rejected', (input, message) => {
  expect(() => withParts({}).input(input)).toThrow(message);
});
