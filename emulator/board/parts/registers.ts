import * as z from 'zod';
import { hexH } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { wholeNumberSchema } from '../../../chip/corrections';
import type { Board } from '../../../types/tlcs900-part';
import { pinSchema } from '../../pins/pin-schema';
import { i2cAddressSchema } from '../common/i2c-address';
import { selectLineSchema } from '../common/memory-settings';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

const MAX_SIZE = 0x10000;
const MAX_READOUTS = 16;

const byteSchema = wholeNumberSchema.refine((value) => value <= 0xff, 'expected a byte, from 0 to FFH');

const settingsSchema = z.strictObject({
  type: z.literal('registers').describe('A file of byte registers on SPI, I2C or the external bus, from a table.'),
  select: z
    .enum([...selectLineSchema.options, ...pinSchema.options], {
      error: 'expected a pin for SPI, such as "PR2", or a chip select, such as "CS1"',
    })
    .optional()
    .describe('A pin, such as PR2, puts it on SPI. A chip select, such as CS1, puts it on the external bus.'),
  address: i2cAddressSchema.optional().describe('A 7-bit slave address puts it on I2C.'),
  values: z
    .record(z.string(), z.union([byteSchema, z.array(byteSchema)]))
    .default({})
    .describe('The registers at the start, as in { "0Fh": "33h" }. A list fills those that follow too.'),
  readOnly: z.array(wholeNumberSchema).default([]).describe('The registers that ignore writes.'),
  size: z
    .int()
    .min(1)
    .max(MAX_SIZE)
    .refine((size) => (size & (size - 1)) === 0, 'expected a power of two')
    .default(256)
    .describe('The number of registers. Address bits above that are ignored.'),
  fill: byteSchema.default(0).describe('The value of a register that is not in the table.'),
  addressBytes: z.literal([1, 2]).default(1).describe('SPI and I2C: the bytes of a register number, high first.'),
  increment: z.boolean().default(true).describe('SPI and I2C: each byte goes on to the next register.'),
  readBit: byteSchema.optional().describe('SPI: the bit of the first byte that asks for a read. By default 80H.'),
  writeBit: byteSchema.optional().describe('SPI: in place of readBit, the bit that asks for a write.'),
});
type Settings = z.output<typeof settingsSchema>;

/** Each register in the table, with its value. One whose number is no number is NaN. */
function listed({ values }: Settings): { key: string; register: number; value: number }[] {
  return Object.entries(values).flatMap(([key, bytes]) =>
    [bytes].flat().map((value, index) => ({ key, register: (parseInteger(key) ?? NaN) + index, value })),
  );
}

const isOnSpi = ({ select }: Settings) => pinSchema.safeParse(select).success;
const directionBitOf = ({ readBit, writeBit }: Settings) => writeBit ?? readBit ?? 0x80;

const schema = settingsSchema.superRefine((settings, context) => {
  const { select, address, size, readOnly, readBit, writeBit, addressBytes } = settings;
  const problem = (message: string, ...path: (string | number)[]) =>
    context.addIssue({ code: 'custom', path, message });
  if ((select === undefined) === (address === undefined)) {
    problem('give "address" for I2C, or "select" for SPI or the external bus');
  }
  if (readBit !== undefined && writeBit !== undefined) problem('give "readBit" or "writeBit", not both', 'writeBit');
  const beyond = (register: number) => `register ${hexH(register)} is beyond the "size" of ${size}`;
  const directionBit = isOnSpi(settings) ? directionBitOf(settings) << (8 * (addressBytes - 1)) : 0;
  for (const { key, register } of listed(settings)) {
    if (!(register >= 0)) problem('expected the number of a register, such as "15" or "0Fh"', 'values', key);
    else if (register >= size) problem(beyond(register), 'values', key);
    else if (register & directionBit) problem('leave out the bit that tells a read from a write', 'values', key);
  }
  readOnly.forEach((register, index) => register >= size && problem(beyond(register), 'readOnly', index));
});

function attach(board: Board, settings: Settings): void {
  const { select, address, size, addressBytes } = settings;
  const readOnly = new Set(settings.readOnly);
  const state = board.state({
    registers: new Uint8Array(size).fill(settings.fill),
    pointer: 0,
    addressBytesLeft: 0,
    isRead: false,
  });
  const { registers } = state;

  for (const { register, value } of listed(settings)) registers[register] = value;
  const named = [...new Set(listed(settings).map(({ register }) => register))].sort((a, b) => a - b);
  for (const register of named.slice(0, MAX_READOUTS)) board.readout(hexH(register), () => hexH(registers[register]));
  for (const key of Object.keys(settings.values)) {
    board.input(key, (bytes: number | number[]) => {
      [bytes].flat().forEach((byte, index) => (registers[(parseInteger(key)! + index) % size] = byte));
    });
  }

  const store = (register: number, byte: number) => void (readOnly.has(register) || (registers[register] = byte));
  const next = () => {
    const register = state.pointer;
    if (settings.increment) state.pointer = (register + 1) % size;
    return register;
  };
  const takeAddressByte = (byte: number) => {
    const higher = state.addressBytesLeft-- === addressBytes ? 0 : state.pointer;
    state.pointer = ((higher << 8) | byte) % size;
  };

  if (address !== undefined) {
    board.i2c(address, {
      start: () => void (state.addressBytesLeft = addressBytes),
      write: (byte) => (state.addressBytesLeft > 0 ? takeAddressByte(byte) : store(next(), byte)),
      read: () => registers[next()],
    });
  } else if (isOnSpi(settings)) {
    const directionBit = directionBitOf(settings);
    board.spi(select!, {
      select: () => void (state.addressBytesLeft = addressBytes),
      exchange(byte) {
        if (state.addressBytesLeft === 0) return state.isRead ? registers[next()] : store(next(), byte);
        if (state.addressBytesLeft < addressBytes) return takeAddressByte(byte);
        state.isRead = ((byte & directionBit) !== 0) === (settings.writeBit === undefined);
        return takeAddressByte(byte & ~directionBit);
      },
    });
  } else {
    const read = (offset: number) => registers[offset];
    board.bus(select!, { size, read, peek: read, write: store });
  }
}

export const registers = definePart({
  schema,
  attach: (settings, context) => new PartModel(context, {}, (board) => attach(board, settings)),
});
