import { Emitter } from '../../../base/emitter';
import { pinOf } from '../../../chip/pins';
import type { Chip } from '../../core/chip';
import { driveFor, type Pin } from '../../pins/pin';
import type { Signal } from '../../pins/signal';
import { Waveform } from '../../pins/waveform';
import type { Ports } from '../ports/ports';

/** A part on the SPI bus. Bytes are as on the wire: bit 7 goes first. */
export interface SpiDevice {
  /** What it will shift out during the next byte. It must not change any state. */
  offer(): number;
  /** A whole byte has been exchanged. */
  receive(byte: number): void;
  deselected(): void;
  /** It is in no state to understand this byte, so firmware most likely means another part. */
  ignores?(byte: number): boolean;
}

/** A part whose answer may depend on the byte that comes in with it. */
export interface SpiExchanger {
  /** Called once for each byte: as the controller begins it, or when port bits have clocked all of it. */
  exchange(byte: number): number;
  /** What `exchange` would give, with no change of state. Port bits need each bit before the rest is known. */
  foresee(byte: number): number;
  selected(): void;
  deselected(): void;
}

/** The wires on SPCLK, SPDO and SPDI. The controller clocks them a byte at a time; port bits can do so bit by bit. */
export class SpiBus {
  /** The controller has begun this byte, and no device that understands it is selected. */
  readonly unanswered = new Emitter<number>();
  private readonly devices: (SpiDevice | SpiExchanger)[] = [];
  /** `selected` and `listening` have a bit for each device; a listening one has heard all of the present byte. */
  private readonly state = { selected: 0, listening: 0, bits: 0, heard: 0, answer: 0 };
  private readonly controllerClock: Signal;
  private readonly controllerData: Signal;
  private readonly dataOut: Pin;
  private readonly dataIn: Pin;
  private readonly answer: Waveform;
  private readonly followClockPin: (wanted: boolean) => void;

  constructor(
    chip: Chip,
    private readonly ports: Ports,
  ) {
    chip.registry.keep('SPI bus', this.state);
    this.controllerClock = chip.signals.get('SPCLK');
    this.controllerData = chip.signals.get('SPDO');
    this.dataOut = ports.pin(pinOf('SPDO'));
    this.dataIn = ports.pin(pinOf('SPDI'));
    const source = chip.signals.get('SPI answer');
    this.answer = new Waveform(chip, source, chip.clocks.system, true, true);
    this.dataIn.attach({ source, drive: () => (this.state.selected ? driveFor(source.level) : 'open') });
    this.followClockPin = ports.pin(pinOf('SPCLK')).observeWhile((high) => (high ? this.takeBit() : this.showBit()));
    this.controllerClock.routedChanged.on(() => this.chooseClock());
    chip.registry.restored.on(() => this.chooseClock());
  }

  get hasSelection(): boolean {
    return this.state.selected !== 0;
  }

  /** The device is selected while its pin is low. */
  attach(device: SpiDevice | SpiExchanger, selectPin: string): void {
    const { state } = this;
    const mask = 1 << (this.devices.push(device) - 1);
    const pin = this.ports.pin(selectPin);
    const follow = (high: boolean) => {
      state.selected = high ? state.selected & ~mask : state.selected | mask;
      state.listening &= ~mask;
      state.bits = 0;
      if (high) device.deselected();
      else if ('exchange' in device) device.selected();
      this.chooseClock();
      if (this.controllerClock.routed) this.answer.hold(true);
      else this.showBit();
      this.dataIn.driveChanged();
    };
    pin.observe(follow);
    if (!pin.level) follow(false);
  }

  /** The controller begins a byte. Returns the answer, or undefined if no device takes part. */
  begin(sent: number, cyclesPerBit: number): number | undefined {
    const { state, devices } = this;
    if (!this.controllerClock.routed) return undefined;
    const byte = this.onDataOut(sent);
    let answer = 0xff;
    let isUnderstood = false;
    state.listening = 0;
    for (let i = 0; i < devices.length; i++) {
      if (!(state.selected & (1 << i))) continue;
      const device = devices[i];
      if ('exchange' in device) {
        answer &= device.exchange(byte);
        isUnderstood = true;
      } else {
        answer &= device.offer();
        state.listening |= 1 << i;
        isUnderstood ||= !device.ignores?.(byte);
      }
    }
    if (!isUnderstood) this.unanswered.emit(byte);
    if (state.selected === 0) return undefined;
    this.answer.playNow(answer, 8, cyclesPerBit, true, (answer & 1) === 1);
    return answer;
  }

  end(byte: number): void {
    if (this.controllerClock.routed && this.state.listening !== 0) this.deliver(this.onDataOut(byte));
  }

  private onDataOut(sent: number): number {
    return this.controllerData.routed ? sent : this.dataOut.level ? 0xff : 0;
  }

  private collectAnswer(): number {
    const { state, devices } = this;
    let answer = 0xff;
    for (let i = 0; i < devices.length; i++) {
      const device = devices[i];
      if (state.selected & (1 << i) && 'offer' in device) answer &= device.offer();
    }
    state.listening = state.selected;
    return answer;
  }

  private deliver(byte: number): void {
    const { state, devices } = this;
    for (let i = 0; i < devices.length; i++) {
      if (!(state.listening & (1 << i))) continue;
      const device = devices[i];
      if ('exchange' in device) device.exchange(byte);
      else device.receive(byte);
    }
    state.listening = 0;
  }

  private chooseClock(): void {
    this.followClockPin(this.state.selected !== 0 && !this.controllerClock.routed);
  }

  private showBit(): void {
    const { state } = this;
    if (state.bits === 0) state.answer = this.collectAnswer();
    let { answer } = state;
    const soFar = ((state.heard << (8 - state.bits)) | (0xff >> state.bits)) & 0xff;
    for (let i = 0; i < this.devices.length; i++) {
      const device = this.devices[i];
      if (state.listening & (1 << i) && 'exchange' in device) answer &= device.foresee(soFar);
    }
    this.answer.hold(((answer << state.bits) & 0x80) !== 0);
  }

  private takeBit(): void {
    const { state } = this;
    state.heard = ((state.heard << 1) | Number(this.dataOut.level)) & 0xff;
    state.bits = (state.bits + 1) % 8;
    if (state.bits === 0) this.deliver(state.heard);
  }
}
