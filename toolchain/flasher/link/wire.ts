import { hexBytes } from '../../../base/hex';
import { FIRST_BAUD } from '../../../chip/boot';
import type { DownloadEvent, Step } from '../common/events';
import type { Task, Transport } from './transport';

const LOGGED_BYTES = 24;
const BITS_PER_BYTE = 10;
/** Before this, a rate would be a wild guess. */
const MIN_MS_FOR_ESTIMATE = 300;

/** As ASCII, with a dot for any other byte. */
export const printable = (bytes: readonly number[]) => String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');

/** A transport, with a buffer for what it receives and with all that is told about it. */
export class Wire {
  baud = FIRST_BAUD;
  private pending: number[] = [];
  private readonly startMs: number;
  private current: { step: Step; sinceMs: number } | undefined;

  constructor(
    readonly transport: Transport,
    readonly emit: (event: DownloadEvent) => void,
  ) {
    this.startMs = transport.nowMs();
  }

  get currentStep(): Step | undefined {
    return this.current?.step;
  }

  /** Since the download began. */
  get ms(): number {
    return this.transport.nowMs() - this.startMs;
  }

  /** How long bytes take on the line. Over USB that is next to nothing. */
  msFor(bytes: number): number {
    return this.transport.link === 'uart' ? (1000 * BITS_PER_BYTE * bytes) / this.baud : 0;
  }

  /** As `progress`, but begins the step if it is not the present one. */
  readonly progressOf = (step: Step, done: number, total: number): void => {
    if (step !== this.current?.step) this.step(step);
    if (total > 0) this.progress(done, total);
  };

  step(step: Step): void {
    this.current = { step, sinceMs: this.ms };
    this.emit({ kind: 'step', step });
  }

  progress(done: number, total: number): void {
    const { step, sinceMs } = this.current!;
    const elapsed = this.ms - sinceMs;
    const canTell = done > 0 && elapsed >= MIN_MS_FOR_ESTIMATE;
    const estimate = canTell && { secondsLeft: Math.ceil((elapsed * (total - done)) / done / 1000) };
    this.emit({ kind: 'progress', step, done, total, ...estimate });
  }

  log(direction: 'sent' | 'received', bytes: Uint8Array | readonly number[], text: string): void {
    const rest = bytes.length > LOGGED_BYTES ? ` … (${bytes.length} bytes)` : '';
    this.emit({
      kind: 'log',
      direction,
      ms: Math.round(this.ms),
      hex: hexBytes(bytes.slice(0, LOGGED_BYTES)) + rest,
      text,
    });
  }

  *send(bytes: Uint8Array | readonly number[], text: string): Task {
    this.log('sent', bytes, text);
    yield* this.transport.send(Uint8Array.from(bytes));
  }

  *setBaud(baud: number): Task<boolean> {
    if (this.transport.link !== 'uart' || !(yield* this.transport.setBaud(baud))) return false;
    this.baud = baud;
    return true;
  }

  /** Fewer once the time is up. */
  *read(count: number, timeoutMs: number): Task<number[]> {
    yield* this.fill(() => this.pending.length >= count, this.ms + timeoutMs);
    return this.pending.splice(0, count);
  }

  /** What comes before the next delimiter; undefined if none has come by then. */
  *readUntil(delimiter: number, deadlineMs: number): Task<number[] | undefined> {
    if (!(yield* this.fill(() => this.pending.includes(delimiter), deadlineMs))) return undefined;
    return this.pending.splice(0, this.pending.indexOf(delimiter) + 1).slice(0, -1);
  }

  /** What has come and has not been read, which now belongs to the program. */
  takePending(): Uint8Array {
    return Uint8Array.from(this.pending.splice(0));
  }

  /** Drops what has come, and what comes until the line has been quiet for a moment or `maxMs` is up. */
  *discard(ms: number, maxMs = 0): Task {
    const deadlineMs = this.ms + maxMs;
    for (let before = -1; before < 0 || (before < this.pending.length && this.ms < deadlineMs);) {
      before = this.pending.length;
      yield* this.fill(() => false, this.ms + ms);
    }
    if (this.pending.length > 0) this.log('received', this.pending, 'Ignored');
    this.pending = [];
  }

  private *fill(isEnough: () => boolean, deadlineMs: number): Task<boolean> {
    while (!isEnough()) {
      if (this.ms >= deadlineMs) return false;
      for (const byte of yield* this.transport.receive(deadlineMs - this.ms)) this.pending.push(byte);
    }
    return true;
  }
}
