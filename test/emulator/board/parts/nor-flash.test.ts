import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '../../../support/hex-bytes';
import { TestMachine } from '../../../support/machine';
import { scaled } from '../../../support/seed';
import { expectRepeatable, firmware } from '../../../support/system';

const BASE = 0x800000;
const [DQ7, DQ6, DQ5, DQ3, DQ2, DQ1] = [0x80, 0x40, 0x20, 0x08, 0x04, 0x02];
const SECTOR = 0x10000;

/** A driver in the terms of a flash data sheet: word addresses, from the start of the flash. */
function flashOn(settings = {}, options = {}) {
  const board = { parts: { flash: { type: 'nor-flash', sizeKB: 2048, sectorEraseMs: 5, ...settings } } };
  const machine = firmware('\thalt', {}, { board, ...options });
  const { bus } = machine.chip;
  const write = (address, value) => (bus.write(BASE + 2 * address, 2, value), bus.takeWaitStates());
  const read = (address) => [bus.read(BASE + 2 * address, 2), bus.takeWaitStates()][0];
  const command = (code, address = 0x555) => (write(0x555, 0xaa), write(0x2aa, 0x55), write(address, code));
  return {
    machine,
    write,
    read,
    command,
    words: (from, count) => Array.from({ length: count }, (_, i) => read(from + i)),
    toggles: (address) => read(address) ^ read(address),
    program: (address, value) => (command(0xa0), write(address, value), machine.runMs(0.06)),
    erase: (address) => (command(0x80), command(0x30, address)),
  };
}

describe('identity', () => {
  test('autoselect gives the IDs until a reset', () => {
    const { command, read, write } = flashOn();
    command(0x90);
    expect([0, 1, 0x0e, 0x0f, SECTOR + 2].map(read)).toEqual([1, 0x227e, 0x2221, 0x2201, 0]);
    write(0, 0xf0);
    expect(read(0)).toBe(0xffff);
  });

  test('the query describes 16 MB in 128 sectors of 128 KB', () => {
    const { write, words } = flashOn({ sizeKB: 16384, sectorEraseMs: 500 });
    write(0x55, 0x98);
    expect(words(0x10, 7)).toEqual([0x51, 0x52, 0x59, 2, 0, 0x40, 0]);
    expect(words(0x1f, 4)).toEqual([6, 9, 9, 16]);
    expect(words(0x27, 11)).toEqual([24, 2, 0, 6, 0, 1, 0x7f, 0, 0, 2, 0]);
    expect(String.fromCharCode(...words(0x40, 5))).toBe('PRI13');
  });

  test.each([
    ['bottom', 2, 0x2000, 0x3000],
    ['top', 3, 0xfd000, 0xfe000],
  ])('%s boot sectors are listed smallest end first, with flag %i, and erase alone', (at, flag, start, end) => {
    const flash = flashOn({ sectorKB: 64, bootSectors: { at, sizesKB: [16, 8, 8, 32] } });
    flash.write(0x55, 0x98);
    expect(flash.words(0x2c, 17)).toEqual([4, 0, 0, 0x40, 0, 1, 0, 0x20, 0, 0, 0, 0x80, 0, 30, 0, 0, 1]);
    expect(flash.read(0x4f)).toBe(flag);
    flash.write(0, 0xf0);
    const edges = [start - 1, start, end - 1, end];
    for (const address of edges) flash.program(address, 0);
    flash.erase(start + 5);
    flash.machine.runMs(6);
    expect(edges.map(flash.read)).toEqual([0, 0xffff, 0xffff, 0]);
  });

  test('byte mode takes its commands at AAAH and 555H', () => {
    const { machine } = flashOn({ dataBits: 8 });
    const { bus } = machine.chip;
    bus.write(BASE + 0xaaa, 1, 0xaa);
    bus.write(BASE + 0x555, 1, 0x55);
    bus.write(BASE + 0xaaa, 1, 0xa0);
    bus.write(BASE + 1, 1, 0x12);
    expect(bus.read(BASE + 1, 1) & DQ7).toBe(DQ7);
    machine.runMs(0.06);
    expect(bus.read(BASE, 2)).toBe(0x12ff);
  });
});

