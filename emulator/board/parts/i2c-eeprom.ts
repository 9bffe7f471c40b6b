import * as z from 'zod';
import { hexH } from '../../../base/hex';
import { attachI2cDevice, type I2cDevice } from '../../peripherals/i2c/bus';
import type { Scheduler } from '../../time/scheduler';
import { i2cAddressSchema } from '../common/i2c-address';
import { definePart, type PartContext } from '../common/part';
import { i2cPlace } from '../common/wiring';
import { checkImageSettings, erasedStorage, imageSettings } from '../storage/image-settings';
import type { SparseStorage } from '../storage/sparse-storage';

/** Bytes in all, in a page, and in a word address. Address bits beyond that are the slave address's lowest. */
const MODELS = {
  '24C01': [128, 8, 1],
  '24C02': [256, 8, 1],
  '24C04': [512, 16, 1],
  '24C08': [1024, 16, 1],
  '24C16': [2048, 16, 1],
  '24C32': [4096, 32, 2],
  '24C64': [8192, 32, 2],
  '24C128': [16384, 64, 2],
  '24C256': [32768, 64, 2],
  '24C512': [65536, 128, 2],
  '24C1024': [131072, 256, 2],
} as const;
type Model = keyof typeof MODELS;

function slaveAddressesOf(model: Model): number {
  const [size, , addressBytes] = MODELS[model];
  return Math.ceil(size / 256 ** addressBytes);
}

const schema = z
  .strictObject({
    type: z.literal('i2c-eeprom').describe('A 24Cxx EEPROM on SDA (PV6) and SCL (PV7).'),
    model: z
      .enum(Object.keys(MODELS) as Model[])
      .default('24C256')
      .describe('It decides the size, the page and the length of a word address.'),
    address: i2cAddressSchema.default(0x50).describe('Its 7-bit slave address.'),
    writeMs: z.number().min(0).max(1000).default(5).describe('The write cycle, in which it acknowledges nothing.'),
    ...imageSettings('exactly its contents'),
  })
  .superRefine(checkImageSettings)
  .superRefine(({ model, address }, context) => {
    const count = slaveAddressesOf(model);
    if (address % count === 0) return;
    const message = `a ${model} takes ${count} addresses, so ${hexH(address)} cannot be its first`;
    context.addIssue({ code: 'custom', path: ['address'], message });
  });

class I2cEeprom implements I2cDevice {
  readonly storage: SparseStorage;
  private readonly state;
  private readonly scheduler: Scheduler;
  private readonly pageBytes: number;
  private readonly addressBytes: number;

  constructor(
    private readonly settings: z.output<typeof schema>,
    context: PartContext,
  ) {
    const { name, chip, peripherals } = context;
    const [size, pageBytes, addressBytes] = MODELS[settings.model];
    this.pageBytes = pageBytes;
    this.addressBytes = addressBytes;
    this.scheduler = chip.scheduler;
    this.storage = erasedStorage(size, settings, context);
    this.state = chip.registry.keep(`EEPROM ${name}`, {
      pointer: 0,
      newPointer: 0,
      addressBytesLeft: 0,
      /** The page as it will be after the stop condition; empty until data comes. */
      page: new Uint8Array(0),
      busyUntil: 0,
    });
    attachI2cDevice(name, this, peripherals.ports, chip.registry);
    for (let block = 0; block < slaveAddressesOf(settings.model); block++) {
      context.wiring.places.set(i2cPlace(settings.address + block), name);
    }
  }

  addressed(address: number): boolean {
    const { state, settings } = this;
    const block = address - settings.address;
    state.page = new Uint8Array(0);
    state.newPointer = block;
    state.addressBytesLeft = this.addressBytes;
    return block >= 0 && block < slaveAddressesOf(settings.model) && this.scheduler.now >= state.busyUntil;
  }

  write(byte: number): boolean {
    const { state, pageBytes, pageStart } = this;
    if (state.addressBytesLeft > 0) {
      state.newPointer = (state.newPointer << 8) | byte;
      if (--state.addressBytesLeft === 0) state.pointer = state.newPointer % this.storage.size;
    } else {
      if (state.page.length === 0) state.page = this.storage.view(pageStart, pageBytes);
      state.page[state.pointer - pageStart] = byte;
      state.pointer = pageStart + ((state.pointer + 1) % pageBytes);
    }
    return true;
  }

  read(): number {
    const { state, storage } = this;
    const [byte] = storage.view(state.pointer, 1);
    state.pointer = (state.pointer + 1) % storage.size;
    return byte;
  }

  stopped(): void {
    const { state, scheduler } = this;
    if (state.page.length === 0) return;
    this.storage.write(this.pageStart, state.page);
    state.page = new Uint8Array(0);
    state.busyUntil = scheduler.now + scheduler.ticksIn(this.settings.writeMs / 1000);
  }

  private get pageStart(): number {
    return this.state.pointer - (this.state.pointer % this.pageBytes);
  }
}

export const i2cEeprom = definePart({ schema, attach: (settings, context) => new I2cEeprom(settings, context) });
