import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { locateErrors, reedSolomonCode } from '../../../emulator/peripherals/nand/reed-solomon';
import { imageIn, NAND_PINS, nandSteps, sleepingMachine } from '../../support/buses';
import { isPending, recordEdges, recordRequests } from '../../support/pins';

const [ECCRST, ECCE, RSECGW, RSESTA, RSEDN] = [1, 4, 0x100, 0x200, 0x400];
const pattern = (length, mask = 0xff) => Array.from({ length }, (_, index) => (index * 40503 + (index >> 3)) & mask);
const eccRegisters = (machine, count) => Array.from({ length: count }, (_, n) => machine.read(`NDECCRD${n}`));

function small(options = {}) {
  const machine = sleepingMachine(options).write({ ...NAND_PINS, NDFMCR1: 0x81 });
  return { machine, flash: nandSteps(machine, 0x2010) };
}

function large() {
  const machine = sleepingMachine().write({ ...NAND_PINS, NDFMCR1: 0x47 });
  return { machine, flash: nandSteps(machine, 0x5008, 2) };
}

describe('small pages on chip 0 (p.257-260)', () => {
  test('ID, and the pins of a command', () => {
    const { machine, flash } = small();
    const [enable, latch, strobe] = ['P86', 'PJ6', 'P72'].map((pin) => recordEdges(machine, pin));
    machine.write({ NDFMCR0: 0x20b0 }).chip.sfrs.write(0x1ff0, 1, 0x90);
    machine.runStates(10);
    expect([enable, latch, strobe].map((edges) => edges.map(([, level]) => level))).toEqual([[0], [1], [0, 1]]);
    flash.command(0x90, 0);
    machine.peek(0x1ff0, 4);
    expect(machine.read('NDFDTR1')).toBe(0x7698);
  });

  test('program clears bits, with BUSY, status and INTRDY; erase sets a block', () => {
    const { machine, flash } = small();
    const requests = recordRequests(machine, 'INTRDY');
    const read = (row) => flash.command(0x00, 0, row, 0, 1).wait().read(2);
    flash.command(0x80, 0, 31, 0, 1).write([0x0f, 0x55]).command(0x10);
    expect([flash.command(0x70).read(1), flash.wait().read(1), requests]).toEqual([[0x80], [0xc0], [2000]]);
    for (const row of [31, 32]) flash.command(0x80, 0, row, 0, 1).write([0x3c]).command(0x10).wait();
    expect(read(31)).toEqual([0x0c, 0x55]);
    flash.command(0x60, 5, 0, 1).command(0xd0).wait();
    expect([...read(31), ...read(32)]).toEqual([0xff, 0xff, 0x3c, 0xff]);
  });

  test('commands 01H and 50H reach the second half and the spare area of an image', () => {
    const file = Uint8Array.from(pattern(32 * 528));
    const parts = { nand0: { type: 'nand-flash', blocks: 1, image: 'n.bin', writable: true } };
    const { flash } = small({ board: { parts }, ...imageIn(file) });
    const read = (command) => flash.command(command, 3, 2, 0).wait().read(1)[0];
    expect([read(0x00), read(0x01), read(0x50)]).toEqual([3, 259, 515].map((column) => file[2 * 528 + column]));
    flash.command(0x80, 3, 2, 0).write([0]).command(0x10).wait();
    expect(file[2 * 528 + 515]).toBe(0);
  });

  test('a reset abandons a program, and WE = 0 sends nothing', () => {
    const { machine, flash } = small();
    flash.command(0x80, 0, 0, 0, 0).write([0]).command(0x10).command(0xff).wait();
    flash.command(0x80, 0, 0, 0, 0);
    machine.write({ NDFDTR0: 0 });
    expect(flash.command(0x10).wait().command(0, 0, 0, 0, 0).wait().read(1)).toEqual([0xff]);
  });

  test('what is missing is named', () => {
    const { machine, flash } = small();
    flash.command(0x8a);
    machine.write({ P8FC: 0 });
    expect(flash.command(0x90, 0).read(1)).toEqual([0xff]);
    machine.write({ NDFMCR1: 0, NDFDTR0: 0 });
    expect(machine.notices.join()).toMatch(/no command 8AH.*ND0CE, but P86.*SYSCKE/);
    expect(() => machine.input({ kind: 'nand-flip', page: 0, byte: 528, bit: 0 })).toThrow('pages of 528 bytes');
    expect(() => small({ board: { parts: { more: { type: 'nand-flash' } } } })).toThrow('more than one NAND');
  });
});

test('large pages on chip 1 (p.262-263): ID, and moving the column both ways', () => {
  const { flash } = large();
  expect(flash.command(0x90, 0).read(4)).toEqual([0x98, 0xca, 0x00, 0x55]);
  flash.command(0x80, 1, 0, 7, 0, 1).write([0x1234]).command(0x85, 0, 4).write([0xbeef]).command(0x10).wait();
  expect(flash.command(0, 0, 0, 7, 0, 1).command(0x30).wait().read(2)).toEqual([0xffff, 0x1234]);
  expect(flash.command(0x05, 0, 4).command(0xe0).read(1)).toEqual([0xbeef]);
  expect(flash.command(0x70).read(1)).toEqual([0xe0]);
});

