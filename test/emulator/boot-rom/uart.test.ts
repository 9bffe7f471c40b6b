import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BOOK_DATA, BOOK_RECORD, bytesOf, END_RECORD, hexOf } from '../../support/hex-bytes';
import { TestMachine } from '../../support/machine';
import { scaled, seedOr } from '../../support/seed';

/** The ROM alone, against the data book's bytes. */
class Terminal extends TestMachine {
  constructor(crystalHz = 10e6) {
    super({ startMode: 'BOOT', board: { crystalHz: Math.round(crystalHz) } });
  }

  /** What comes back. */
  say(hex: string, properties = {}) {
    const bytes = bytesOf(hex);
    this.uartText = '';
    this.input({ kind: 'uart', bytes, ...properties });
    this.runMs(15 + 1.1 * bytes.length);
    return hexOf([...this.uartText].map((letter) => letter.charCodeAt(0)));
  }

  ready() {
    this.say('5A');
    expect(this.say('28')).toBe('28');
    return this;
  }

  startsAt(address: number) {
    this.setBreakpoints([address]);
    expect(this.say('C0')).toBe('C0');
    expect(this.chip.cpu.pc).toBe(address);
  }
}

describe('the first byte', () => {
  test.each([
    [6, '09'],
    [8, '0A'],
    [9, '08'],
    [10, '0B'],
  ])('tells a crystal of %d MHz, from the moment of reset on, though it is 2 per cent off', (megahertz, code) => {
    for (const [waitMs, error] of [
      [0, 1],
      [0.5, 0.98],
      [15, 1.02],
    ]) {
      const rom = new Terminal(megahertz * 1e6 * error);
      rom.runMs(waitMs);
      expect(rom.say('5A', { baud: 9600 })).toBe(`5A 46 52 4D 31 ${code}`);
      expect(Math.abs(rom.peripherals.sio.baud / 9600 / error - 1)).toBeLessThan(0.005);
    }
  });

  test.each([7e6, 9.5e6, 10.4e6, 5.7e6])('gets silence with a crystal of %d Hz', (hz) => {
    expect(new Terminal(hz).say('5A')).toBe('');
  });

  test('gets silence unless it is 5AH', () => {
    const rom = new Terminal();
    const answered = bytesOf('00 FF A5 AD B4 55 5B 58 5E 52 4A 7A 1A DA 5A').filter((byte) => {
      rom.input({ kind: 'reset' });
      return rom.say(hexOf([byte])) !== '';
    });
    expect(answered).toEqual([0x5a]);
  });
});

test.each([
  [6, '28', 9600],
  [6, '18', 19200],
  [8, '18', 19200],
  [9, '18', 19200],
  [10, '18', 19200],
  [10, '07', 38400],
])('at %d MHz code %s is echoed at 9600 bps, and then gives %d', (megahertz, code, baud) => {
  const rom = new Terminal(megahertz * 1e6);
  const rates = [];
  rom.chip.output.on((output) => output.kind === 'uart' && rates.push(Math.round(output.baud / 400) * 400));
  rom.say('5A');
  expect(rom.say(code, { baud: 9600 })).toBe(code);
  expect(rom.say(`3A 04 30 00 00 A1 B2 C3 D4 E2 ${END_RECORD}`, { baud })).toBe('02 EA');
  expect(rates.slice(-3)).toEqual([9600, baud, baud]);
});

test.each([
  [6, '07'],
  [8, '07'],
  [9, '07'],
  [10, '06'],
  [10, '03'],
  [10, '00'],
])('at %d MHz code %s is refused, and the ROM stops', (megahertz, code) => {
  const rom = new Terminal(megahertz * 1e6);
  rom.say('5A');
  expect(rom.say(code)).toBe('62 62 62');
  expect(rom.say('28')).toBe('');
});

test("the data book's records give SUM 0409H and start at 3000H, in the state that it hands over", () => {
  const rom = new Terminal().ready();
  expect(rom.say(BOOK_RECORD)).toBe('');
  expect(rom.say(`0D 0A ${END_RECORD}`)).toBe('04 09');
  rom.startsAt(0x3000);
  expect(hexOf(rom.chip.bus.peekInto(new Uint8Array(16), 0x3000))).toBe(BOOK_DATA);
  expect(rom.register('XSP')).toBe(0x4a000);
  expect(['PLLCR1', 'SYSCR1', 'WDMOD', 'BROMCR', 'INTES0', 'USBCR1'].map((name) => rom.read(name))).toEqual([
    0, 0, 0, 5, 0, 2,
  ]);
  expect(rom.chip.cpu.calls.depth).toBe(0);
});

