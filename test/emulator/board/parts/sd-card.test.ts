import { describe, expect, test } from 'vitest';
import { crc16, crc7 } from '../../../../emulator/peripherals/spi/crc';
import { exchange, imageIn, sleepingMachine, SPI } from '../../../support/buses';

const HCS = 0x40000000;
const ones = (count) => Array(count).fill(0xff);
const blockOf = (seed) => Array.from({ length: 512 }, (_, index) => (seed + 3 * index) & 0xff);
const withCrc = (data, damage = 0) => [...data, data.reduce(crc16, 0) >> 8, (data.reduce(crc16, 0) & 0xff) ^ damage];

function slot(settings = {}, options = {}) {
  const machine = sleepingMachine({ board: { parts: { card: { type: 'sd-card', ...settings } } }, ...options });
  machine.write({ ...SPI.pins, SPIMD: SPI.mode, SPICT: SPI.fullDuplex });
  const read = (count) => exchange(machine, ones(count));
  const next = (skipped = 0xff, tries = 8) => {
    let [byte] = read(1);
    while (byte === skipped && tries-- > 0) [byte] = read(1);
    return byte;
  };
  const command = (index, argument = 0, damage = 0) => {
    const bytes = [0x40 | index, ...[24, 16, 8, 0].map((shift) => (argument >>> shift) & 0xff)];
    exchange(machine, [...bytes, ((bytes.reduce(crc7, 0) << 1) | 1) ^ damage]);
    if (index === 12) read(1);
    return next();
  };
  const packet = (length = 512) => {
    expect(next()).toBe(0xfe);
    const bytes = read(length + 2);
    expect(bytes).toEqual(withCrc(bytes.slice(0, length)));
    return bytes.slice(0, length);
  };
  const put = (token, data, damage = 0) => {
    exchange(machine, [0xff, token, ...withCrc(data, damage)]);
    const response = read(1)[0] & 0x1f;
    expect(next(0x00, 200)).toBe(0xff);
    return response;
  };
  const startUp = (argument = HCS) => {
    command(0);
    command(8, 0x1aa);
    read(4);
    return [0, 3].map((ms) => (machine.runMs(ms), command(55), command(41, argument)));
  };
  return { machine, read, next, command, packet, put, startUp };
}

describe('starting up', () => {
  test('only an intact CMD0 brings it to SPI mode, and CMD8 is always checked', () => {
    const { command, read } = slot();
    expect([command(8, 0x1aa), command(0, 0, 2), command(0)]).toEqual([0xff, 0xff, 0x01]);
    expect([command(8, 0x1aa, 2), command(17), command(8, 0x1aa), read(4)]).toEqual([9, 5, 1, [0, 0, 1, 0xaa]]);
    expect([command(58), read(4)]).toEqual([1, [0x00, 0xff, 0x80, 0x00]]);
  });

  test.each([
    [64, 0, 0, 0x80],
    [2048, HCS, 0, 0x80],
    [4096, HCS, 0, 0xc0],
    [4096, 0, 1, 0x00],
  ])('%i MB, ACMD41 with %i', (sizeMB, argument, r1, ocr) => {
    const { startUp, command, read } = slot({ sizeMB });
    expect([startUp(argument), command(58), read(4)[0]]).toEqual([[1, r1], r1, ocr]);
  });

  test('CMD1 works too', () => {
    const { command } = slot({ startUpMs: 0 });
    expect([command(0), command(1), command(41)]).toEqual([1, 0, 4]);
  });

  test.each([1, 64, 1024, 2048, 32768])('the CSD of %i MB gives that size by the standard’s formulas', (sizeMB) => {
    const { startUp, command, packet } = slot({ sizeMB });
    startUp();
    const [csd, cid] = [9, 10].map((index) => (command(index), packet(16)));
    const bits = (high, low) =>
      Number(BigInt.asUintN(high - low + 1, BigInt(`0x${Buffer.from(csd).toString('hex')}`) >> BigInt(low)));
    const size = bits(127, 126)
      ? (bits(69, 48) + 1) * 2 ** 19
      : (bits(73, 62) + 1) * 2 ** (bits(49, 47) + 2 + bits(83, 80));
    expect(size).toBe(sizeMB * 2 ** 20);
    for (const register of [csd, cid]) expect(register[15]).toBe((register.slice(0, 15).reduce(crc7, 0) << 1) | 1);
  });
});

