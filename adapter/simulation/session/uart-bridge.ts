import { SerialPort } from '../../../emulator/board/parts/serial-port';
import { READ_AHEAD_BYTES, type UartLine } from '../../../host/uart/line';
import type { Session } from './session';

/** Joins a session's serial port to a line. */
export class UartBridge {
  private readonly port: SerialPort | undefined;
  private readonly subscriptions: (() => void)[];
  private readonly sent: number[] = [];
  private sentBaud = 0;

  constructor(
    private readonly session: Session,
    private readonly line: UartLine,
  ) {
    this.port = session.machine.board.first(SerialPort);
    line.input.on('readable', this.feed);
    this.subscriptions = [
      () => line.input.off('readable', this.feed),
      session.output.on((output) => output.kind === 'uart' && this.send(output.byte, output.baud)),
      session.started.on(this.feed),
      session.sliced.on(() => {
        this.flush();
        this.sentBaud = 0;
        if (this.port) line.follow?.(this.port.format);
        this.feed();
      }),
    ];
  }

  /** More bytes may come, and one of them would end the present HALT. */
  get couldWake(): boolean {
    const { chip, peripherals } = this.session.machine;
    const { sio, standby } = peripherals;
    const { input } = this.line;
    const request = chip.interrupts.line('INTRX0');
    const mode = standby.haltMode;
    if (!this.port || !mode || input.readableEnded || input.destroyed) return false;
    const receives = sio.receiver.enabled && sio.running && chip.signals.get('RXD0').routed;
    const isStuck = this.line.waitsForReceiver && sio.buffer.full;
    return receives && !isStuck && (chip.interrupts.canWake(request, mode) || request.dmaChannel !== undefined);
  }

  /** The line stays open. */
  detach(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  /** The rate can change within a slice, as when the boot ROM echoes its last byte and starts a program. */
  private send(byte: number, baud: number): void {
    if (baud !== this.sentBaud) {
      this.flush();
      this.sentBaud = baud;
      if (this.port) this.line.follow?.(this.port.format);
    }
    this.sent.push(byte);
  }

  private flush(): void {
    if (this.sent.length > 0) this.line.write(Uint8Array.from(this.sent.splice(0)));
  }

  /** Bytes wait while the session stands still or is in its past, where an input would drop the future. */
  private readonly feed = (): void => {
    const { session, line, port } = this;
    if (!port || !session.isRunning || session.searching || session.timeline.isInPast) return;
    while (port.queued < READ_AHEAD_BYTES) {
      const chunk = line.input.read() as Uint8Array | null;
      if (!chunk) return;
      session.input({ kind: 'uart', bytes: [...chunk], whenReady: line.waitsForReceiver ?? false, mayOverrun: true });
    }
  };
}