test('SUM is of the memory, with its gaps, and wraps; an address record picks the bank', () => {
  const rom = new Terminal().ready();
  rom.chip.bus.poke(0x40001, new Uint8Array(0x1ff).fill(0xff));
  // 1 + 511 * 255 + 2 = 1FD04H
  expect(rom.say(`3A 02 00 00 02 40 00 BC  3A 01 00 00 00 01 FE  3A 01 02 00 00 02 FB ${END_RECORD}`)).toBe('FD 04');
  rom.startsAt(0x40000);
});

test.each([
  ['a bad checksum', '3A 04 30 00 00 A1 B2 C3 D4 E3'],
  ['type 04H', `3A 02 00 00 04 00 00 FA ${BOOK_RECORD}`],
  ['a long address record', `3A 03 00 00 02 00 00 00 FB ${BOOK_RECORD}`],
  ['an end record with data', `${BOOK_RECORD} 3A 01 00 00 01 00 FE`],
])('%s gets silence', (_, records) => {
  expect(new Terminal().ready().say(`${records} ${END_RECORD} C0`)).toBe('');
});

test('a command other than C0H gets 64H', () => {
  const rom = new Terminal().ready();
  rom.say(`${BOOK_RECORD} ${END_RECORD}`);
  expect(rom.say('C1')).toBe('64 64 64');
  expect(rom.say('C0')).toBe('');
});

test('a framing error gets A1H, but silence among the records', () => {
  const [atBaud, inRecords, atStart] = [new Terminal(), new Terminal().ready(), new Terminal().ready()];
  atBaud.say('5A');
  atStart.say(`${BOOK_RECORD} ${END_RECORD}`);
  expect([atBaud, inRecords, atStart].map((rom) => rom.say('00', { baud: 4800 }))).toEqual([
    'A1 A1 A1',
    '',
    'A1 A1 A1',
  ]);
  expect(inRecords.say(`${BOOK_RECORD} ${END_RECORD}`)).toBe('');
});

test('bytes that come while it is sending get A3H', () => {
  expect(new Terminal().say('5A 28 28')).toBe('5A 46 52 4D 31 0B A3 A3 A3');
});

test.each([6e6, 10e6])('at %d Hz it keeps up with a host that does not wait for the echo or for SUM', (hz) => {
  expect(new Terminal(hz).say('5A 18')).toMatch(/^5A( ..){5} 18$/);
  const rom = new Terminal(hz);
  rom.say('5A');
  expect(rom.say(`18 ${BOOK_RECORD} ${END_RECORD} C0`)).toBe('18 04 09 C0');
});

test('piped bytes, which wait for the receiver, make a whole download', () => {
  const answer = new Terminal().say(`5A 18 ${BOOK_RECORD} ${END_RECORD} C0`, { whenReady: true });
  expect(answer).toBe('5A 46 52 4D 31 0B 18 04 09 C0');
});

test('an interrupt that finds its vector in the ROM is explained', () => {
  const rom = new Terminal().ready();
  // EI 0; JR $
  rom.say(`3A 04 30 00 00 06 00 68 FE 60 ${END_RECORD}`);
  rom.say('C0');
  rom.write({ INTES0: 0x04 }).say('00');
  expect(rom.notices.join()).toContain('BROMCR.VACE');
});

test('ROMLESS hides it, and a wake from Power Cut Mode goes through it to the backup RAM', () => {
  const machine = new TestMachine().idle();
  expect(machine.peek(0x3fff00, 3)).toBe(0xffffff);
  machine.write({ PCFC: 1, PMCCTL: 0x80 }).runMs(1);
  machine.setBreakpoints([0x46000]);
  machine.input({ kind: 'switch', name: 'button', on: true });
  expect(machine.runMs(50).reason).toBe('breakpoint');
  expect(machine.peek(0x3fff00, 3)).toBe(0x3fe000);
});

test('no change to one byte of a record gets a SUM that a host would accept', () => {
  const stream = bytesOf(`${BOOK_RECORD} ${END_RECORD}`);
  const property = fc.property(fc.nat(stream.length - 1), fc.integer({ min: 1, max: 255 }), (at, flipped) => {
    const rom = new Terminal().ready();
    expect(rom.say(hexOf(stream.with(at, stream[at] ^ flipped)))).not.toBe('04 09');
    expect(rom.peripherals.memoryController.isInBootRom(rom.chip.cpu.pc)).toBe(true);
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(20) });
});
