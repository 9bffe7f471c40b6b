import type { Readable } from 'node:stream';
import { SerialPort } from '../../../emulator/board/parts/serial-port';
import type { Session } from '../../engine/session';

export type LineSettings = SerialPort['format'];

/** The host's end of the serial line. */
export interface UartLine {
  /** Bytes for the chip. It is read no faster than the chip takes them. */
  readonly input: Readable;
  /** Its bytes may be there before the firmware is, so they wait until the receiver is on. */
  readonly isPatient?: boolean;
  write(bytes: Uint8Array): void;
  /** For a line that has a bit rate of its own. */
  follow?(settings: LineSettings): void;
  close(): Promise<void>;
}

/** More than a slice can use up, so that a line which is kept full never runs dry. */
export const READ_AHEAD_BYTES = 64 * 1024;
/** What a line holds for a reader that has fallen behind, or has yet to come. */
export const BACKLOG_BYTES = 1024 * 1024;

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
    const isStuck = this.line.isPatient && sio.buffer.full;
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
      const chunk = line.input.read() as Buffer | null;
      if (!chunk) return;
      session.input({ kind: 'uart', bytes: [...chunk], whenReady: line.isPatient ?? false, mayOverrun: true });
    }
  };
}
