import type { Alarm } from '../../time/alarm';
import type { SioChannel } from './channel';
import { CYCLES_PER_BIT, payloadBits, payloadOf, type LineFormat } from './frame';

/** Each bit is the majority of its samples 7, 8 and 9. */
const FIRST_SAMPLE = 7;
const SAMPLES_PER_BIT = 3;
/** A word is complete at this bit, or at the stop bit if that comes first. The start bit is 0. */
const LAST_WORD_BIT = 9;
/** An IrDA pulse must last this long on top of the width that SIRWD sets. */
const PULSE_MARGIN_SECONDS = 100e-9;
const IDLE = -1;

/** Listens to RXD0's edges, and fills in the samples between them afterwards. */
export class UartReceiver {
  private readonly state;
  private readonly alarm: Alarm;
  private readonly pulseLongEnough: Alarm;
  private readonly zeroEnds: Alarm;
  private readonly listenToLine: (wanted: boolean) => void;

  constructor(private readonly channel: SioChannel) {
    const { chip, clock, system } = channel;
    this.state = chip.state('UART receiver', () => {
      return { start: IDLE, level: true, samples: 0, votes: 0, bits: 0, stored: false };
    });
    this.alarm = clock.alarm('UART receiver', () => this.checkpoint());
    this.zeroEnds = clock.alarm('IrDA zero', () => this.edge(true));
    this.pulseLongEnough = system.alarm('IrDA pulse', () => {
      this.zeroEnds.after(CYCLES_PER_BIT);
      this.edge(false);
    });
    this.listenToLine = chip.signals.get('RXD0').observeWhile((level) => this.pinEdge(level));
  }

  get enabled(): boolean {
    return this.channel.setup.format !== undefined && this.channel.fields.receives.isSet;
  }

  get busy(): boolean {
    return this.state.start !== IDLE;
  }

  listen(): void {
    this.listenToLine(this.enabled);
  }

  configure(): void {
    if (this.enabled) return;
    this.stop();
    this.pulseLongEnough.cancel();
    this.zeroEnds.cancel();
  }

  private stop(): void {
    this.state.start = IDLE;
    this.alarm.cancel();
  }

  private pinEdge(level: boolean): void {
    const { setup, fields, chip } = this.channel;
    if (!this.enabled) return;
    if (!setup.receivedPulses) return this.edge(level);
    if (level !== setup.receivedPulses.level) return this.pulseLongEnough.cancel();
    const margin = Math.ceil(PULSE_MARGIN_SECONDS * chip.clocks.systemHz);
    this.pulseLongEnough.after(2 * (fields.irdaWidth.value + 1) + margin);
  }

  private edge(level: boolean): void {
    const { state } = this;
    const { clock, system, setup } = this.channel;
    this.sample();
    state.level = level;
    if (level || this.busy || !system.running || !setup.format) return;
    state.start = clock.now;
    state.samples = state.votes = state.bits = 0;
    state.stored = false;
    this.awaitBit(Math.min(payloadBits(setup.format) + 1, LAST_WORD_BIT));
  }

  private cycleOf(sample: number): number {
    const bit = Math.floor(sample / SAMPLES_PER_BIT);
    return this.state.start + bit * CYCLES_PER_BIT + FIRST_SAMPLE + (sample % SAMPLES_PER_BIT);
  }

  private awaitBit(bit: number): void {
    this.alarm.at(this.cycleOf((bit + 1) * SAMPLES_PER_BIT - 1));
  }

  /** Takes the samples that are due. A start bit that reads as 1 was noise. */
  private sample(): void {
    const { state } = this;
    const { now } = this.channel.clock;
    while (this.busy && this.cycleOf(state.samples) <= now) {
      if (state.level) state.votes++;
      if (++state.samples % SAMPLES_PER_BIT !== 0) continue;
      if (2 * state.votes > SAMPLES_PER_BIT) state.bits |= 1 << (state.samples / SAMPLES_PER_BIT - 1);
      state.votes = 0;
      if (state.bits & 1) this.stop();
    }
  }

  private checkpoint(): void {
    const { state } = this;
    const { setup, fields } = this.channel;
    this.sample();
    if (!this.busy || !setup.format) return;
    const { bits, stored } = state;
    const stopBit = payloadBits(setup.format) + 1;
    state.stored = true;
    if (state.samples <= stopBit * SAMPLES_PER_BIT) this.awaitBit(stopBit);
    else {
      this.stop();
      if ((bits & (1 << stopBit)) === 0) fields.framingError.isSet = true;
    }
    if (!stored) this.store((bits & ((1 << stopBit) - 1)) >> 1, setup.format);
  }

  /** Assumed: a frame that the wake-up function rejects does not reach SC0BUF. */
  private store(payload: number, format: LineFormat): void {
    const { fields, buffer } = this.channel;
    const bit8 = payload > 0xff;
    if (format.dataBits === 9 && fields.wakeUp.isSet && !bit8) return;
    if (payloadOf(payload, format) !== payload) fields.parityError.isSet = true;
    buffer.put(payload & 0xff, payloadBits(format) > 8 ? bit8 : undefined);
  }
}