describe('programming', () => {
  test('a write without its command, or with a wrong unlock address, changes nothing', () => {
    const { write, read, machine } = flashOn();
    [0x555, 0x2ab, 0x555, 7].forEach((address, i) => write(address, [0xaa, 0x55, 0xa0, 0][i]));
    machine.runMs(1);
    expect(read(7)).toBe(0xffff);
  });

  test('DQ7 is inverted and DQ6 toggles for the programming time, and a peek toggles nothing', () => {
    const { command, write, read, toggles, machine } = flashOn();
    command(0xa0);
    write(7, 0x1234);
    machine.runMs(0.059);
    expect([read(7) & ~DQ6, toggles(0)]).toEqual([DQ7, DQ6]);
    expect(machine.peek(BASE)).toBe(machine.peek(BASE));
    machine.runMs(0.001);
    expect(read(7)).toBe(0x1234);
  });

  test('a 0 cannot become a 1: DQ5 is set until a reset', () => {
    const { program, write, read, toggles } = flashOn();
    program(7, 0x00f0);
    program(7, 0x0013);
    expect([read(7) & ~DQ6, toggles(7)]).toEqual([DQ7 | DQ5, DQ6]);
    write(0, 0xf0);
    expect(read(7)).toBe(0x0010);
  });

  test('suspended programming lets other words be read, and then goes on', () => {
    const { command, write, read, toggles, machine } = flashOn();
    command(0xa0);
    write(7, 0x1234);
    write(0, 0xb0);
    machine.runMs(1);
    expect(read(SECTOR)).toBe(0xffff);
    write(0, 0x30);
    expect(toggles(7)).toBe(DQ6);
    machine.runMs(0.06);
    expect(read(7)).toBe(0x1234);
  });

  test('unlock bypass needs two cycles a word, until it is left', () => {
    const { command, write, words, machine } = flashOn();
    const program = (address) => (write(0, 0xa0), write(address, 0xf0), machine.runMs(0.06));
    command(0x20);
    [1, 2].forEach(program);
    write(0, 0x90);
    write(0, 0x00);
    program(3);
    expect(words(1, 3)).toEqual([0xf0, 0xf0, 0xffff]);
  });

  test('the write buffer programs a page at once', () => {
    const { command, write, words, toggles, machine } = flashOn();
    const data = [...Array(32).keys()];
    command(0x25, SECTOR);
    write(SECTOR, 31);
    for (const i of data) write(SECTOR + 32 + i, i);
    write(SECTOR, 0x29);
    machine.runMs(0.47);
    expect(toggles(SECTOR + 63)).toBe(DQ6);
    machine.runMs(0.01);
    expect(words(SECTOR + 32, 32)).toEqual(data);
  });

  test.each([
    ['too long a count', [0], [32]],
    ['a word in another page', [0, 31, 32], [1, 0, 0]],
    ['a word in another sector', [0, SECTOR], [0, 0]],
    ['a wrong confirmation', [0, 31, 0], [0, 0, 0x28]],
  ])('%s aborts a buffer load with DQ1, until the long reset', (_, addresses, values) => {
    const { command, write, read } = flashOn();
    command(0x25, 0);
    addresses.forEach((address, i) => write(address, values[i]));
    write(0, 0xf0);
    expect(read(31) & (DQ5 | DQ1)).toBe(DQ1);
    command(0xf0);
    expect(read(31)).toBe(0xffff);
  });

  test('firmware in RAM programs a routine, polls, and calls it', () => {
    const machine = firmware(`\tldw (0f00aaah),0aah
	ldw (0f00554h),55h
	ldw (0f00aaah),0a0h
	ldw (0f10000h),0e12h	; ccf, ret
poll:	ld wa,(0f10000h)
	xor wa,(0f10000h)
	jr nz,poll
	rcf
	call 0f10000h
done:	jr done`).runTo('done');
    expect([machine.register('F') & 1, machine.chip.scheduler.seconds > 60e-6]).toEqual([1, true]);
  });
});

describe('erasing', () => {
  function withData(...options) {
    const flash = flashOn(...options);
    for (const sector of [0, 1, 2]) flash.program(sector * SECTOR, 0);
    return { ...flash, firstWords: () => [0, 1, 2].map((sector) => flash.read(sector * SECTOR)) };
  }

  test('more sectors can join while DQ3 is 0, and DQ2 toggles only in them', () => {
    const { erase, write, read, toggles, firstWords, machine } = withData();
    erase(0);
    expect(read(0) & (DQ7 | DQ3)).toBe(0);
    write(2 * SECTOR, 0x30);
    machine.runMs(0.05);
    write(SECTOR, 0x30);
    expect([read(0) & (DQ7 | DQ3), toggles(0), toggles(SECTOR)]).toEqual([DQ3, DQ6 | DQ2, DQ6]);
    expectRepeatable(machine, 100_000);
    expect(firstWords()).toEqual([0xffff, 0, 0xffff]);
  });

  test('a suspended erase lets other sectors be read and programmed, and then goes on', () => {
    const { erase, write, read, toggles, program, firstWords, machine } = withData();
    erase(0);
    machine.runMs(3.05);
    write(0, 0xb0);
    machine.runMs(10);
    program(SECTOR + 1, 0x55);
    expect([read(0) & DQ7, toggles(0), read(SECTOR + 1)]).toEqual([DQ7, DQ2, 0x55]);
    write(0, 0x30);
    machine.runMs(1.9);
    expect(toggles(SECTOR)).toBe(DQ6);
    machine.runMs(0.1);
    expect(firstWords()).toEqual([0xffff, 0, 0]);
  });

  test('a chip erase takes the time of all sectors and cannot be suspended', () => {
    const { command, write, toggles, firstWords, machine } = withData({ sizeKB: 512 });
    command(0x80);
    command(0x10);
    write(0, 0xb0);
    machine.runMs(19);
    expect(toggles(0)).toBe(DQ6 | DQ2);
    machine.runMs(1);
    expect(firstWords()).toEqual([0xffff, 0xffff, 0xffff]);
  });

  test("the board's reset stops an erase, and the watchdog's does not", () => {
    const { erase, toggles, firstWords, machine } = withData();
    erase(0);
    machine.chip.reset('watchdog');
    expect(toggles(SECTOR)).toBe(DQ6);
    machine.input({ kind: 'reset' });
    expect(firstWords()).toEqual([0, 0, 0]);
  });
});

