import { describe, expect, test } from 'vitest';
import { assembleText } from '../../../support/assemble';
import { TestMachine } from '../../../support/machine';
import {
  accessTime,
  expectRepeatable,
  firmware,
  idleMachine,
  pinDriver,
  SRAM,
  THREE_BLOCKS,
} from '../../../support/system';

const blocksAt = (machine, ...addresses) =>
  addresses.map((address) => machine.peripherals.memoryController.destinationOf(address, 'read').area.block);
const partAt = (machine, address) => machine.chip.bus.external.routeOf(address, 'read').device?.name;

describe('decode', () => {
  test('after reset, erased flash answers at every external address and nothing aliases', () => {
    const { bus } = new TestMachine().chip;
    const addresses = [0x4a000, 0x3fe000, 0x7fff00, 0x84a000, 0xffff00];
    expect(addresses.map((address) => bus.read(address, 1))).toEqual([255, 255, 255, 255, 255]);
    addresses.forEach((address, index) => bus.poke(address, [index]));
    expect(addresses.map((address) => bus.read(address, 1))).toEqual([0, 1, 2, 3, 4]);
  });

  test('MSAR0 = 01H and MAMR0 = 07H give 010000H-01FFFFH (p.187)', () => {
    const machine = idleMachine().write({ MSAR0: 0x01, MAMR0: 0x07, B0CSH: 0x80 });
    expect(blocksAt(machine, 0xffff, 0x10000, 0x1ffff, 0x20000)).toEqual([2, 0, 0, 2]);
  });

  test.each([
    [0, 0x00, 0x100],
    [0, 0x01, 0x200],
    [0, 0x03, 0x8000],
    [0, 0xff, 0x200000],
    [1, 0x03, 0x10000],
    [3, 0x00, 0x8000],
  ])('block %i with mask %i spans %i bytes', (block, mask, size) => {
    const machine = idleMachine().write({ B2CSH: 0, [`MSAR${block}`]: 0x40, [`MAMR${block}`]: mask });
    machine.write({ [`B${block}CSH`]: 0x80 });
    const blocks = blocksAt(machine, 0x3fffff, 0x400000, 0x400000 + size - 1, 0x400000 + size);
    expect(blocks).toEqual([undefined, block, block, undefined]);
  });

  test('the map of p.205, in which the internal areas hide the start of block 3 (p.203)', () => {
    const machine = idleMachine({ board: { parts: { sram: { type: 'sram', select: 'CS3' } } } }).write(THREE_BLOCKS);
    expect(blocksAt(machine, 0x4a000, 0x3fffff, 0x400000, 0x7fffff, 0x800000, 0xffffff)).toEqual([3, 3, 1, 1, 2, 2]);
    machine.chip.bus.write(0x49fff, 2, 0x2211);
    expect([machine.peek(0x49fff, 2), machine.peek(0x249fff, 2)]).toEqual([0x2211, 0x2200]);
    expect(machine.chip.descriptionOf('MEMC')).toEqual([
      '04A000H-3FFFFFH sram: CS3, 16-bit, 3 states to read, 3 to write',
      '400000H-7FFFFFH nothing: CS1, 16-bit, 3 states to read, 3 to write',
      '800000H-FFFFFFH flash: CS2, 16-bit, 3 states to read, 3 to write',
    ]);
  });

  test('a select line reaches its part only through its pin', () => {
    const machine = idleMachine().write({ ...SRAM, P8FC: 0x04 });
    expect(partAt(machine, 0x100000)).toBeUndefined();
    expect(machine.chip.descriptionOf('MEMC')[1]).toMatch('100000H-1FFFFFH nothing: CS0 (no pin)');
    expect(partAt(machine.write({ P8FC: 0x05 }), 0x100000)).toBe('sram');
  });

  test('raising the P82 latch before routing CS2 deselects the flash', () => {
    const machine = idleMachine();
    expect(partAt(machine, 0xff0000)).toBe('flash');
    expect(partAt(machine.write({ P8: 0xff }), 0xff0000)).toBeUndefined();
    expect(partAt(machine.write({ P8FC: 0x04 }), 0xff0000)).toBe('flash');
  });

  test('two parts cannot share a pin', () => {
    const board = { parts: { rom: { type: 'nor-flash', select: 'CSZA' } } };
    expect(() => new TestMachine({ board })).toThrow('the parts "flash" and "rom" are both on P82');
  });

  test('in BOOT mode the boot ROM has its range and the vectors, and flash waits to be selected', () => {
    const machine = new TestMachine({ startMode: 'BOOT' });
    const { bus } = machine.chip;
    const vectorRoute = () => bus.external.routeOf(0xffff00, 'vector');
    expect([machine.read('BROMCR'), partAt(machine, 0xff0000)]).toEqual([5, undefined]);
    expect(vectorRoute()).toEqual(bus.external.routeOf(0x3fff00, 'read'));
    machine.write({ P8FC: 0x04 });
    expect([0x3fdfff, 0x3fe000, 0x400000].map((at) => partAt(machine, at) === 'flash')).toEqual([true, false, true]);
    expect(partAt(machine.write({ BROMCR: 6 }), 0x3fe000)).toBe('flash');
    expect(vectorRoute()).toMatchObject({ device: { name: 'flash' }, offset: 0xffff00 });
  });
});

