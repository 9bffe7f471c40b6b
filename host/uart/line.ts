import type { Readable } from 'node:stream';
import type { SerialPort } from '../../emulator/board/parts/serial-port';

export type LineSettings = SerialPort['format'];

/** The host's end of the serial line. */
export interface UartLine {
  /** Bytes for the chip. It is read no faster than the chip takes them. */
  readonly input: Readable;
  /** Its bytes may be there before the firmware is, so they wait until the receiver is on. */
  readonly waitsForReceiver?: boolean;
  write(bytes: Uint8Array): void;
  /** For a line that has a bit rate of its own. */
  follow?(settings: LineSettings): void;
  close(): Promise<void>;
}

/** More than a slice can use up, so that a line which is kept full never runs dry. */
export const READ_AHEAD_BYTES = 64 * 1024;
/** What a line holds for a reader that has fallen behind, or has yet to come. */
export const BACKLOG_BYTES = 1024 * 1024;
