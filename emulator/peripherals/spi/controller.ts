import { Emitter } from '../../../base/emitter';
import { formatHz } from '../../../base/units';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { Ports } from '../ports/ports';
import { SpiBus } from './bus';
import { crc16, crc7 } from './crc';
import { followSettings, type SpiSettings } from './settings';
import { SpiShifter } from './shifter';
import { SpiStatus } from './status';

const FIFO_BYTES = 32;
/** TEMP counts in these (p.495); that RFUL does is unverified. */
const BLOCK_BYTES = 16;
const LOW_LANE = 0x00ff;
const HIGH_LANE = 0xff00;

function emptyBuffers() {
  return { toSend: [] as number[], received: [] as number[], sentOfBlock: 0, receivedOfBlock: 0 };
}

/** Keeps its storage, as this happens for every byte. */
function empty(buffer: number[]): number[] {
  while (buffer.length > 0) buffer.pop();
  return buffer;
}

/** `pop` is much quicker than `shift`, and a buffer mostly holds one byte. */
function takeFirst(buffer: number[]): number {
  return buffer.length === 1 ? buffer.pop()! : buffer.shift()!;
}

/** The SPI controller (3.17). Buffers hold bytes as memory would; a 16-bit unit is shifted as one number. */
export class SpiController {
  /** Data was written to the full transmit buffer or FIFO, and replaced what was there. */
  readonly overrun = new Emitter();
  /** SPIRD was read with nothing received. */
  readonly underrun = new Emitter();
  /** In full duplex, a unit came while there was no room for it. */
  readonly receiveOverrun = new Emitter();
  readonly bus: SpiBus;
  readonly shifter: SpiShifter;
  private readonly state;
  private readonly settings: SpiSettings;
  private readonly status: SpiStatus;
  private readonly crc: Register;

  constructor(
    private readonly chip: Chip,
    ports: Ports,
  ) {
    const { sfrs } = chip;
    this.settings = followSettings(chip);
    this.status = new SpiStatus(chip);
    this.bus = new SpiBus(chip, ports);
    this.shifter = new SpiShifter(chip, this.settings, this.bus, (byte) => this.endByte(byte));
    this.state = chip.state('SPI', () => ({
      ...emptyBuffers(),
      /** In unit mode, firmware has asked for one more unit. */
      unitWanted: false,
      lastUnit: 0,
      // The unit in the shifter.
      sending: false,
      receiving: false,
      size: 1,
      bytesLeft: 0,
      cyclesPerBit: 0,
      outgoing: 0,
      incoming: 0,
    }));
    this.crc = sfrs.register('SPICR');
    this.connectRegisters();
    chip.describe('SPIC', () => this.describe());
  }

  /** A unit is being shifted. */
  get running(): boolean {
    return this.state.bytesLeft > 0;
  }

  private connectRegisters(): void {
    const { state, settings, shifter } = this;
    const { sfrs } = this.chip;
    const softwareReset = sfrs.field('SPIMD.SWRST');
    softwareReset.register.onWrite(() => {
      if (softwareReset.isSet) {
        softwareReset.isSet = false;
        Object.assign(state, emptyBuffers(), { bytesLeft: 0, sending: false, receiving: false });
        shifter.cancel();
      }
      shifter.showSettings();
      this.proceed();
    });
    const receives = sfrs.field('SPICT.RXE');
    receives.register.onWrite((_, previous) => {
      state.unitWanted = settings.receives && (state.unitWanted || !receives.of(previous));
      if (!settings.crcRuns) this.crc.value = 0;
      shifter.showSettings();
      this.proceed();
    });
    for (const number of [0, 1]) {
      sfrs.register(`SPITD${number}`).onWrite((value, _, lanes) => this.write(value, lanes));
      sfrs
        .register(`SPIRD${number}`)
        .computed(() => this.peekReceived(2 * number))
        .consumed((lanes) => this.read(lanes));
    }
  }

  private write(value: number, lanes: number): void {
    const { state } = this;
    const low = value & 0xff;
    const high = value >> 8;
    if (this.settings.sendsByFifo) {
      if (lanes & LOW_LANE) this.enqueue(low);
      if (lanes & HIGH_LANE) this.enqueue(high);
    } else if (this.settings.unitBytes === 1 || lanes & HIGH_LANE) {
      if (state.toSend.length > 0) this.overrun.emit();
      const isWide = this.settings.unitBytes === 2;
      empty(state.toSend).push(isWide || lanes & LOW_LANE ? low : high);
      if (isWide) state.toSend.push(high);
    }
    // A flag that falls here may rise again at once, which only an interrupt can show.
    if (this.status.mayInterrupt) this.showStatus();
    this.proceed();
  }

  private enqueue(byte: number): void {
    const { toSend } = this.state;
    if (toSend.length < FIFO_BYTES) return void toSend.push(byte);
    toSend[0] = byte;
    this.overrun.emit();
  }

  private peekReceived(offset: number): number {
    const { received, lastUnit } = this.state;
    if (!this.settings.receivesByFifo) return lastUnit;
    return (received.at(offset) ?? 0) | ((received.at(offset + 1) ?? 0) << 8);
  }

