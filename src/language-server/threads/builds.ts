import type { CancellationToken } from 'vscode-languageserver';
import { nextTurn } from '../../../host/timers';
import { cancelled } from './between-threads';
import { Superseded } from './long-builds';

const MIN_WAIT_MS = 20;
const MAX_WAIT_MS = 400;
/** A build this quick does not get in the way of typing. */
const UNNOTICED_MS = 200;

/** Waits for a pause in the typing before it builds: the slower the last build, the longer the pause. */
export class Builds {
  private readonly listeners: (() => void)[] = [];
  private waiting: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private lastMs = 0;
  private lastTurn = Promise.resolve();

  constructor(private readonly onFault: (error: unknown) => void) {}

  /** Listeners do the building, by asking the workspace for its programs. */
  onDue(listener: () => void): void {
    this.listeners.push(listener);
  }

  schedule(): void {
    clearTimeout(this.timer);
    const wait = Math.min(Math.max((this.lastMs - UNNOTICED_MS) / 2, MIN_WAIT_MS), MAX_WAIT_MS);
    this.timer = setTimeout(() => this.run(), wait);
  }

  /** For the requests that an editor sends by itself after every key, which must not each force a build. */
  async settled(token?: CancellationToken): Promise<void> {
    if (this.timer) await new Promise<void>((resolve) => this.waiting.push(resolve));
    if (!token) return;
    // One answer at a time, with messages read in between: most of those that waited have been cancelled meanwhile.
    await (this.lastTurn = this.lastTurn.then(nextTurn).then(nextTurn));
    if (token.isCancellationRequested) throw cancelled();
    if (this.timer) await this.settled(token);
  }

  /** For a question that no edit makes pointless: if one ends its build, it is asked again. */
  async despiteEdits<Answer>(ask: () => Answer): Promise<Answer> {
    for (;;) {
      await this.settled();
      try {
        return ask();
      } catch (error) {
        if (!(error instanceof Superseded)) throw error;
        this.schedule();
      }
    }
  }

  private run(): void {
    this.timer = undefined;
    const start = performance.now();
    try {
      for (const listener of this.listeners) listener();
    } catch (error) {
      if (error instanceof Superseded) {
        this.lastMs = Math.max(this.lastMs, performance.now() - start);
        return this.schedule();
      }
      this.onFault(error);
    }
    this.lastMs = performance.now() - start;
    for (const resolve of this.waiting) resolve();
    this.waiting = [];
  }
}