describe('timing', () => {
  test('a cycle is 2 states and its waits (p.191, 195, 197, 694)', () => {
    const machine = idleMachine().write(SRAM);
    const waits = {
      1: 0,
      2: 1,
      5: 2,
      6: 3,
      7: 4,
      8: 5,
      9: 6,
      10: 7,
      11: 8,
      12: 9,
      13: 10,
      14: 12,
      15: 16,
      4: 20,
      3: 4,
    };
    for (const [code, count] of Object.entries(waits)) {
      machine.write({ B0CSL: 0x10 | Number(code) });
      expect([accessTime(machine, 0x100000, 2), accessTime(machine, 0x100000, 2, 'write')]).toEqual([2 + count, 2]);
      expect(accessTime(machine.write({ B0CSL: (Number(code) << 4) | 1 }), 0x100000, 2, 'write')).toBe(2 + count);
    }
  });

  test('a long at 4n+1 takes 3 cycles on a 16-bit bus and 4 on an 8-bit one (p.190)', () => {
    const machine = idleMachine().write({ ...SRAM, B0CSL: 0x11 });
    expect(accessTime(machine, 0x100001, 4)).toBe(3 * 2);
    expect(accessTime(machine.write({ B0CSH: 0x80 }), 0x100001, 4)).toBe(4 * 2);
  });

  test('strobe delays lengthen the cycles of their block only', () => {
    const machine = idleMachine().write({ ...SRAM, B0CSL: 0x11, CSTMGCR: 0x01, WRTMGCR: 0x09, RDTMGCR0: 0x0d });
    expect(accessTime(machine, 0x100000, 1)).toBe(2 + 1 + 3 + 1);
    expect(accessTime(machine, 0x100000, 1, 'write')).toBe(2 + 1 + 2 + 1);
    expect(accessTime(machine, 0xff0000, 1)).toBe(3);
  });

  test('a recovery state comes between a block and another (p.192)', () => {
    const machine = idleMachine().write({ ...SRAM, B0CSH: 0x91 });
    const times = [0x100000, 0x100002, 0xff0000, 0xff0000, 0x100000].map((at) => accessTime(machine, at, 2));
    expect(times).toEqual([3, 3, 4, 3, 3]);
  });

  test('page ROM is quick within a page (p.199)', () => {
    const machine = idleMachine().write({ B2CSL: 0x77, PMEMCR: 0x17 });
    expect([0, 4, 8, 0].map((offset) => accessTime(machine, 0xff0000 + offset, 4))).toEqual([6 + 2, 4, 6 + 2, 6 + 2]);
  });

  test('code in flash is slowed by waits and sped up by page mode', () => {
    const program = assembleText(
      `\torg 0ff0000h\n\tld bc,100\nloop:\tld xwa,12345678h\n\tdjnz bc,loop\ndone:\tjr done`,
    );
    const statesWith = (settings) => new TestMachine().boot(program).write(settings).runTo('done').states;
    const [fast, paged, slow] = [{ B2CSL: 0x11 }, { B2CSL: 0xff, PMEMCR: 0x16 }, { B2CSL: 0xff }].map(statesWith);
    // The loop is 8 bytes, so 4 cycles of 2 + 16 states.
    expect(slow).toBeGreaterThanOrEqual(100 * 4 * 18);
    expect(paged).toBeGreaterThan(fast);
    expect(paged).toBeLessThan(slow / 3);
  });

  test('a low WAIT pin holds the CPU until it rises', () => {
    const machine = firmware(`\tld a,(100000h)\n\tld b,1\ndone:\tjr done`);
    const wait = pinDriver(machine, 'P76');
    machine.write({ ...SRAM, B0CSL: 0x33, P7FC: 0x41 }).runStates(20);
    expectRepeatable(machine, 1000);
    expect(machine.chip.cpu.instructions).toBe(1);
    wait(true);
    expect(machine.runTo('done').states).toBeLessThan(1050);
  });
});
