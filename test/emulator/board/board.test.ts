import { describe, expect, test } from 'vitest';
import { assembleFile } from '../../support/assemble';
import { TestMachine } from '../../support/machine';
import { TestUsbHost } from '../../support/usb';

const withParts = (parts) => new TestMachine({ board: { parts } });

describe("a part that the chip has only one place for replaces the default board's under any name", () => {
  test('analogue inputs', () => {
    const machine = withParts({ pot: { type: 'analogue-inputs', referenceVolts: 2, volts: [1] } }).idle();
    const convert = () => {
      machine.write({ ADCCLK: 1, ADMOD1: 0x80, ADMOD0: 0x08 }).runStates(300);
      return machine.read('ADREG0H');
    };
    expect(convert()).toBe(0x80);
    machine.input({ kind: 'analogue', channel: 0, volts: 0.5 });
    const shown = [...machine.board.models].filter(([, { group }]) => group === 'Analogue inputs');
    expect([convert(), shown.map(([name]) => name)]).toEqual([0x40, ['pot']]);
  });

  test('a serial port', () => {
    const machine = withParts({ terminal: { type: 'serial-port' } }).idle();
    machine.write({ P9CR: 1, P9FC: 1, BR0CR: 1, SC0MOD0: 0x09, SC0BUF: 0x41 }).runMs(1);
    expect(machine.uartText).toBe('A');
  });

  test('a USB host', () => {
    const machine = withParts({ pc: { type: 'usb-host' } }).boot(assembleFile('examples/usb-echo/main.asm'));
    const host = new TestUsbHost(machine);
    expect([host.out(1, '01'), host.in(2), host.events]).toEqual(['ok', '01', ['configured']]);
  });

  test('the replaced part is still in snapshots, so that saved machines open', () => {
    const names = Object.keys(withParts({ pc: { type: 'usb-host' } }).snapshot());
    expect(names).toEqual(expect.arrayContaining(Object.keys(withParts({}).snapshot())));
  });
});

test("a part with the name of one of the chip's own is refused", () => {
  expect(() => withParts({ ADC: { type: 'analogue-inputs' } })).toThrow('a part cannot be named "ADC"');
});
