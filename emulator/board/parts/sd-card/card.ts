import { fromBigEndian } from '../../../../base/bytes';
import type { Chip } from '../../../core/chip';
import type { SpiDevice } from '../../../peripherals/spi/bus';
import { crc16 } from '../../../peripherals/spi/crc';
import type { SparseStorage } from '../../storage/sparse-storage';
import {
  BLOCK_BYTES,
  cardIdentification,
  cardSpecificData,
  checkByte,
  isHighCapacity,
  operatingConditions,
} from './registers';

const R1 = { idle: 0x01, illegalCommand: 0x04, crcError: 0x08, addressError: 0x20, parameterError: 0x40 };
const TOKEN = { block: 0xfe, oneOfMany: 0xfc, stop: 0xfd, outOfRange: 0x08 };
const DATA_RESPONSE = { accepted: 0xe5, crcError: 0xeb, writeError: 0xed };
const STATUS_OUT_OF_RANGE = 0x80;
const NOTHING = 0xff;
const BUSY = 0x00;
const COMMAND_BYTES = 6;
const CRC_BYTES = 2;
const HOST_KNOWS_HIGH_CAPACITY = 0x40000000;
const USUAL_VOLTAGE = 1;
const TAKEN_WHILE_IDLE = ['CMD0', 'CMD1', 'CMD8', 'CMD55', 'CMD58', 'CMD59', 'ACMD41'];
const CMD0_FIRST_BYTE = 0x40;
const APPLICATION_COMMANDS = [13, 22, 23, 41, 42, 51];
/** A real card takes these in SPI mode. */
const NOT_MODELLED = /^(CMD(6|2[789]|3[0238]|42|56)|ACMD(13|22|42|51))$/;

export interface CardTimes {
  readonly startUpMs: number;
  readonly writeUs: number;
}

function afterCmd0() {
  return {
    ready: false,
    /** When start-up ends; -1 until it is asked for. */
    readyAt: -1,
    hadCmd8: false,
    nextIsApplication: false,
    checksCrc: false,
    blockLength: BLOCK_BYTES,
    status: 0,
    transfer: 'none' as 'none' | 'read many' | 'write one' | 'write many',
    offset: 0,
  };
}

/** An SD card of version 2 in SPI mode. */
export class SdCard implements SpiDevice {
  private readonly state;

  constructor(
    private readonly name: string,
    readonly storage: SparseStorage,
    private readonly times: CardTimes,
    private readonly chip: Chip,
  ) {
    this.state = chip.registry.keep(`SD card ${name}`, {
      ...afterCmd0(),
      inSpiMode: false,
      busyUntil: 0,
      /** A command or, while `inBlock`, data. */
      incoming: [] as number[],
      inBlock: false,
      /** Last byte first. */
      outgoing: [] as number[],
    });
  }

  offer(): number {
    const { outgoing } = this.state;
    if (outgoing.length > 0) return outgoing[outgoing.length - 1];
    return this.busy ? BUSY : NOTHING;
  }

  receive(byte: number): void {
    const { state } = this;
    state.outgoing.pop();
    if (this.busy) return;
    if (state.inBlock) {
      if (state.incoming.push(byte) === BLOCK_BYTES + CRC_BYTES) this.writeBlock(state.incoming.splice(0));
    } else if (state.incoming.length > 0 || (byte & 0xc0) === 0x40) {
      if (state.incoming.push(byte) === COMMAND_BYTES) this.takeCommand(state.incoming.splice(0));
    } else if (byte === (state.transfer === 'write one' ? TOKEN.block : TOKEN.oneOfMany)) {
      state.inBlock = state.transfer === 'write one' || state.transfer === 'write many';
    } else if (byte === TOKEN.stop && state.transfer === 'write many') {
      state.transfer = 'none';
      this.sendThenWork(NOTHING);
    }
    if (state.transfer === 'read many' && state.outgoing.length === 0) this.send(this.readBlock());
  }

  /** Until CMD0 has put it in SPI mode, it understands nothing else. */
  ignores(byte: number): boolean {
    const { inSpiMode, incoming } = this.state;
    return !inSpiMode && incoming.length === 0 && byte !== CMD0_FIRST_BYTE;
  }

  deselected(): void {
    Object.assign(this.state, { incoming: [], inBlock: false, outgoing: [] });
  }

  private get busy(): boolean {
    return this.chip.scheduler.now < this.state.busyUntil;
  }

  private get highCapacity(): boolean {
    return isHighCapacity(this.storage.size);
  }

  private send(bytes: number[]): void {
    this.state.outgoing = bytes.reverse();
  }

  private sendThenWork(byte: number): void {
    const { scheduler } = this.chip;
    this.send([byte]);
    this.state.busyUntil = scheduler.now + scheduler.ticksIn(this.times.writeUs / 1e6);
  }

