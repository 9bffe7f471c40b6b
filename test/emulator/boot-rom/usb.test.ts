import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BOOK_DATA, BOOK_RECORD, bytesOf, END_RECORD, hexOf } from '../../support/hex-bytes';
import { TestMachine } from '../../support/machine';
import { scaled, seedOr } from '../../support/seed';
import { TestUsbHost } from '../../support/usb';

const IDENTIFY = '40 00 00 00 00 00 00 00';
const RESULT = '40 04 00 00 00 00 00 00';
const transfer = (size: number) => `40 02 00 00 ${hexOf([size & 0xff, size >> 8])} 00 00`;
const BOOK = `${BOOK_RECORD} ${END_RECORD}`;

const plugIn = (crystalHz = 10e6) => new TestUsbHost(new TestMachine({ startMode: 'BOOT', board: { crystalHz } }));

function resultOf(host: TestUsbHost) {
  expect(host.control(RESULT)).toBe('ok');
  return host.in(2);
}

test('it enumerates with the descriptors of p.62, and tells its name each time', () => {
  const host = plugIn();
  expect(host.control('80 06 00 02 00 00 FF 00')).toBe(
    '09 02 20 00 01 01 00 80 31 09 04 00 00 02 FF 00 50 00 07 05 01 02 40 00 00 07 05 82 02 40 00 00',
  );
  for (let round = 0; round < 2; round++) {
    expect(host.control(IDENTIFY)).toBe('ok');
    expect(host.in(2)).toBe('54 4D 50 39 32 43 5A 32 36 20 20 20 20 20 20');
  }
  expect(host.control('40 01 00 00 00 00 00 00')).toBe('stall');
  expect(host.control('C0 00 00 00 00 00 0F 00')).toBe('stall');
});

test("the data book's records give 00H, and start at 3000H once that is read", () => {
  const host = plugIn();
  const { chip } = host.machine;
  host.machine.setBreakpoints([0x3000]);
  host.control(IDENTIFY);
  host.control('40 02 00 00 1C 00 00 00');
  expect(host.out(1, BOOK)).toBe('ok');
  host.control(RESULT);
  expect(chip.cpu.pc).not.toBe(0x3000);
  expect(host.in(2)).toBe('00');
  expect(chip.cpu.pc).toBe(0x3000);
  expect(hexOf(chip.bus.peekInto(new Uint8Array(16), 0x3000))).toBe(BOOK_DATA);
  expect(host.events).toEqual(['configured']);
});

test.each([
  ['the last byte of the area', `3A 02 00 00 02 40 00 BC 3A 01 97 FF 00 00 69 ${END_RECORD}`, 21, '00'],
  ['records over several packets, with bytes between', `${`${BOOK_RECORD} 0D 0A `.repeat(9)}${END_RECORD}`, 222, '00'],
  ['a first byte that is not 3AH', `0A ${BOOK}`, 29, '04'],
  ['more than was announced', BOOK, 27, '06'],
  ['more than was announced, after the end record', `${BOOK} 00`, 28, '06'],
  ['an address below the area', `3A 01 2F FF 00 00 D1 ${END_RECORD}`, 13, '08'],
  ['an address above it', `3A 02 00 00 02 40 00 BC 3A 02 97 FF 00 00 00 68 ${END_RECORD}`, 22, '08'],
  ['a bad checksum', `3A 04 30 00 00 A1 B2 C3 D4 E3 ${'00 '.repeat(300)} ${END_RECORD}`, 316, '0A'],
  ['type 04H', `3A 02 00 00 04 00 00 FA ${BOOK}`, 36, '0A'],
  ['a long address record', `3A 03 00 00 02 00 00 00 FB ${BOOK}`, 37, '0A'],
  ['an end record with data', `${BOOK_RECORD} 3A 01 00 00 01 00 FE`, 29, '0A'],
  ['no end record', BOOK_RECORD, 28, '0A'],
])('%s', (_, stream, size, code) => {
  const host = plugIn();
  host.control(IDENTIFY);
  host.control(transfer(size));
  expect(host.out(1, stream)).toBe('ok');
  expect(resultOf(host)).toBe(code);
});

test('requests out of order give 0AH or 02H, which last until a reset', () => {
  expect(resultOf(plugIn())).toBe('0A');

  const unidentified = plugIn();
  unidentified.control(transfer(28));
  unidentified.out(1, BOOK);
  expect(resultOf(unidentified)).toBe('0A');

  const host = plugIn();
  host.control(IDENTIFY);
  expect(resultOf(host)).toBe('02');
  host.control(transfer(28));
  host.out(1, BOOK);
  expect(resultOf(host)).toBe('02');
  host.machine.input({ kind: 'reset' });
  host.control(IDENTIFY);
  host.control(transfer(28));
  host.out(1, BOOK);
  expect(resultOf(host)).toBe('00');
});

test('with another crystal there is no USB', () => {
  const host = plugIn(8e6);
  expect(host.control(IDENTIFY)).toBe('no answer');
  expect(host.outputs.at(-1).reason).toContain('10 MHz');
});

test('random records give an error code, and start nothing', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x3a, 0, 1, 2, 0x30));
  const property = fc.property(fc.array(byte, { maxLength: 40 }), (noise) => {
    const host = plugIn();
    const stream = [...noise, ...bytesOf(BOOK_RECORD).slice(0, -1)];
    host.control(IDENTIFY);
    host.control(transfer(stream.length));
    host.out(1, hexOf(stream));
    expect(resultOf(host)).toMatch(/^0[48A]$/);
    expect(host.machine.peripherals.memoryController.isInBootRom(host.machine.chip.cpu.pc)).toBe(true);
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(15) });
});
