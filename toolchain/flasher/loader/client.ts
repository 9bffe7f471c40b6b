import { fromLittleEndian, toLittleEndian } from '../../../base/bytes';
import { addressH } from '../../../base/hex';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import type { Wire } from '../link/wire';
import { spanOf } from '../plan/plan';
import { FRAME_END, frameOf, messageIn } from './frames';

// In the order of `loader.asm`.
const COMMANDS = ['hello', 'set clock', 'query', 'read', 'checksum', 'erase', 'program', 'write RAM', 'start'] as const;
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
/** `answer` grows with each attempt; `perKB` is the loader's work on a kilobyte at the slowest clock. */
const MS = { answer: 700, afterDamage: 50, perKB: 15, rateChange: 20 };

export interface LoaderRequest {
  readonly command: (typeof COMMANDS)[number];
  readonly address?: number;
  readonly count?: number;
  readonly data?: Uint8Array;
  /** For the log. */
  readonly text: string;
  /** How long the loader may work on it. */
  readonly busyMs?: number;
}

export interface Reply {
  readonly status: (typeof STATUSES)[number];
  readonly data: Uint8Array;
}

/** Talks to the running loader. Each request is checked, and repeated if it or its reply is lost. */
export class LoaderClient {
  private sequence = 0;

  constructor(
    readonly wire: Wire,
    /** The rate that the loader started at, and returns to. */
    public romBaud: number,
  ) {}

  /** Sends once. A request that cannot be repeated blindly goes again only if the loader found it `damaged`. */
  *attempt(request: LoaderRequest, answerMs = MS.answer, isRepeat = false): Task<Reply | 'damaged' | undefined> {
    const { wire } = this;
    const { command, address = 0, count = 0, data = [], text, busyMs = 0 } = request;
    if (!isRepeat) this.sequence = (this.sequence + 1) & 0xff;
    const frame = frameOf([
      COMMANDS.indexOf(command),
      this.sequence,
      ...toLittleEndian(address, 4),
      ...toLittleEndian(count, 4),
      ...data,
    ]);
    yield* wire.send(frame, isRepeat ? `${text}, again` : text);
    const lineMs = wire.msFor(frame.length + 2 * (command === 'read' || command === 'query' ? BLOCK_BYTES : 0));
    let deadlineMs = wire.ms + lineMs + busyMs + answerMs;
    let outcome: 'damaged' | undefined;
    for (let received; (received = yield* wire.readUntil(FRAME_END, deadlineMs));) {
      if (received.length === 0) continue;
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

  *read(address: number, count: number, onProgress: (done: number) => void = () => {}): Task<Uint8Array> {
    const bytes = new Uint8Array(count);
    for (let done = 0; done < count; onProgress(done)) {
      const block = { address: address + done, count: Math.min(BLOCK_BYTES, count - done) };
      const text = `Read ${spanOf(block.address, block.count)}`;
      bytes.set((yield* this.ask({ command: 'read', ...block, text, busyMs: MS.perKB })).data, done);
      done += block.count;
    }
    return bytes;
  }

  *checksum(address: number, count: number): Task<number> {
    const [text, busyMs] = [`CRC of ${spanOf(address, count)}`, (MS.perKB * count) / 1024];
    return fromLittleEndian((yield* this.ask({ command: 'checksum', address, count, text, busyMs })).data);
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