  private takeCommand(bytes: number[]): void {
    const { state } = this;
    const index = bytes[0] & 0x3f;
    const argument = fromBigEndian(bytes.slice(1, 5));
    const intact = bytes[5] === checkByte(bytes.slice(0, 5));
    // Until CMD0 the card is in SD mode, where it always checks the CRC and answers on another line.
    if (!state.inSpiMode && !(index === 0 && intact)) return;
    state.inSpiMode = true;
    const command = `${state.nextIsApplication && APPLICATION_COMMANDS.includes(index) ? 'A' : ''}CMD${index}`;
    state.nextIsApplication = false;
    const damaged = !intact && (state.checksCrc || command === 'CMD8');
    const [errors, ...rest] = damaged ? [R1.crcError] : this.execute(command, argument);
    this.send([NOTHING, errors | (state.ready ? 0 : R1.idle), ...rest]);
  }

  /** Returns R1's error bits, and what follows R1. */
  private execute(command: string, argument: number): number[] {
    const { state, storage } = this;
    if (!state.ready && !TAKEN_WHILE_IDLE.includes(command)) return [R1.illegalCommand];
    state.transfer = 'none';
    switch (command) {
      case 'CMD0':
        Object.assign(state, afterCmd0());
        return [0];
      case 'CMD1':
      case 'ACMD41':
        this.startUp((argument & HOST_KNOWS_HIGH_CAPACITY) !== 0);
        return [0];
      case 'CMD8':
        state.hadCmd8 = ((argument >> 8) & 0xf) === USUAL_VOLTAGE;
        return [0, 0, 0, state.hadCmd8 ? USUAL_VOLTAGE : 0, argument & 0xff];
      case 'CMD9':
        return [0, ...dataPacket(cardSpecificData(storage.size))];
      case 'CMD10':
        return [0, ...dataPacket(cardIdentification())];
      case 'CMD12':
      case 'ACMD23':
        return [0];
      case 'CMD13': {
        const { status } = state;
        state.status = 0;
        return [0, status];
      }
      case 'CMD16':
        if (argument < 1 || argument > BLOCK_BYTES) return [R1.parameterError];
        if (!this.highCapacity) state.blockLength = argument;
        return [0];
      case 'CMD17':
        return this.seek(argument) ?? [0, ...this.readBlock()];
      case 'CMD18':
        return this.begin('read many', argument);
      case 'CMD24':
        return this.begin('write one', argument);
      case 'CMD25':
        return this.begin('write many', argument);
      case 'CMD55':
        state.nextIsApplication = true;
        return [0];
      case 'CMD58':
        return [0, ...operatingConditions(storage.size, state.ready)];
      case 'CMD59':
        state.checksCrc = (argument & 1) !== 0;
        return [0];
      default:
        if (NOT_MODELLED.test(command)) this.chip.notice(`${command} is not modelled: "${this.name}" calls it illegal`);
        return [R1.illegalCommand];
    }
  }

  private startUp(hostKnowsHighCapacity: boolean): void {
    const { state } = this;
    const { scheduler } = this.chip;
    if (this.highCapacity && !(state.hadCmd8 && hostKnowsHighCapacity)) return;
    if (state.readyAt < 0) state.readyAt = scheduler.now + scheduler.ticksIn(this.times.startUpMs / 1000);
    state.ready = scheduler.now >= state.readyAt;
  }

  /** Returns the response if the address is refused. */
  private seek(address: number): number[] | undefined {
    const { state } = this;
    state.offset = this.highCapacity ? address * BLOCK_BYTES : address;
    if (state.offset >= this.storage.size) return [R1.parameterError];
    return (state.offset % BLOCK_BYTES) + state.blockLength > BLOCK_BYTES ? [R1.addressError] : undefined;
  }

  private begin(transfer: typeof this.state.transfer, address: number): number[] {
    const refusal = this.state.blockLength === BLOCK_BYTES ? this.seek(address) : [R1.parameterError];
    if (!refusal) this.state.transfer = transfer;
    return refusal ?? [0];
  }

  private readBlock(): number[] {
    const { state, storage } = this;
    if (state.offset >= storage.size) {
      state.transfer = 'none';
      state.status |= STATUS_OUT_OF_RANGE;
      return [NOTHING, TOKEN.outOfRange];
    }
    const data = storage.view(state.offset, state.blockLength);
    state.offset += data.length;
    return dataPacket([...data]);
  }

  private writeBlock(packet: number[]): void {
    const { state, storage } = this;
    state.inBlock = false;
    if (state.transfer === 'write one') state.transfer = 'none';
    // Data followed by its own CRC has a CRC of 0.
    if (state.checksCrc && packet.reduce(crc16, 0) !== 0) return this.send([DATA_RESPONSE.crcError]);
    if (state.offset >= storage.size) {
      state.status |= STATUS_OUT_OF_RANGE;
      return this.send([DATA_RESPONSE.writeError]);
    }
    storage.write(state.offset, Uint8Array.from(packet.slice(0, BLOCK_BYTES)));
    state.offset += BLOCK_BYTES;
    this.sendThenWork(DATA_RESPONSE.accepted);
  }
}

function dataPacket(data: number[]): number[] {
  const crc = data.reduce(crc16, 0);
  return [NOTHING, TOKEN.block, ...data, crc >> 8, crc & 0xff];
}