describe('Hamming', () => {
  /** The stored code XOR the fresh one for each half, packed as on p.244. */
  function differences(...flips) {
    const { machine, flash } = small();
    const code = () => {
      const [line0, column0, line1, column1] = eccRegisters(machine.write({ NDFMCR0: 0x2010 }), 4);
      return [((column0 >> 2) << 16) | line0, ((column1 >> 2) << 16) | line1];
    };
    flash.command(0x80, 0, 9, 0, 0).write(pattern(512), ECCE | ECCRST);
    const stored = code();
    flash.command(0x10).wait();
    for (const [byte, bit] of flips) machine.input({ kind: 'nand-flip', page: 9, byte, bit });
    flash
      .command(0x00, 0, 9, 0, 0)
      .wait()
      .read(512, ECCE | ECCRST);
    return code().map((fresh, half) => fresh ^ stored[half]);
  }

  test('bit 5 of byte D3H gives 26A65AH (p.244), in either half', () => {
    expect(differences()).toEqual([0, 0]);
    expect(differences([0xd3, 5])).toEqual([0x26a65a, 0]);
    expect(differences([0x1d3, 5], [0, 0])).toEqual([0x155555, 0x26a65a]);
  });

  test('two wrong bits leave a pair at 11, as in 2EA65AH (p.244)', () => {
    expect(differences([0xd3, 5], [0xd3, 7])).toEqual([0x0c0000, 0]);
  });

  test('ECCRST needs ECCE, and the registers load only as ECCE falls (p.247, p.254)', () => {
    const { machine, flash } = small();
    flash.write([1], ECCE | ECCRST);
    expect([eccRegisters(machine, 1), machine.read('NDFMCR0') & ECCRST]).toEqual([[0], 0]);
    const first = eccRegisters(machine.write({ NDFMCR0: 0 }), 2);
    flash
      .write([], ECCRST)
      .write([], ECCE)
      .write([])
      .write([], ECCE | ECCRST);
    expect(eccRegisters(machine, 2)).toEqual(first);
    expect(eccRegisters(machine.write({ NDFMCR0: 0 }), 2)).not.toEqual(first);
  });
});

describe('Reed-Solomon', () => {
  function check(dataBytes, flips, codeIsWritten = false) {
    const { machine, flash } = large();
    flash.command(0x80, 0, 0, 3, 0, 0).write(pattern(dataBytes / 2, 0xffff), ECCE | ECCRST);
    const code = eccRegisters(machine.write({ NDFMCR0: 0x5088 }), 5);
    flash.write(code).command(0x10).wait();
    for (const [byte, bit] of flips) machine.input({ kind: 'nand-flip', name: 'nand1', page: 3, byte, bit });
    flash.command(0, 0, 0, 3, 0, 0).command(0x30).wait();
    flash.read(dataBytes / 2, RSEDN | ECCE | ECCRST);
    if (codeIsWritten) flash.write(code, RSEDN | ECCE | RSECGW);
    else flash.read(5, RSEDN | ECCE | RSECGW);
    machine.write({ NDFMCR0: 0x5008 | RSEDN | ECCE | RSECGW | RSESTA });
    expect(isPending(machine, 'INTRSC')).toBe(false);
    machine.runStates(1000);
    expect(isPending(machine, 'INTRSC')).toBe(true);
    const [state, more] = [machine.read('NDFMCR1') >> 12, (machine.read('NDFMCR1') >> 10) & 3];
    const errors = [0, 1, 2, 3].slice(0, more + 1).map((n) => [machine.read(`NDRSCA${n}`), machine.read(`NDRSCD${n}`)]);
    return state < 2 ? state : errors;
  }
  const bits = (byte, ...numbers) => numbers.map((bit) => [byte, bit]);

  test.each([
    [518, 0x18a, false],
    [512, 0x184, true],
  ])('of %i bytes, bits 7 and 0 of byte %i give 083H and 81H (p.245)', (size, byte, codeIsWritten) => {
    expect(check(size, bits(byte, 7, 0), codeIsWritten)).toEqual([[0x083, 0x81]]);
  });

  test('bit 52 of the code gives 005H and 04H (p.245)', () => expect(check(518, bits(0x208, 4))).toEqual([[5, 4]]));

  test('none, four and five errors', () => {
    const flips = [517, 300, 100, 0, 7].map((byte) => [byte, 1]);
    expect([check(518, []), check(518, flips)]).toEqual([0, 1]);
    expect(check(518, flips.slice(0, 4))).toEqual([517, 300, 100, 0].map((byte) => [0x20d - byte, 2]));
  });

  test('any four wrong bytes are found', () => {
    const damage = fc.uniqueArray(fc.tuple(fc.integer({ min: 8, max: 0x20d }), fc.integer({ min: 1, max: 255 })), {
      maxLength: 4,
      selector: ([position]) => position,
    });
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 518, maxLength: 518 }), damage, (data, errors) => {
        const bytes = [...data, ...reedSolomonCode([...data]).flatMap((word) => [word & 0xff, word >> 8])];
        for (const [position, bits] of errors) bytes[0x20d - position] ^= bits;
        const found = locateErrors(bytes).map(({ position, pattern }) => [position, pattern]);
        expect(found).toEqual(errors.toSorted(([a], [b]) => a - b));
      }),
    );
  });
});