describe('an image file', () => {
  function fileOf(contents) {
    const file = { bytes: Uint8Array.from(contents) };
    const original = file.bytes.slice();
    const openStorage = () => ({
      size: original.length,
      read: (target, offset) => target.set(original.subarray(offset, offset + target.length)),
      write(bytes, offset) {
        const grown = new Uint8Array(Math.max(file.bytes.length, offset + bytes.length));
        grown.set(file.bytes);
        grown.set(bytes, offset);
        file.bytes = grown;
      },
    });
    return { file, openStorage };
  }

  test('gives the contents, and is left alone unless it is writable', () => {
    const { file, openStorage } = fileOf([1, 2, 3]);
    const { program, words } = flashOn({ image: 'flash.bin' }, { openStorage });
    program(2, 0);
    expect([words(0, 3), [...file.bytes]]).toEqual([
      [0x0201, 0xff03, 0],
      [1, 2, 3],
    ]);
  });

  test('follows programming, erasing and going back', () => {
    const { file, openStorage } = fileOf([1, 2]);
    const { program, erase, machine } = flashOn({ image: 'flash.bin', writable: true }, { openStorage });
    const start = () => [...file.bytes.subarray(0, 6)];
    const before = machine.snapshot();
    program(2, 0x0605);
    expect(start()).toEqual([1, 2, 0xff, 0xff, 5, 6]);
    const programmed = machine.snapshot();
    erase(0);
    machine.runMs(6);
    expect(start()).toEqual([0xff, 0xff, 0xff, 0xff, 0xff, 0xff]);
    machine.restore(programmed);
    expect(start()).toEqual([1, 2, 0xff, 0xff, 5, 6]);
    machine.restore(before);
    expect(start()).toEqual([1, 2, 0xff, 0xff, 0xff, 0xff]);
  });

  test('must fit', () => {
    const { openStorage } = fileOf(new Uint8Array(256 * 1024 + 1));
    expect(() => flashOn({ image: 'big.bin', sizeKB: 256 }, { openStorage })).toThrow('big.bin has 262145 bytes');
  });
});

test.each([
  [{ sizeKB: 3000 }, 'expected a power of two'],
  [{ sizeKB: 128 }, 'at least two sectors'],
  [{ bootSectors: { at: 'top', sizesKB: [8, 8] } }, 'they add up to 16 KB, not to 128 KB'],
  [{ writable: true }, 'there is no image'],
])('the settings %j are refused', (settings, message) => {
  expect(() => new TestMachine({ board: { parts: { flash: { type: 'nor-flash', ...settings } } } })).toThrow(message);
});

test('no order of commands throws, and a run repeats from a snapshot', () => {
  const { machine, command, write, read } = flashOn({ sizeKB: 64, sectorKB: 4, sectorEraseMs: 1 });
  const code = fc.constantFrom(...bytesOf('00 01 10 20 25 29 30 30 80 80 90 98 A0 B0 F0 F0'));
  const step = fc.tuple(fc.boolean(), code, fc.constantFrom(0x555, 0x55, 0xd55), fc.constantFrom(0, 0, 0, 600, 9000));
  const repeats = fc.property(fc.array(step, { minLength: 500, maxLength: 600 }), (steps) => {
    for (const [unlock, value, address, states] of steps) {
      if (unlock) command(value, address);
      else write(address, value);
      read(address);
      machine.runStates(states);
    }
    expectRepeatable(machine, 20_000);
  });
  fc.assert(repeats, { numRuns: scaled(5), endOnFailure: true });
});
