import { Emitter } from '../../../base/emitter';
import type { InterruptLine } from '../../core/interrupts';
import type { Signal } from '../../pins/signal';
import type { Alarm } from '../../time/alarm';
import { NO_WORD, type SioChannel } from './channel';
import { CYCLES_PER_BIT, idleLevel, payloadBits, payloadOf, playFrame, type LineFormat } from './frame';

export interface SentFrame {
  /** The data bits. */
  readonly word: number;
  readonly dataBits: number;
  /** TXD0 had its pin at both ends of the frame. */
  readonly reachedPin: boolean;
}

/** Assumed: a word written in mid-frame waits for the frame's end, and a further one replaces it. */
export class UartTransmitter {
  /** Fires as the stop bit begins. */
  readonly sent = new Emitter<SentFrame>();
  private readonly state;
  private readonly alarm: Alarm;
  private readonly line: InterruptLine;
  private readonly notClearToSend: Signal;
  private readonly listenToHandshake: (wanted: boolean) => void;

  constructor(private readonly channel: SioChannel) {
    const { chip, clock } = channel;
    this.state = chip.state('UART transmitter', () => {
      return { waiting: NO_WORD, shifting: NO_WORD, dataBits: 0, hadPin: false };
    });
    this.line = chip.interrupts.line('INTTX0');
    this.alarm = clock.alarm('UART transmitter', () => (this.isShifting ? this.finish() : this.start()));
    this.notClearToSend = chip.signals.get('CTS0');
    this.listenToHandshake = this.notClearToSend.observeWhile(() => this.schedule());
  }

  /** From the write until INTTX0. */
  get busy(): boolean {
    return this.isShifting || this.state.waiting !== NO_WORD;
  }

  private get isShifting(): boolean {
    return this.state.shifting !== NO_WORD;
  }

  write(byte: number, format: LineFormat): void {
    const { sentBit8 } = this.channel.fields;
    this.state.waiting = payloadOf(byte | (sentBit8.value << 8), format);
    if (payloadBits(format) > 8) sentBit8.value = this.state.waiting >> 8;
    this.schedule();
  }

  listen(): void {
    this.listenToHandshake(this.channel.fields.handshake.isSet);
  }

  configure(): void {
    const { setup, output } = this.channel;
    if (!setup.format) {
      this.state.waiting = this.state.shifting = NO_WORD;
      return this.alarm.cancel();
    }
    if (!this.isShifting) output.hold(idleLevel(setup.sentPulses));
    this.schedule();
  }

  /** Frames start on ticks of the free-running bit clock, so one that follows another leaves it its stop bit. */
  private schedule(): void {
    if (this.alarm.isSet || this.state.waiting === NO_WORD) return;
    this.alarm.after(CYCLES_PER_BIT - (this.channel.clock.now % CYCLES_PER_BIT));
  }

  private start(): void {
    const { state } = this;
    const { setup, fields, output } = this.channel;
    if (!setup.format || (fields.handshake.isSet && this.notClearToSend.level)) return;
    const bits = payloadBits(setup.format);
    state.shifting = state.waiting;
    state.waiting = NO_WORD;
    state.dataBits = setup.format.dataBits;
    state.hadPin = output.signal.routed;
    this.alarm.after((1 + bits) * CYCLES_PER_BIT);
    playFrame(output, state.shifting, bits, setup.sentPulses);
  }

  private finish(): void {
    const { shifting, dataBits, hadPin } = this.state;
    this.state.shifting = NO_WORD;
    this.schedule();
    const reachedPin = hadPin && this.channel.output.signal.routed;
    this.sent.emit({ word: shifting & ((1 << dataBits) - 1), dataBits, reachedPin });
    this.line.raise();
  }
}
