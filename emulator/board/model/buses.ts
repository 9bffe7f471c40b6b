import * as z from 'zod';
import type { Uart } from '../../../types/tlcs900-part';
import { RejectedInput } from '../../core/io';
import { attachI2cDevice } from '../../peripherals/i2c/bus';
import { pinSchema } from '../../pins/pin-schema';
import { i2cAddressSchema } from '../common/i2c-address';
import { selectLineSchema } from '../common/memory-settings';
import { busPlace, i2cPlace, spiPlace } from '../common/wiring';
import { busData, byteList, checked, functionSchema, type PartFunction } from './arguments';
import type { Handler, PartRunner } from './part-runner';

const optional = functionSchema.optional();
const MAX_BUS_BYTES = 2 ** 29;

const spiSchema = z.strictObject({ exchange: functionSchema, select: optional, deselect: optional });
const i2cSchema = z.strictObject({ start: optional, write: optional, read: optional, stop: optional });
const uartSchema = z.strictObject({ receive: optional, baud: z.number().min(1).max(5_000_000).optional() });
const busSchema = z.strictObject({
  size: z
    .int()
    .min(1)
    .max(MAX_BUS_BYTES)
    .refine((size) => (size & (size - 1)) === 0, 'expected a power of two')
    .default(256),
  dataBits: z.literal([8, 16]).default(8),
  read: optional,
  write: optional,
  peek: optional,
});

const byteOf = (returned: unknown) => busData(returned) & 0xff;
const acknowledges = (returned: unknown) => Number(returned !== false);

/** A handler that the part has left out does nothing, and leaves the lines high. */
function optionalHandler(
  runner: PartRunner,
  action: PartFunction | undefined,
  resultOf?: (returned: unknown) => number,
): Handler {
  return action ? runner.handler(action, resultOf) : () => -1;
}

function takePlace({ context: { name, wiring } }: PartRunner, place: string): void {
  const other = wiring.places.get(place);
  if (other !== undefined) throw new RejectedInput(`the part "${other}" is at ${place} already`);
  wiring.places.set(place, name);
}

export function joinSpi(runner: PartRunner, select: unknown, device: unknown): void {
  const pin = checked('board.spi', pinSchema, select);
  const handlers = checked('board.spi', spiSchema, device);
  const exchanger = {
    exchange: runner.handler(handlers.exchange, byteOf),
    foresee: runner.trial(handlers.exchange, byteOf),
    selected: optionalHandler(runner, handlers.select),
    deselected: optionalHandler(runner, handlers.deselect),
  };
  const { name, wiring, peripherals } = runner.context;
  // Parts that only listen, such as shift registers, may share a select.
  wiring.places.set(spiPlace(pin), name);
  runner.whenStarted(() => peripherals.spi.bus.attach(exchanger, pin));
}

export function joinI2c(runner: PartRunner, written: unknown, device: unknown): void {
  if (written === undefined) throw new Error('board.i2c: expected an address, but got undefined');
  const address = checked('board.i2c', i2cAddressSchema, written);
  const handlers = checked('board.i2c', i2cSchema, device);
  const start = optionalHandler(runner, handlers.start, acknowledges);
  const write = optionalHandler(runner, handlers.write, acknowledges);
  const read = optionalHandler(runner, handlers.read, byteOf);
  const slave = {
    addressed: (wanted: number, masterReads: boolean) => wanted === address && start(masterReads) !== 0,
    write: (byte: number) => write(byte) !== 0,
    read: () => read() & 0xff,
    stopped: optionalHandler(runner, handlers.stop),
  };
  takePlace(runner, i2cPlace(address));
  const { name, chip, peripherals } = runner.context;
  runner.whenStarted(() => attachI2cDevice(`${name} at ${address}`, slave, peripherals.ports, chip.registry));
}

export function joinUart(runner: PartRunner, device: unknown = {}): Uart {
  const { receive, baud } = checked('board.uart', uartSchema, device);
  const { name, chip, peripherals } = runner.context;
  if (receive) {
    const take = runner.handler(receive);
    peripherals.sio.transmitter.sent.on(({ word, reachedPin }) => reachedPin && take(word));
  }
  const enqueue = (bytes: number[]) => {
    if (!chip.inputs.kinds.includes('uart')) {
      throw new RejectedInput(`"${name}" sends on the line of the serial-port part, which this board lacks`);
    }
    chip.inputs.prepare({ kind: 'uart', bytes, baud })();
  };
  return {
    send(data) {
      const bytes = [...(typeof data === 'string' ? new TextEncoder().encode(data) : byteList(data, 'uart.send'))];
      if (runner.mayAct('uart.send', bytes.join())) runner.whenStarted(() => enqueue(bytes));
    },
  };
}

export function joinBus(runner: PartRunner, select: unknown, device: unknown): void {
  const line = checked('board.bus', selectLineSchema, select);
  const { size, dataBits, ...handlers } = checked('board.bus', busSchema, device);
  const read = optionalHandler(runner, handlers.read, busData);
  const write = optionalHandler(runner, handlers.write);
  const ownPeek = handlers.peek as Handler | undefined;
  const peek: Handler | undefined = ownPeek
    ? runner.viewer((offset) => busData(ownPeek(offset)), -1)
    : handlers.read && runner.trial(handlers.read, busData);
  /** The bytes of the bus cycle that starts at an offset. */
  const cycleSize = (offset: number, left: number) => (dataBits === 16 && offset % 2 === 0 && left > 1 ? 2 : 1);
  const maskOf = (bytes: number) => (bytes === 2 ? 0xffff : 0xff);
  const writeCycles = (offset: number, count: number, valueAt: (index: number) => number) => {
    for (let done = 0, bytes; done < count; done += bytes) {
      bytes = cycleSize(offset + done, count - done);
      write((offset + done) % size, valueAt(done) & maskOf(bytes), bytes);
    }
  };

  const { name, peripherals } = runner.context;
  takePlace(runner, busPlace(line));
  runner.whenStarted(() =>
    peripherals.memoryController.selects.attach(line, {
      name,
      size,
      direct: () => undefined,
      read(offset, count) {
        let value = 0;
        for (let done = 0, bytes; done < count; done += bytes) {
          bytes = cycleSize(offset + done, count - done);
          value |= (read((offset + done) % size, bytes) & maskOf(bytes)) << (8 * done);
        }
        return value;
      },
      write: (offset, count, value) => writeCycles(offset, count, (index) => value >>> (8 * index)),
      peek(offset) {
        if (!peek) return 0xff;
        if (ownPeek || dataBits === 8) return peek(offset % size, 1) & 0xff;
        return (peek((offset & ~1) % size, 2) >> (8 * (offset & 1))) & 0xff;
      },
      poke(offset, bytes) {
        writeCycles(offset, bytes.length, (index) => bytes[index] | ((bytes.at(index + 1) ?? 0) << 8));
        return handlers.write !== undefined;
      },
    }),
  );
}
