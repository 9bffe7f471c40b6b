import { toLittleEndian } from '../../../base/bytes';
import { addressH } from '../../../base/hex';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import type { Greeting } from '../link/uart-boot';
import type { Wire } from '../link/wire';
import { FRAME_END, frameOf, messageIn } from './frames';
import { bytesReadBy, encodeSteps, type BusStep } from './script';

// In the order of `loader.asm`.
const COMMANDS = [
  'hello',
  'set clock',
  'query',
  'read',
  'checksum',
  'erase',
  'program',
  'write RAM',
  'start',
  'script',
  'scan',
  'read NAND',
  'call',
] as const;
const STATUSES = [
  'OK',
  'damaged',
  'unknown command',
  'the flash reports a failure',
  'the flash holds other data',
] as const;

/** The most data in one frame. */
export const BLOCK_BYTES = 1024;
const ATTEMPTS = 5;
const ATTEMPTS_AT_RAISED_RATE = 3;
/** `answer` grows with each attempt. */
const MS = { answer: 700, afterDamage: 50, rateChange: 20 };

export interface LoaderRequest {
  readonly command: (typeof COMMANDS)[number];
  readonly address?: number;
  readonly count?: number;
  readonly data?: Uint8Array;
  /** For the log. */
  readonly text: string;
  /** How long the loader may work on it. */
  readonly busyMs?: number;
  /** How long a reply is expected, if it may take a while on the line. */
  readonly replyBytes?: number;
  /** Sent behind the frame, for a routine that waits for a byte. */
  readonly trailer?: readonly number[];
}

export interface Reply {
  readonly status: (typeof STATUSES)[number];
  readonly data: Uint8Array;
}

/** Talks to the running loader. Each request is checked, and repeated if it or its reply is lost. */
export class LoaderClient {
  /** What the boot ROM said, unless the loader was running already or the link is USB. */
  greeting: Greeting | undefined;
  crystalHz: number | undefined;
  /** A request has come back as it was sent. */
  hasHeardEcho = false;
  private sequence = 0;

  constructor(
    readonly wire: Wire,
    /** The rate that the loader started at, and returns to. */
    public romBaud: number,
    readonly chip: CorrectedChip,
  ) {}

  /** Sends once. A request that cannot be repeated blindly goes again only if the loader found it `damaged`. */
  *attempt(request: LoaderRequest, answerMs = MS.answer, isRepeat = false): Task<Reply | 'damaged' | undefined> {
    const { wire } = this;
    const { command, address = 0, count = 0, data = [], text, busyMs = 0, replyBytes = 0, trailer = [] } = request;
    if (!isRepeat) this.sequence = (this.sequence + 1) & 0xff;
    const frame = frameOf([
      COMMANDS.indexOf(command),
      this.sequence,
      ...toLittleEndian(address, 4),
      ...toLittleEndian(count, 4),
      ...data,
    ]);
    try {
      yield* wire.send([...frame, ...trailer], isRepeat ? `${text}, again` : text);
    } catch (error) {
      // Over USB the loader takes nothing until its last reply has been fetched.
      if (!(error instanceof DownloadError) || error.code !== 'no-answer') throw error;
    }
    const lineMs = wire.msFor(frame.length + 2 * replyBytes);
    let deadlineMs = wire.ms + lineMs + busyMs + answerMs;
    let outcome: 'damaged' | undefined;
    for (let received; (received = yield* wire.readUntil(FRAME_END, deadlineMs));) {
      if (received.length === 0) continue;
      // Firmware that echoes would otherwise seem to answer: a request looks like a reply.
      if (received.length === frame.length - 2 && received.every((byte, index) => byte === frame[index + 1])) {
        wire.log('received', received, 'Our own request');
        this.hasHeardEcho = true;
        continue;
      }
      const [code = -1, sequence, ...rest] = messageIn(received) ?? [];
      const status = STATUSES[code] as Reply['status'] | undefined;
      const isLate = status !== undefined && status !== 'damaged' && sequence !== this.sequence;
      wire.log('received', received, isLate ? 'A late reply' : status ? `Reply: ${status}` : 'A damaged reply');
      if (isLate) continue;
      if (status && status !== 'damaged') return { status, data: Uint8Array.from(rest) };
      outcome = status ?? outcome;
      // The true reply may still follow, and the line must be quiet before the request goes again.
      deadlineMs = Math.min(deadlineMs, wire.ms + lineMs + MS.afterDamage);
    }
    return outcome;
  }

  *ask(request: LoaderRequest): Task<Reply> {
    const { wire } = this;
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const reply = yield* this.attempt(request, attempt * MS.answer, attempt > 1);
      if (typeof reply === 'object') return reply;
      if (attempt === ATTEMPTS_AT_RAISED_RATE && wire.transport.link === 'uart' && wire.baud !== this.romBaud) {
        wire.emit({ kind: 'warning', message: `${wire.baud} bps is not reliable: going on at ${this.romBaud} bps` });
        yield* this.returnToRomRate();
      }
    }
    throw new DownloadError(
      'loader-silent',
      `the loader gave no intact reply in ${ATTEMPTS} attempts (${request.text})`,
    );
  }

  /** To a loader at a higher rate, a slow zero is a framing error, which is its sign to return. */
  *returnToRomRate(): Task {
    const { wire } = this;
    yield* wire.setBaud(this.romBaud);
    yield* wire.send([0, 0], `Back to ${this.romBaud} bps`);
    yield* wire.discard(MS.rateChange);
  }

  script(text: string, steps: readonly BusStep[], busyMs = 0): Task<Reply> {
    return this.ask({ command: 'script', data: encodeSteps(steps), text, busyMs, replyBytes: bytesReadBy(steps) });
  }

  *start(address: number, gear: number): Task {
    const request: LoaderRequest = { command: 'start', address, count: gear, text: `Start at ${addressH(address)}` };
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const reply = yield* this.attempt(request, ATTEMPTS * MS.answer, attempt > 1);
      if (typeof reply === 'object') return;
      if (reply === undefined) break;
    }
    throw new DownloadError(
      'start-unconfirmed',
      'all is written and verified, but the loader did not confirm the start',
    );
  }
}
