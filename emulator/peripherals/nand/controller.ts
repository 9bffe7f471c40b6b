import { pinOf } from '../../../chip/pins';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import type { Signal } from '../../pins/signal';
import { Waveform } from '../../pins/waveform';
import { EccUnit } from './ecc-unit';
import { followSettings, MIN_STROBE_STATES, type NandSettings } from './settings';

/** A part on the NAND bus: each call is one strobe while it is enabled. It pulls the NDR/B pin low by itself. */
export interface NandDevice {
  command(byte: number): void;
  address(byte: number): void;
  write(value: number): void;
  /** Lines that it does not drive are 1. */
  read(): number;
}

const OPEN_BUS = 0xffff;

interface ChipEnable {
  readonly field: Field;
  readonly signal: Signal;
  device?: NandDevice;
}

/** The NAND flash controller (3.11). Firmware sets the pins, and each access to the data port is a strobe. */
export class NandController {
  private readonly settings: NandSettings;
  private readonly busy: Field;
  private readonly enables: ChipEnable[];
  private readonly ready: Signal;
  private readonly ecc: EccUnit;
  private readonly readStrobe: Waveform;
  private readonly writeStrobe: Waveform;

  constructor(private readonly chip: Chip) {
    const { sfrs, signals, clocks } = chip;
    this.settings = followSettings(chip);
    const busy = (this.busy = sfrs.field('NDFMCR0.BUSY'));
    this.enables = [0, 1].map((n) => ({ field: sfrs.field(`NDFMCR0.CE${n}`), signal: signals.get(`ND${n}CE`) }));
    this.ecc = new EccUnit(chip);
    this.readStrobe = new Waveform(chip, signals.get('NDRE'), clocks.system, true);
    this.writeStrobe = new Waveform(chip, signals.get('NDWE'), clocks.system, true);
    this.ready = signals.get('NDR/B');
    this.ready.observe((ready) => {
      busy.isSet = !ready;
      if (ready && this.ready.routed && this.settings.interrupts && this.settings.clocked)
        chip.interrupts.line('INTRDY').raise();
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
    return this.settings.clocked && this.enables.some(({ field }) => field.isSet);
  }

  attach(chipEnable: number, device: NandDevice): void {
    const enable = this.enables[chipEnable];
    if (enable.device) throw new RejectedInput(`the board has more than one NAND flash on ${enable.signal.name}`);
    enable.device = device;
  }

  private showPins(): void {
    const { signals } = this.chip;
    for (const { field, signal } of this.enables) signal.level = !field.isSet;
    signals.get('NDALE').level = this.settings.address;
    signals.get('NDCLE').level = this.settings.command;
  }

  private write(value: number, lanes: number): void {
    const { writes, writesToEcc, command, address, wide } = this.settings;
    if (!this.isClocked()) return;
    if ((writes || writesToEcc) && !command && !address) this.ecc.takeIn(value, lanes);
    if (!writes || writesToEcc) return;
    for (let shift = this.firstShift(lanes); shift <= this.lastShift(lanes); shift += 8) {
      const word = ((value & lanes) >> shift) & (wide ? 0xffff : 0xff);
      for (const enable of this.enables) {
        const device = this.deviceOn(enable);
        if (command && !address) device?.command(word & 0xff);
        else if (address && !command) device?.address(word & 0xff);
        else if (!command) device?.write(word);
      }
    }
    this.strobe(this.writeStrobe, lanes);
  }

  private read(lanes: number): number {
    const { command, address, wide } = this.settings;
    if (!this.isClocked() || command || address) return OPEN_BUS;
    const { enables } = this;
    const last = this.lastShift(lanes);
    let value = 0;
    for (let shift = this.firstShift(lanes); shift <= last; shift += 8) {
      let word = wide ? 0xffff : 0xff;
      for (let i = 0; i < enables.length; i++) word &= this.deviceOn(enables[i])?.read() ?? OPEN_BUS;
      value |= word << shift;
    }
    this.strobe(this.readStrobe, lanes);
    this.ecc.takeIn(value, lanes);
    return value;
  }

  /** An access is one cycle on a 16-bit bus; one for each byte, low first, on an 8-bit bus. */
  private firstShift(lanes: number): number {
    return lanes & 0xff || this.settings.wide ? 0 : 8;
  }

  private lastShift(lanes: number): number {
    return lanes <= 0xff || this.settings.wide ? 0 : 8;
  }

  private strobe(pin: Waveform, lanes: number): void {
    const { wide, strobe, extraStates } = this.settings;
    const cycles = lanes === 0xffff && !wide ? 2 : 1;
    pin.play(0, cycles, 2 * MIN_STROBE_STATES + extraStates, strobe);
    if (extraStates > 0) this.chip.arbiter.take(cycles * extraStates, 'wait');
  }

  private isClocked(): boolean {
    const { clocked } = this.settings;
    if (!clocked) this.chip.notice('the NAND data port does nothing until NDFMCR1.SYSCKE is 1');
    return clocked;
  }

  private deviceOn({ field, signal, device }: ChipEnable): NandDevice | undefined {
    if (!field.isSet) return undefined;
    if (!signal.routed) return void this.tellOfMissing(signal);
    if (!this.ready.routed) this.tellOfMissing(this.ready);
    return device;
  }

  private tellOfMissing({ name }: Signal): void {
    this.chip.notice(`the NAND flash needs ${name}, but ${pinOf(name)} is not set to it`);
  }

  private describe(): string[] {
    const { clocked, wide } = this.settings;
    if (!clocked) return ['off'];
    const enabled = this.enables.filter(({ field }) => field.isSet).map(({ signal }) => signal.name);
    const selection = enabled.length > 0 ? `${enabled.join(' and ')} low` : 'no flash enabled';
    return [`${wide ? 16 : 8}-bit bus, ${selection}, ${this.busy.isSet ? 'busy' : 'ready'}`, this.ecc.description];
  }
}
