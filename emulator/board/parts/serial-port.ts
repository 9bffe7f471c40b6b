import * as z from 'zod';
import type { Chip } from '../../core/chip';
import {
  CYCLES_PER_BIT,
  idleLevel,
  payloadBits,
  payloadOf,
  playFrame,
  type LineFormat,
} from '../../peripherals/sio/frame';
import type { Sio } from '../../peripherals/sio/sio';
import type { SentFrame } from '../../peripherals/sio/uart-transmitter';
import { Waveform } from '../../pins/waveform';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import { definePart, type PartContext } from '../common/part';

const DEFAULT_BAUD = 9600;
const DEFAULT_FORMAT: LineFormat = { dataBits: 8, parity: 'none' };
const MAX_BAUD = 5_000_000;

const NO_PIN =
  'The UART sent a byte, but it did not leave the chip: P90 is not TXD0. Set bit 0 of both P9CR and P9FC first.';
const NOT_A_UART =
  'A byte was sent in the I/O interface mode, which the serial port cannot read. For a UART, set SC0MOD0.SM.';
const ASLEEP =
  'Bytes are arriving while HALT has stopped the UART, which loses them on a real line. ' +
  'Set SC0MOD1.I2S0 so that it runs in IDLE2.';

const inputSchema = z.strictObject({
  bytes: z.array(z.int().min(0).max(255)),
  baud: z.number().min(1).max(MAX_BAUD).optional(),
  ninthBit: z.boolean().default(false),
  whenReady: z.boolean().default(false),
  mayOverrun: z.boolean().default(false),
});

type Batch = Readonly<z.output<typeof inputSchema>>;

/** A terminal on P90 and P91. It adopts the UART's format, and its rate too unless an input names one. */
export class SerialPort {
  private readonly chip: Chip;
  private readonly sio: Sio;
  private readonly clock: Clock;
  /** The boot ROM times its first byte on the pin, with the receiver off. */
  private readonly bootRomListens: () => boolean;
  private readonly line: Waveform;
  private readonly alarm: Alarm;
  /** Batches are never changed, so snapshots share them. */
  private batches: Batch[] = [];
  /** `taken` counts the first batch's bytes; `baud` and `whenReady` are those of the frame on the line. */
  private readonly state;

  constructor({ name: partName, isReplaced, chip, peripherals: { sio, ports, memoryController } }: PartContext) {
    const name = `serial port ${partName}`;
    this.chip = chip;
    this.sio = sio;
    this.bootRomListens = () =>
      !sio.receiver.enabled && chip.startMode === 'BOOT' && memoryController.isInBootRom(chip.cpu.pc);
    this.state = chip.registry.keep(name, { queued: 0, taken: 0, sending: false, baud: 0, whenReady: false });
    chip.registry.add<readonly Batch[]>(`${name} queue`, {
      save: () => [...this.batches],
      restore: (batches) => (this.batches = [...batches]),
    });
    this.clock = chip.clocks.create(name);
    this.alarm = this.clock.alarm(name, () => this.sendNext(), { survivesReset: true });
    const source = chip.signals.get(`${name} out`);
    this.line = new Waveform(chip, source, this.clock, true, true);
    if (isReplaced) return;
    // Both drives are weak enough for a wire or a `pin` input to override.
    ports.pin('P91').attach({ source, drive: () => (source.level ? 'pull-up' : 'pull-down') });
    ports.pin('P92').attach({ drive: () => 'pull-down' });

    chip.inputs.accept('uart', inputSchema, (batch) => this.enqueue(batch));
    sio.transmitter.sent.on((frame) => this.deliver(frame));
    sio.shifter.sent.on(() => sio.output.signal.routed && chip.notice(NOT_A_UART));
    sio.changed.on(() => this.follow());
    sio.buffer.wasRead.on(() => this.follow());
    chip.signals.get('RXD0').routedChanged.on(() => this.follow());
  }

  /** Bytes that have not begun to go out to the chip. */
  get queued(): number {
    return this.state.queued;
  }

