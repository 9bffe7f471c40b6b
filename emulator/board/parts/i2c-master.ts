import * as z from 'zod';
import { hexBytes, hexH } from '../../../base/hex';
import type { Chip } from '../../core/chip';
import type { I2cResult } from '../../core/io';
import { joinI2cBus, type I2cLines } from '../../peripherals/i2c/bus';
import { ClockDriver, IDLE_CLOCK, type ClockState } from '../../peripherals/i2c/clock-driver';
import type { Alarm } from '../../time/alarm';
import { i2cAddressSchema } from '../common/i2c-address';
import { definePart, type PartContext } from '../common/part';
import { partInputs } from '../common/part-inputs';

const MAX_BYTES = 65_536;
/** A transfer that was abandoned with no stop condition frees the bus once both lines have been high this long. */
const ABANDONED_SECONDS = 0.01;

const schema = z.strictObject({
  type: z.literal('i2c-master').describe('Another master on SDA (PV6) and SCL (PV7), worked by "i2c" inputs.'),
  hz: z.number().int().min(100).max(1_000_000).default(100_000).describe('Its SCL rate.'),
});

const inputSchema = z.strictObject({
  name: z.string().optional(),
  address: i2cAddressSchema,
  write: z.array(z.int().min(0).max(0xff)).max(MAX_BYTES).default([]),
  read: z.int().min(0).max(MAX_BYTES).default(0),
  contend: z.boolean().default(false),
});
type Transfer = Omit<z.output<typeof inputSchema>, 'name'>;

interface State extends ClockState {
  /** The first is under way unless `step` is `waiting`. */
  queue: Transfer[];
  step: 'waiting' | 'address' | 'write' | 'read' | 'restart' | 'stop';
  busBusy: boolean;
  reading: boolean;
  clocks: number;
  byte: number;
  acknowledged: boolean;
  written: number;
  bytes: number[];
}

const acceptTransfers = partInputs('i2c', inputSchema);

/** Writes, then reads after a repeated start. It waits for a free bus, or with `contend` joins the next start. */
class I2cMaster {
  private readonly state: State;
  private readonly chip: Chip;
  private readonly outputs: I2cLines;
  private readonly driver: ClockDriver;
  private readonly busFree: Alarm;
  private readonly halfPeriod: number;

  constructor({ hz }: z.output<typeof schema>, { name, chip, peripherals, wiring }: PartContext) {
    this.chip = chip;
    this.state = chip.registry.keep<State>(`I2C master ${name}`, {
      ...IDLE_CLOCK,
      queue: [],
      step: 'waiting',
      busBusy: false,
      reading: false,
      clocks: 0,
      byte: 0,
      acknowledged: false,
      written: 0,
      bytes: [],
    });
    this.outputs = joinI2cBus(name, peripherals.ports, this);
    wiring.i2cMasters.push(() => this.state.step !== 'waiting');
    this.halfPeriod = chip.scheduler.ticksIn(0.5 / hz);
    const { outside } = chip.clocks;
    const alarm = outside.alarm(`${name} clock`, () => this.driver.halfPeriodEnded(), { survivesReset: true });
    this.driver = new ClockDriver(this.state, this.outputs, alarm, () => this.halfPeriod);
    this.busFree = outside.alarm(`${name} start`, () => this.beginIfFree(), { survivesReset: true });
    acceptTransfers(chip, name, {
      take: ({ address, write, read, contend }) => {
        this.state.queue.push({ address, write, read, contend });
        if (!this.busFree.isSet) this.awaitFreeBus();
      },
    });
  }

  started(): void {
    const { state } = this;
    const wasFree = !state.busBusy;
    state.busBusy = true;
    this.busFree.cancel();
    if (state.step === 'restart') this.beginByte('address');
    else if (state.step === 'waiting' && wasFree && state.queue.at(0)?.contend) this.begin();
  }

  stopped(): void {
    const { state } = this;
    state.busBusy = false;
    if (state.step === 'stop') this.finish(state.acknowledged ? 'done' : 'not acknowledged');
    else if (state.step !== 'waiting') this.finish('arbitration lost');
    this.awaitFreeBus();
  }

  sclChanged(high: boolean, sdaHigh: boolean): void {
    const { state } = this;
    this.driver.sclChanged(high);
    if (high) this.awaitFreeBus();
    if (state.step === 'waiting' || state.step === 'restart' || state.step === 'stop') return;
    if (!high) {
      if (state.clocks > 8) this.endByte();
      else this.outputs.sda(this.bitToSend);
    } else if (state.clocks === 8) {
      state.acknowledged = state.step === 'read' || !sdaHigh;
      state.clocks++;
    } else if (state.step !== 'read' && this.bitToSend && !sdaHigh) {
      this.finish('arbitration lost');
    } else {
      state.byte = ((state.byte << 1) | Number(sdaHigh)) & 0xff;
      state.clocks++;
    }
  }

  /** Only a byte read that is not the last is acknowledged. */
  private get bitToSend(): boolean {
    const { clocks, byte, step, bytes, queue } = this.state;
    if (clocks < 8) return (byte & 0x80) !== 0;
    return step !== 'read' || bytes.length + 1 === queue[0].read;
  }

  private awaitFreeBus(): void {
    const { step, busBusy, queue } = this.state;
    if (step !== 'waiting' || queue.length === 0) return;
    this.busFree.after(busBusy ? this.chip.scheduler.ticksIn(ABANDONED_SECONDS) : this.halfPeriod);
  }

  private beginIfFree(): void {
    const { step, queue } = this.state;
    if (step === 'waiting' && this.outputs.bothHigh() && queue.at(0)?.contend === false) this.begin();
  }

  private begin(): void {
    const { state } = this;
    const [{ write, read }] = state.queue;
    Object.assign(state, { reading: write.length === 0 && read > 0, written: 0, bytes: [] });
    this.beginByte('address');
    this.driver.start();
  }

  private beginByte(step: 'address' | 'write' | 'read'): void {
    const { state } = this;
    const [{ address, write }] = state.queue;
    state.step = step;
    state.clocks = 0;
    state.byte = { address: (address << 1) | Number(state.reading), write: write[state.written], read: 0xff }[step];
  }

  private endByte(): void {
    const { state } = this;
    const [{ write, read }] = state.queue;
    if (state.step === 'read') state.bytes.push(state.byte);
    if (state.step === 'write' && state.acknowledged) state.written++;
    if (!state.acknowledged || (state.written === write.length && state.bytes.length === read)) {
      state.step = 'stop';
      this.driver.stop();
    } else if (state.reading || state.written < write.length) {
      this.beginByte(state.reading ? 'read' : 'write');
      this.outputs.sda(this.bitToSend);
    } else {
      state.step = 'restart';
      state.reading = true;
      this.driver.start();
    }
  }

  private finish(result: I2cResult['result']): void {
    const { state } = this;
    const { address } = state.queue.shift()!;
    state.step = 'waiting';
    this.driver.quit();
    this.chip.output.emit({ kind: 'i2c', address, result, written: state.written, bytes: [...state.bytes] });
  }
}

export function describeI2cResult({ address, result, written, bytes }: I2cResult): string {
  const read = bytes.length > 0 ? `, read ${hexBytes(bytes)}` : '';
  return `I2C ${hexH(address)}: ${result}, ${written} written${read}`;
}

export const i2cMaster = definePart({ schema, attach: (settings, context) => new I2cMaster(settings, context) });
