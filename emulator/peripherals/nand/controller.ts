import { pinOf } from '../../../chip/pins';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import type { Signal } from '../../pins/signal';
import { Waveform } from '../../pins/waveform';
import { EccUnit } from './ecc-unit';

/** A part on the NAND bus: each call is one strobe while it is enabled. It pulls the NDR/B pin low by itself. */
export interface NandDevice {
  command(byte: number): void;
  address(byte: number): void;
  write(value: number): void;
  /** Lines that it does not drive are 1. */
  read(): number;
}

/** Unverified: a strobe is low, and then high, for this many states more than SPLW and SPHW say. */
const MIN_STROBE_STATES = 1;
const OPEN_BUS = 0xffff;

interface ChipEnable {
  readonly field: Field;
  readonly signal: Signal;
  device?: NandDevice;
}

/** The NAND flash controller (3.11). Firmware sets the pins, and each access to the data port is a strobe. */
export class NandController {
  private readonly fields;
  private readonly enables: ChipEnable[];
  private readonly ready: Signal;
  private readonly ecc: EccUnit;
  private readonly readStrobe: Waveform;
  private readonly writeStrobe: Waveform;

  constructor(private readonly chip: Chip) {
    const { sfrs, signals, clocks } = chip;
    this.fields = {
      lowStates: sfrs.field('NDFMCR0.SPLW'),
      highStates: sfrs.field('NDFMCR0.SPHW'),
      writesToEcc: sfrs.field('NDFMCR0.RSECGW'),
      writes: sfrs.field('NDFMCR0.WE'),
      address: sfrs.field('NDFMCR0.ALE'),
      command: sfrs.field('NDFMCR0.CLE'),
      busy: sfrs.field('NDFMCR0.BUSY'),
      interrupts: sfrs.field('NDFMCR1.INTERDY'),
      wide: sfrs.field('NDFMCR1.BUSW'),
      clocked: sfrs.field('NDFMCR1.SYSCKE'),
    };
    const { busy, interrupts, clocked } = this.fields;
    this.enables = [0, 1].map((n) => ({ field: sfrs.field(`NDFMCR0.CE${n}`), signal: signals.get(`ND${n}CE`) }));
    this.ecc = new EccUnit(chip);
    this.readStrobe = new Waveform(chip, signals.get('NDRE'), clocks.system, true);
    this.writeStrobe = new Waveform(chip, signals.get('NDWE'), clocks.system, true);
    this.ready = signals.get('NDR/B');
    this.ready.observe((ready) => {
      busy.isSet = !ready;
      if (ready && this.ready.routed && interrupts.isSet && clocked.isSet) chip.interrupts.line('INTRDY').raise();
    });
    busy.register.onWrite(() => this.showPins());
    chip.wasReset.on(() => this.showPins());
    for (const name of ['NDFDTR0', 'NDFDTR1']) {
      sfrs
        .register(name)
        .onWrite((value, _, lanes) => this.write(value, lanes))
        .consumed((lanes) => this.read(lanes));
    }
    chip.describe('NDFC', () => this.describe());
  }

  /** A flash is enabled. */
  get running(): boolean {
    return this.fields.clocked.isSet && this.enables.some(({ field }) => field.isSet);
  }

  attach(chipEnable: number, device: NandDevice): void {
    const enable = this.enables[chipEnable];
    if (enable.device) throw new RejectedInput(`the board has more than one NAND flash on ${enable.signal.name}`);
    enable.device = device;
  }

  private showPins(): void {
    const { signals } = this.chip;
    for (const { field, signal } of this.enables) signal.level = !field.isSet;
    signals.get('NDALE').level = this.fields.address.isSet;
    signals.get('NDCLE').level = this.fields.command.isSet;
  }

  private write(value: number, lanes: number): void {
    const { writes, writesToEcc, command, address, wide } = this.fields;
    if (!this.isClocked()) return;
    if ((writes.isSet || writesToEcc.isSet) && !command.isSet && !address.isSet) this.ecc.takeIn(value, lanes);
    if (!writes.isSet || writesToEcc.isSet) return;
    for (let shift = this.firstShift(lanes); shift <= this.lastShift(lanes); shift += 8) {
      const word = ((value & lanes) >> shift) & (wide.isSet ? 0xffff : 0xff);
      for (const enable of this.enables) {
        const device = this.deviceOn(enable);
        if (command.isSet && !address.isSet) device?.command(word & 0xff);
        else if (address.isSet && !command.isSet) device?.address(word & 0xff);
        else if (!command.isSet) device?.write(word);
      }
    }
    this.strobe(this.writeStrobe, lanes);
  }

  private read(lanes: number): number {
    const { command, address, wide } = this.fields;
    if (!this.isClocked() || command.isSet || address.isSet) return OPEN_BUS;
    const { enables } = this;
    const last = this.lastShift(lanes);
    let value = 0;
    for (let shift = this.firstShift(lanes); shift <= last; shift += 8) {
      let word = wide.isSet ? 0xffff : 0xff;
      for (let i = 0; i < enables.length; i++) word &= this.deviceOn(enables[i])?.read() ?? OPEN_BUS;
      value |= word << shift;
    }
    this.strobe(this.readStrobe, lanes);
    this.ecc.takeIn(value, lanes);
    return value;
  }

  /** An access is one cycle on a 16-bit bus; one for each byte, low first, on an 8-bit bus. */
  private firstShift(lanes: number): number {
    return lanes & 0xff || this.fields.wide.isSet ? 0 : 8;
  }

  private lastShift(lanes: number): number {
    return lanes <= 0xff || this.fields.wide.isSet ? 0 : 8;
  }

  private strobe(pin: Waveform, lanes: number): void {
    const cycles = lanes === 0xffff && !this.fields.wide.isSet ? 2 : 1;
    const low = this.fields.lowStates.value;
    const extra = low + this.fields.highStates.value;
    pin.play(0, cycles, 2 * MIN_STROBE_STATES + extra, { rest: true, pulse: MIN_STROBE_STATES + low });
    if (extra > 0) this.chip.arbiter.take(cycles * extra, 'wait');
  }

  private isClocked(): boolean {
    const { isSet } = this.fields.clocked;
    if (!isSet) this.chip.notice('the NAND data port does nothing until NDFMCR1.SYSCKE is 1');
    return isSet;
  }

  private deviceOn({ field, signal, device }: ChipEnable): NandDevice | undefined {
    if (!field.isSet) return undefined;
    const missing = signal.routed ? (this.ready.routed ? undefined : this.ready) : signal;
    if (missing) this.chip.notice(`the NAND flash needs ${missing.name}, but ${pinOf(missing.name)} is not set to it`);
    return signal.routed ? device : undefined;
  }

  private describe(): string[] {
    const { clocked, wide, busy } = this.fields;
    if (!clocked.isSet) return ['off'];
    const enabled = this.enables.filter(({ field }) => field.isSet).map(({ signal }) => signal.name);
    const selection = enabled.length > 0 ? `${enabled.join(' and ')} low` : 'no flash enabled';
    return [`${wide.isSet ? 16 : 8}-bit bus, ${selection}, ${busy.isSet ? 'busy' : 'ready'}`, this.ecc.description];
  }
}
