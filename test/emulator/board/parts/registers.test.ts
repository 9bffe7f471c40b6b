import { expect, test } from 'vitest';
import { assembleText } from '../../../support/assemble';
import { exchange, I2C, i2cSteps, imageIn, sleepingMachine, SPI } from '../../../support/buses';
import { CS1_ASM } from '../../../support/parts';

const TABLE = { values: { '0Fh': '33h', '0x28': [1, 2, 3] }, readOnly: ['0Fh'] };

const withRegisters = (settings: object) =>
  sleepingMachine({ board: { parts: { chip: { type: 'registers', ...TABLE, ...settings } } } });

function spiTransfers(settings: object) {
  const machine = withRegisters({ select: 'PR2', ...settings }).write({ ...SPI.pins, SPIMD: SPI.mode });
  const transfer = (...bytes: number[]) => {
    machine.write({ SPICT: SPI.fullDuplex | SPI.SPCS_B }).write({ SPICT: SPI.fullDuplex });
    return exchange(machine, bytes).slice(1);
  };
  return { machine, transfer };
}

test('on SPI the first byte gives the register and the direction', () => {
  const { machine, transfer } = spiTransfers({});
  transfer(0x0e, 0xaa, 0xbb, 0xcc);
  expect(transfer(0x8e, 0, 0, 0)).toEqual([0xaa, 0x33, 0xcc]);
  machine.input({ kind: 'part', name: 'chip', input: '0x28', value: 9 });
  expect(transfer(0xa8, 0, 0, 0, 0)).toEqual([9, 2, 3, 0]);
});

test('the bit can mean a write, further bits can be ignored, and the register can stay', () => {
  const { transfer } = spiTransfers({ writeBit: '80h', size: 64, increment: false });
  transfer(0xa8, 7, 8);
  expect([transfer(0x68, 0, 0), transfer(0x29, 0)]).toEqual([[8, 8], [2]]);
});

test.each([
  [{}, [0x29]],
  [{ addressBytes: 2, size: 1024, values: { '329h': [2, 3] } }, [0x03, 0x29]],
])('on I2C a write sets the register that a read starts at: %j', (settings, register) => {
  const i2c = i2cSteps(withRegisters({ address: '1Dh', fill: 0xee, ...settings }).write(I2C));
  i2c.start(0x3a);
  i2c.send(...register);
  i2c.stop();
  i2c.start(0x3b);
  expect(i2c.receive(3)).toEqual([2, 3, 0xee]);
});

test('on the external bus each register has an address', () => {
  const machine = withRegisters({ select: 'CS1' });
  machine.boot(assembleText(`${CS1_ASM} ldw (40000Eh),1122h\n ld wa,(40000Eh)\n halt`)).run();
  expect([machine.register('WA'), machine.peek(0x400128, 2)]).toEqual([0x3322, 0x0201]);
});

test.each([
  [{}, 'for I2C, or'],
  [{ select: 'PR2', address: 1 }, 'for I2C, or'],
  [{ select: 'CS9' }, 'expected a pin for SPI'],
  [{ address: 1, values: { who: 1 } }, 'expected the number of a register'],
  [{ address: 1, values: { '255': [1, 2] } }, 'register 100H is beyond'],
  [{ address: 1, values: { '1': 256 } }, 'expected a byte'],
  [{ select: 'PR2', values: { '8Fh': 1 } }, 'leave out the bit'],
])('%j is refused', (settings, message) => expect(() => withRegisters(settings)).toThrow(message));

test('an SRAM starts from its image, which it never writes', () => {
  const { openStorage, writes } = imageIn(Uint8Array.of(1, 2, 3));
  const parts = { sram: { type: 'sram', select: 'CS1', sizeKB: 4, image: 'ram.bin' } };
  const machine = sleepingMachine({ board: { parts }, openStorage });
  machine.boot(assembleText(`${CS1_ASM} ld (400001h),9\n halt`)).run();
  expect([machine.peek(0x400000, 4), writes]).toEqual([0x00030901, []]);
  const tooLong = imageIn(new Uint8Array(4097));
  expect(() => sleepingMachine({ board: { parts }, ...tooLong })).toThrow('ram.bin has 4097 bytes, more than the 4096');
});