  private read(lanes: number): number {
    const { state } = this;
    let value = state.lastUnit;
    if (this.settings.receivesByFifo) {
      value = lanes & LOW_LANE ? this.dequeue() : 0;
      if (lanes & HIGH_LANE) value |= this.dequeue() << 8;
    } else if (lanes & (this.settings.unitBytes === 2 ? HIGH_LANE : LOW_LANE)) {
      if (state.received.length === 0) this.underrun.emit();
      empty(state.received);
      state.unitWanted = this.settings.receives;
    }
    this.proceed();
    return value;
  }

  private dequeue(): number {
    const byte = this.state.received.shift();
    if (byte === undefined) this.underrun.emit();
    return byte ?? 0;
  }

  private proceed(): void {
    if (!this.running && this.settings.clocked) this.beginUnit();
    this.showStatus();
  }

  private beginUnit(): void {
    const { state, settings } = this;
    const size = settings.unitBytes;
    const sending = settings.sends && state.toSend.length >= size;
    const wanted = settings.receivesByFifo ? state.received.length + size <= FIFO_BYTES : state.unitWanted;
    const receiving = settings.receives && (settings.fullDuplex ? sending : wanted);
    if (!sending && !receiving) return;
    state.cyclesPerBit = settings.cyclesPerBit;
    if (state.cyclesPerBit === 0) return this.chip.notice('SPIMD.CLKSEL has its reserved code, so SPCLK does not run');
    state.sending = sending;
    state.receiving = receiving;
    state.size = state.bytesLeft = size;
    state.incoming = state.outgoing = 0;
    if (receiving) state.unitWanted = false;
    if (sending) {
      for (let i = 0; i < size; i++) state.outgoing |= takeFirst(state.toSend) << (8 * i);
      if (settings.sendsByFifo) state.sentOfBlock = this.countTowards(this.status.masks.TEMP, state.sentOfBlock + size);
    }
    this.beginByte();
  }

  /** Where the byte in the shifter lies in its unit. */
  private get byteShift(): number {
    const { size, bytesLeft } = this.state;
    return 8 * (this.settings.msbFirst ? bytesLeft - 1 : size - bytesLeft);
  }

  private beginByte(): void {
    const { sending, outgoing, cyclesPerBit } = this.state;
    this.shifter.shift(sending ? (outgoing >> this.byteShift) & 0xff : undefined, cyclesPerBit);
  }

  private endByte(byte: number): void {
    const { state, settings, crc, byteShift } = this;
    state.incoming |= byte << byteShift;
    if (settings.crcRuns && (settings.checksReceived ? state.receiving : state.sending)) {
      const checked = settings.checksReceived ? byte : (state.outgoing >> byteShift) & 0xff;
      crc.value = (settings.usesCrc16 ? crc16 : crc7)(crc.value, checked);
    }
    if (--state.bytesLeft > 0) return this.beginByte();
    if (state.receiving) this.keepUnit();
    state.sending = state.receiving = false;
    this.proceed();
  }

  private keepUnit(): void {
    const { state } = this;
    const { size, incoming } = state;
    const byFifo = this.settings.receivesByFifo;
    if (state.received.length + size > (byFifo ? FIFO_BYTES : size)) {
      this.receiveOverrun.emit();
      if (byFifo) return;
      empty(state.received);
    }
    state.lastUnit = incoming;
    for (let i = 0; i < size; i++) state.received.push((incoming >> (8 * i)) & 0xff);
    if (byFifo) state.receivedOfBlock = this.countTowards(this.status.masks.RFUL, state.receivedOfBlock + size);
  }

  /** Requests the flag's interrupt when a block is complete, and returns the bytes of the next. */
  private countTowards(flag: number, bytes: number): number {
    if (bytes >= BLOCK_BYTES) this.status.request(flag);
    return bytes % BLOCK_BYTES;
  }

  /** The conditions are unverified. Through a FIFO, TEMP and RFUL interrupt by count, not as they rise. */
  private showStatus(): void {
    const { toSend, received, sending, receiving } = this.state;
    const { sendsByFifo, receivesByFifo } = this.settings;
    const { TEMP, TEND, RFUL, REND } = this.status.masks;
    let flags = 0;
    if (toSend.length <= (sendsByFifo ? FIFO_BYTES - BLOCK_BYTES : 0)) flags |= TEMP;
    if (toSend.length === 0 && !sending) flags |= TEND;
    if (received.length >= (receivesByFifo ? BLOCK_BYTES : 1)) flags |= RFUL;
    if (received.length > 0 && !(receivesByFifo && receiving)) flags |= REND;
    this.status.show(flags, (sendsByFifo ? TEMP : 0) | (receivesByFifo ? RFUL : 0));
  }

  private describe(): string[] {
    const { settings, state } = this;
    const { cyclesPerBit } = settings;
    if (!settings.clocked) return ['off'];
    const rate = cyclesPerBit === 0 ? 'no clock' : formatHz(this.chip.clocks.systemHz / cyclesPerBit);
    const lines = [`${rate}, ${8 * this.settings.unitBytes}-bit units, ${settings.msbFirst ? 'MSB' : 'LSB'} first`];
    if (settings.sends) lines.push(`transmitter on, bytes waiting: ${state.toSend.length}`);
    if (settings.receives) lines.push(`receiver on, bytes unread: ${state.received.length}`);
    return lines;
  }
}
