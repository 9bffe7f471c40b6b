import type { Chip } from '../../core/chip';
import type { Signal } from '../../pins/signal';
import { Waveform } from '../../pins/waveform';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import type { SpiBus } from './bus';
import type { SpiSettings } from './settings';

const BITS = 8;

function reversed(byte: number): number {
  let result = 0;
  for (let i = 0; i < 8; i++) result = (result << 1) | ((byte >> i) & 1);
  return result;
}

/** The SPIC's pins, a byte at a time. */
export class SpiShifter {
  /** The last `toSample` bits of `received` have yet to be taken from SPDI. */
  private readonly state;
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private readonly clockWave: Waveform;
  private readonly dataWave: Waveform;
  private readonly input: Signal;
  private readonly select: Signal;
  private readonly listenToInput: (wanted: boolean) => void;
  /** SPDI since its last edge, while there are bits to sample. */
  private inputLevel = true;
  private isListening = false;

  constructor(
    chip: Chip,
    private readonly settings: SpiSettings,
    private readonly bus: SpiBus,
    private readonly done: (received: number) => void,
  ) {
    const { signals } = chip;
    this.state = chip.state('SPI shifter', () => ({ sent: 0, received: 0, toSample: 0, cyclesPerBit: 0, end: 0 }));
    this.clock = chip.clocks.system;
    this.alarm = this.clock.alarm('SPI byte', () => this.finish());
    this.clockWave = new Waveform(chip, signals.get('SPCLK'), this.clock, true);
    this.dataWave = new Waveform(chip, signals.get('SPDO'), this.clock, true);
    this.input = signals.get('SPDI');
    this.select = signals.get('SPCS');
    this.listenToInput = this.input.probeWhile((level) => {
      this.sample();
      this.inputLevel = level;
    });
    chip.wasReset.on(() => this.showSettings());
    signals.circuit.restored.on(() => this.followInput());
  }

  get clockRestsHigh(): boolean {
    return this.settings.clockRestsHigh;
  }

  /** With nothing to send, SPDO stays at DOSTAT. */
  shift(byte: number | undefined, cyclesPerBit: number): void {
    const { state, settings } = this;
    if (byte === undefined) state.sent = settings.dataRestsHigh ? 0xff : 0;
    else state.sent = this.ordered(settings.invertsSent ? byte ^ 0xff : byte);
    state.toSample = 0;
    let answer: number | undefined = 0xff;
    if (settings.pinsOn) {
      this.dataWave.playNow(state.sent, BITS, cyclesPerBit, true, settings.dataRestsHigh);
      this.clockWave.playClock(BITS, cyclesPerBit, !settings.clockRestsHigh);
      answer = this.bus.begin(state.sent, cyclesPerBit);
    }
    if (!this.input.routed) answer = 0xff;
    if (settings.loopback) answer = state.sent;
    // Where no device answers, a wire or an input may still move the pin.
    state.toSample = answer === undefined ? BITS : 0;
    if (answer === undefined || this.isListening) this.followInput();
    state.received = answer ?? 0;
    state.cyclesPerBit = cyclesPerBit;
    state.end = this.clock.now + BITS * cyclesPerBit;
    this.alarm.at(state.end);
  }

  cancel(): void {
    this.state.toSample = 0;
    this.alarm.cancel();
    this.showSettings();
  }

  /** With CEN = 0 all three outputs are high. */
  showSettings(): void {
    const { pinsOn, selectHigh, dataRestsHigh, clockRestsHigh } = this.settings;
    if (!pinsOn || !this.alarm.isSet) {
      this.clockWave.hold(!pinsOn || clockRestsHigh);
      this.dataWave.hold(!pinsOn || dataRestsHigh);
    }
    this.select.level = !pinsOn || selectHigh;
  }

  private followInput(): void {
    const samples = (this.isListening = this.state.toSample > 0);
    this.listenToInput(samples);
    if (samples) this.inputLevel = this.input.level;
  }

  /** Takes each bit whose middle has passed since SPDI's last edge. */
  private sample(): void {
    const { state } = this;
    if (state.toSample === 0) return;
    const bitsToCome = Math.ceil((state.end - this.clock.now) / state.cyclesPerBit + 0.5) - 1;
    const count = Math.max(state.toSample - bitsToCome, 0);
    state.received = (state.received << count) | (this.inputLevel ? (1 << count) - 1 : 0);
    state.toSample -= count;
  }

  private finish(): void {
    const { state } = this;
    // In a saved state the alarm can be set for a bit's middle.
    if (this.clock.now < state.end) return this.alarm.at(state.end);
    this.sample();
    this.bus.end(state.sent);
    this.done(this.ordered(this.settings.invertsReceived ? state.received ^ 0xff : state.received));
  }

  private ordered(byte: number): number {
    return this.settings.msbFirst ? byte : reversed(byte);
  }
}