  /** Nothing is queued or on the line. */
  get idle(): boolean {
    return this.queued === 0 && !this.state.sending;
  }

  /** How the next byte without a `baud` of its own goes out. */
  get format(): LineFormat & { readonly baud: number } {
    const { sio } = this;
    return { ...(sio.setup.format ?? DEFAULT_FORMAT), baud: this.uartHasRate ? sio.baud : DEFAULT_BAUD };
  }

  private get uartHasRate(): boolean {
    return this.sio.setup.format !== undefined && this.sio.baud > 0;
  }

  private get chipIsReady(): boolean {
    const { sio } = this;
    const hasClock = this.uartHasRate || sio.setup.clock === 'pin';
    // Firmware that is sending a banner or an answer is not expected to read meanwhile.
    const waitsForRead = sio.buffer.full && (!this.batches[0].mayOverrun || sio.transmitter.busy);
    return sio.receiver.enabled && hasClock && !waitsForRead && this.chip.signals.get('RXD0').routed;
  }

  private get canSend(): boolean {
    return this.queued > 0 && (!this.batches[0].whenReady || this.chipIsReady || this.bootRomListens());
  }

  private deliver({ word, dataBits, reachedPin }: SentFrame): void {
    if (!reachedPin) return this.chip.notice(NO_PIN);
    const output = { kind: 'uart', byte: word & 0xff, baud: this.sio.baud } as const;
    this.chip.output.emit(dataBits > 8 ? { ...output, ninthBit: word > 0xff } : output);
  }

  private enqueue(batch: Batch): void {
    if (batch.bytes.length === 0) return;
    this.batches.push(batch);
    this.state.queued += batch.bytes.length;
    if (!this.alarm.isSet) this.sendNext();
    this.follow();
  }

  /** Keeps up with the UART. */
  private follow(): void {
    const { sio, line, alarm } = this;
    const idle = idleLevel(sio.setup.receivedPulses);
    if (!this.state.sending && line.signal.level !== idle) line.hold(idle);
    if (this.idle) return;
    if (!sio.running && sio.receiver.enabled) this.chip.notice(ASLEEP);
    if (!alarm.isSet && this.canSend) {
      this.adoptTiming(this.batches[0]);
      // A bit's time lets firmware finish setting up the UART that it has just enabled.
      alarm.after(CYCLES_PER_BIT);
    }
    this.setRate();
  }

  private adoptTiming({ baud = 0, whenReady }: Batch): void {
    this.state.baud = baud;
    this.state.whenReady = whenReady;
  }

  /** Bytes that wait for the chip also stand still while HALT stops it. */
  private setRate(): void {
    const { baud, whenReady } = this.state;
    if (baud === 0 && this.uartHasRate) this.sio.matchRate(this.clock, !whenReady || this.sio.running);
    else this.clock.setHz(Math.round(CYCLES_PER_BIT * (baud || DEFAULT_BAUD)));
  }

  private sendNext(): void {
    const { state } = this;
    const { format = DEFAULT_FORMAT, receivedPulses } = this.sio.setup;
    state.sending = this.canSend;
    if (!state.sending) return this.follow();
    const [batch] = this.batches;
    const word = batch.bytes[state.taken] | (batch.ninthBit ? 0x100 : 0);
    state.queued--;
    state.taken = (state.taken + 1) % batch.bytes.length;
    if (state.taken === 0) this.batches.shift();
    this.adoptTiming(batch);
    this.setRate();
    const bits = payloadBits(format);
    this.alarm.after((bits + 2) * CYCLES_PER_BIT);
    playFrame(this.line, payloadOf(word, format), bits, receivedPulses);
  }
}

export const serialPort = definePart({
  schema: z.strictObject({
    type: z.literal('serial-port').describe('A terminal on TXD0 (P90) and RXD0 (P91). It pulls /CTS0 (P92) low.'),
  }),
  single: true,
  attach: (_, context) => new SerialPort(context),
});
