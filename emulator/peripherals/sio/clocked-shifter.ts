import { Emitter } from '../../../base/emitter';
import type { InterruptLine } from '../../core/interrupts';
import type { Signal } from '../../pins/signal';
import { Waveform } from '../../pins/waveform';
import type { Alarm } from '../../time/alarm';
import { NO_WORD, type SioChannel } from './channel';

const BITS = 8;
export const CYCLES_PER_CLOCKED_BIT = 2;

/** The I/O interface mode (p.333-335): eight clocked bits with no framing. */
export class ClockedShifter {
  /** A byte has been clocked out. */
  readonly sent = new Emitter<number>();
  private readonly state;
  private readonly alarm: Alarm;
  private readonly line: InterruptLine;
  private readonly input: Signal;
  private readonly clockOutput: Waveform;

  constructor(private readonly channel: SioChannel) {
    const { chip, clock, buffer } = channel;
    this.state = chip.state('clocked shifter', () => {
      return { waiting: NO_WORD, sending: NO_WORD, receiving: false, wantsWord: false, wasOn: false, bit: 0, bits: 0 };
    });
    this.line = chip.interrupts.line('INTTX0');
    this.input = chip.signals.get('RXD0');
    this.clockOutput = new Waveform(chip, chip.signals.get('SCLK0'), clock, true);
    this.alarm = clock.alarm('clocked shifter', () => this.ownSamplingEdge());
    buffer.wasRead.on(() => this.askForWord());
  }

  get busy(): boolean {
    return this.state.sending !== NO_WORD || this.state.receiving;
  }

  private get receives(): boolean {
    return !this.channel.setup.format && this.channel.fields.receives.isSet;
  }

  /** The clock's level between words, which is also its level after a sampling edge. */
  private get restingClock(): boolean {
    return !this.channel.fields.samplesOnFalling.isSet;
  }

  write(byte: number): void {
    this.state.waiting = byte;
    this.startIfDue();
  }

  configure(): void {
    const { state } = this;
    const { format, clock } = this.channel.setup;
    // A word is dropped if its mode or its clock changes under it.
    if (format || (clock === 'pin') === this.alarm.isSet) {
      state.sending = NO_WORD;
      state.receiving = false;
      this.alarm.cancel();
    }
    if (format) state.waiting = NO_WORD;
    if (!this.busy) this.clockOutput.hold(this.restingClock);
    if (this.receives !== state.wasOn) this.askForWord();
    state.wasOn = this.receives;
    this.startIfDue();
  }

  pinEdge(level: boolean): void {
    const { state } = this;
    if (!this.busy && level !== this.restingClock) this.begin(this.receives && !this.channel.buffer.full);
    if (!this.busy) return;
    if (level === this.restingClock) this.shiftIn();
    else if (state.sending !== NO_WORD) this.channel.output.hold(((state.sending >> state.bit) & 1) === 1);
  }

  /** In full duplex only a write starts the clock. */
  private askForWord(): void {
    this.state.wantsWord = this.receives && !this.channel.fields.fullDuplex.isSet;
    this.startIfDue();
  }

  private begin(receiving: boolean): void {
    const { state } = this;
    state.sending = state.waiting;
    state.waiting = NO_WORD;
    state.receiving = receiving;
    state.wantsWord &&= !receiving;
    state.bit = state.bits = 0;
  }

  private startIfDue(): void {
    const { state } = this;
    const { setup, fields, clock, output } = this.channel;
    if (this.busy || setup.clock === 'pin' || (state.waiting === NO_WORD && !state.wantsWord)) return;
    this.begin(state.wantsWord || (this.receives && fields.fullDuplex.isSet));
    const start = clock.now + 1;
    // With nothing to sample, only the last edge matters.
    if (!state.receiving) state.bit = BITS - 1;
    this.alarm.at(start + state.bit * CYCLES_PER_CLOCKED_BIT + 1);
    this.clockOutput.playClock(BITS, CYCLES_PER_CLOCKED_BIT, !this.restingClock, { start });
    if (state.sending !== NO_WORD) output.play(state.sending, BITS, CYCLES_PER_CLOCKED_BIT, { start });
  }

  private ownSamplingEdge(): void {
    if (this.state.bit < BITS - 1) this.alarm.after(CYCLES_PER_CLOCKED_BIT);
    this.shiftIn();
  }

  private shiftIn(): void {
    const { state } = this;
    if (this.input.level) state.bits |= 1 << state.bit;
    if (++state.bit < BITS) return;
    const { sending, receiving, bits } = state;
    state.sending = NO_WORD;
    state.receiving = false;
    if (receiving) this.channel.buffer.put(bits);
    if (sending !== NO_WORD) {
      this.sent.emit(sending);
      this.line.raise();
    }
    this.startIfDue();
  }
}