test.each([
  [64, 512],
  [8192, 1],
])('the last blocks of %i MB are written and read, singly and in a row', (sizeMB, unit) => {
  const { machine, startUp, command, packet, put, next, read } = slot({ sizeMB });
  const [first, last, beyond] = [2, 1, 0].map((back) => (sizeMB * 2048 - back) * unit);
  startUp();
  expect([command(25, first), ...[1, 2, 3].map((seed) => put(0xfc, blockOf(seed)))]).toEqual([0, 5, 5, 0x0d]);
  exchange(machine, [0xfd, 0xff]);
  expect([read(1), next(0, 200), command(13), read(1)]).toEqual([[0], 0xff, 0, [0x80]]);
  expect([command(24, first), put(0xfe, blockOf(4))]).toEqual([0, 5]);
  expect([command(17, last), packet()]).toEqual([0, blockOf(2)]);
  expect([command(18, first), packet(), packet(), next()]).toEqual([0, blockOf(4), blockOf(2), 0x08]);
  expect([command(18, first), packet(), command(12), read(3)]).toEqual([0, blockOf(4), 0, ones(3)]);
  expect([command(17, beyond), command(24, beyond)]).toEqual([0x40, 0x40]);
});

test('CMD59 turns on CRC checks, and CMD16 allows partial reads', () => {
  const { machine, startUp, command, packet, put } = slot();
  startUp();
  expect([command(24, 0, 2), put(0xfe, blockOf(1), 1), command(59, 1)]).toEqual([0, 5, 0]);
  expect([command(24, 0, 2), command(24), put(0xfe, blockOf(2), 1)]).toEqual([8, 0, 0x0b]);
  expect([command(17, 1), command(16, 513), command(16, 4), command(17, 510)]).toEqual([0x20, 0x40, 0, 0x20]);
  expect([command(17, 8), packet(4)]).toEqual([0, blockOf(1).slice(8, 12)]);
  expect([command(38), machine.notices]).toEqual([4, [expect.stringContaining('CMD38 is not modelled')]]);
});

test('a port pin selects it, and its answer shows on SPDI', () => {
  const { machine, command } = slot({ select: 'PC4' });
  expect(command(0)).toBe(0xff);
  const { ports } = machine.write({ PC: 0, PCCR: 0x10 }).peripherals;
  let bits = '';
  ports.pin('PR3').probe((high) => high && (bits += Number(ports.pin('PR0').level)));
  expect([command(0), bits]).toEqual([1, '1'.repeat(56) + '00000001']);
});

test('port bits alone can clock it', () => {
  const machine = sleepingMachine().write({ PR: 0x04, PRCR: 0x0e }).write({ PR: 0 });
  const answers = [0x40, 0, 0, 0, 0, 0x95, 0xff, 0xff].map((byte) =>
    [7, 6, 5, 4, 3, 2, 1, 0].reduce((answer, bit) => {
      const data = ((byte >> bit) & 1) << 1;
      return (
        (answer << 1) |
        (machine
          .write({ PR: data })
          .write({ PR: data | 8 })
          .read('PR') &
          1)
      );
    }, 0),
  );
  expect(answers).toEqual([...ones(7), 1]);
});

test.each([
  [{}, 1000, 'whole blocks of 512'],
  [{}, 0, 'from 2048 bytes'],
  [{ sizeMB: 1 }, 4096, 'sizeMB asks for 1048576'],
])('an image of the wrong size is refused: %o, %i bytes', (settings, size, message) => {
  expect(() => slot({ image: 'c.img', ...settings }, imageIn(new Uint8Array(size)))).toThrow(message);
});
