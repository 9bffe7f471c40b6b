import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { EditCount } from './between-threads';

/** About a fifth of a second. It is counted in the assembler's steps, so that a small program's answers never vary. */
const LONG_STEPS = 200_000;

/** Ends a build. A request that was waiting for it gets the protocol's answer for a text that has changed. */
export class Superseded extends ResponseError {
  constructor() {
    super(LSPErrorCodes.ContentModified, 'The text changed while it was being assembled.');
    // The base class sets its own prototype on each instance.
    Object.setPrototypeOf(this, Superseded.prototype);
  }
}

/** Announces work that holds the thread for long, and abandons it when an edit is waiting behind it. */
export class LongBuilds {
  private editsReceived = 0;
  /** Since the thread was last free. */
  private steps = 0;

  constructor(
    private readonly editsSent: EditCount,
    private readonly announce: (isRunning: boolean) => void,
  ) {}

  editReceived(): void {
    this.editsReceived++;
  }

  /** For the assembler to call as it goes. */
  readonly onWork = (steps: number): void => {
    const wasLong = this.isLong;
    if (this.steps === 0) queueMicrotask(() => this.finish());
    this.steps += steps;
    if (!this.isLong) return;
    if (!wasLong) this.announce(true);
    if (this.editsSent.value > this.editsReceived) throw new Superseded();
  };

  private get isLong(): boolean {
    return this.steps >= LONG_STEPS;
  }

  private finish(): void {
    if (this.isLong) this.announce(false);
    this.steps = 0;
  }
}
