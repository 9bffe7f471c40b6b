import { Emitter } from '../../../base/emitter';
import { formatHz } from '../../../base/units';
import type { Chip } from '../../core/chip';
import { Waveform } from '../../pins/waveform';
import type { Clock } from '../../time/clock';
import type { Tmra } from '../timers/tmra';
import type { SioChannel } from './channel';
import { ClockedShifter, CYCLES_PER_CLOCKED_BIT } from './clocked-shifter';
import { CYCLES_PER_BIT, formatName } from './frame';
import { ReceiveBuffer } from './receive-buffer';
import { setupReader, sioFields, type SioFields, type SioSetup } from './registers';
import { UartReceiver } from './uart-receiver';
import { UartTransmitter } from './uart-transmitter';

/** The baud generator's divisor comes in sixteenths. */
const DIVISOR_STEPS = 16;

const FROZEN_BY_HALT =
  'HALT stopped the UART in the middle of a byte, which garbles it on a real line. ' +
  'Wait for INTTX0 first, or set SC0MOD1.I2S0 (and TA01RUN.I2TA01 if TMRA0 is its clock) to run it in IDLE2.';

/** The serial channel (3.14): a UART with IrDA, or a clocked I/O interface. */
export class Sio implements SioChannel {
  /** Its set-up or its rate may have changed, or HALT has stopped or started it. */
  readonly changed = new Emitter();
  /** SC0BUF was written before the last word's INTTX0. */
  readonly writtenWhileBusy = new Emitter();
  readonly fields: SioFields;
  readonly system: Clock;
  readonly clock: Clock;
  readonly output: Waveform;
  readonly buffer: ReceiveBuffer;
  readonly transmitter: UartTransmitter;
  readonly receiver: UartReceiver;
  readonly shifter: ClockedShifter;
  setup: SioSetup;
  private readonly readSetup: () => SioSetup;
  private readonly listenToClockPin: (wanted: boolean) => void;

  /** `timer` is TMRA01. */
  constructor(
    readonly chip: Chip,
    private readonly timer: Tmra,
  ) {
    const { clocks, signals } = chip;
    const fields = (this.fields = sioFields(chip));
    this.readSetup = setupReader(fields);
    this.setup = this.readSetup();
    this.system = clocks.gatedSystem('SIO', () => fields.runsInIdle2.isSet);
    this.clock = clocks.create('SIO bits');
    this.output = new Waveform(chip, signals.get('TXD0'), this.clock, true);
    this.buffer = new ReceiveBuffer(chip, fields);
    this.transmitter = new UartTransmitter(this);
    this.receiver = new UartReceiver(this);
    this.shifter = new ClockedShifter(this);

    const clockPin = signals.get('SCLK0IN');
    this.listenToClockPin = clockPin.observeWhile((level) => clockPin.routed && this.clockPinEdge(level));
    timer.triggeredByPin.on(() => this.setup.clock === 'timer' && this.system.running && this.clock.pulse());
    timer.configured.on(() => this.setup.clock === 'timer' && this.setRate());
    clocks.changed.on(() => {
      if (!this.running && this.transmitter.busy) chip.notice(FROZEN_BY_HALT);
      this.setRate();
    });
    chip.sfrs.register('SC0BUF').onWrite((byte) => this.send(byte));
    for (const register of new Set(Object.values(fields).map(({ register }) => register))) {
      register.onWrite(() => this.configure());
    }
    chip.wasReset.on(() => this.configure());
    chip.registry.restored.on(() => this.listen());
    chip.describe('SIO', () => this.describe());
  }

  /** A word is on its way in or out. */
  get busy(): boolean {
    return this.transmitter.busy || this.receiver.busy || this.shifter.busy;
  }

  /** Bits per second as set, also while HALT stops the channel; 0 with a pin as the clock, or a stopped timer. */
  get baud(): number {
    return this.chip.clocks.systemHz / this.divider / (this.setup.format ? CYCLES_PER_BIT : CYCLES_PER_CLOCKED_BIT);
  }

  /** Its clock runs, unless that is a pin's. */
  get running(): boolean {
    return this.system.running && (this.setup.clock !== 'timer' || this.timer.clock.running);
  }

  private get divider(): number {
    return this.setup.clock === 'timer' ? this.timer.triggerCycles : this.setup.divider;
  }

  /** Gives a clock the rate of the channel's own, or stops it. */
  matchRate(clock: Clock, runs: boolean): void {
    const ticks = DIVISOR_STEPS * this.divider * this.chip.scheduler.ticksPerState;
    if (runs && ticks < Infinity) clock.setRate(DIVISOR_STEPS, ticks);
    else clock.setHz(0);
  }

  private send(byte: number): void {
    const { format } = this.setup;
    if (this.transmitter.busy || this.shifter.busy) this.writtenWhileBusy.emit();
    if (format) this.transmitter.write(byte, format);
    else this.shifter.write(byte);
  }

  private clockPinEdge(level: boolean): void {
    if (!this.system.running) return;
    if (!this.setup.format) this.shifter.pinEdge(level);
    else if (level) this.clock.pulse();
  }

  private listen(): void {
    this.setup = this.readSetup();
    this.listenToClockPin(this.setup.clock === 'pin');
    this.transmitter.listen();
    this.receiver.listen();
  }

  private configure(): void {
    this.listen();
    this.matchRate(this.clock, this.running);
    this.receiver.configure();
    this.transmitter.configure();
    this.shifter.configure();
    this.changed.emit();
  }

  private setRate(): void {
    this.matchRate(this.clock, this.running);
    this.changed.emit();
  }

  private describeLine(): string {
    const { baud } = this;
    const { format, clock } = this.setup;
    const kind = format ? formatName(format) : 'I/O interface';
    if (baud === 0) return `${kind} clocked by ${clock === 'pin' ? 'SCLK0' : 'TMRA0'}`;
    return format ? `${Math.round(baud)} ${kind}` : `${kind} at ${formatHz(baud)}`;
  }

  private describe(): string[] {
    const { setup, fields } = this;
    const notes = [
      this.describeLine(),
      (setup.sentPulses ?? setup.receivedPulses) && 'IrDA',
      setup.format && fields.handshake.isSet && 'CTS handshake',
      !fields.receives.isSet && 'receiver off',
      !this.output.signal.routed && 'TXD0 has no pin',
    ];
    return [notes.filter(Boolean).join(', ')];
  }
}
