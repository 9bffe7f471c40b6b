import type { Session } from './session';

const WINDOW_MS = 1000;
const FIRST_WINDOW_MS = 200;

/** Emulated time against the wall clock, over about the last second of a run. */
export class Speedometer {
  private from = { wallMs: 0, seconds: 0 };
  private ratio: number | undefined;

  constructor(private readonly session: Session) {
    session.started.on(() => {
      this.ratio = undefined;
      this.from = this.now();
    });
  }

  /** "1.0× real time", "paused". */
  describe(): string {
    if (!this.session.isRunning) return this.session.timeline.isInPast ? 'paused in the past' : 'paused';
    const now = this.now();
    const elapsedMs = now.wallMs - this.from.wallMs;
    if (elapsedMs >= (this.ratio === undefined ? FIRST_WINDOW_MS : WINDOW_MS)) {
      this.ratio = (1000 * Math.max(now.seconds - this.from.seconds, 0)) / elapsedMs;
      this.from = now;
    }
    if (this.ratio === undefined) return 'running';
    return `${this.ratio.toFixed(this.ratio >= 10 ? 0 : this.ratio >= 0.95 ? 1 : 2)}× real time`;
  }

  private now() {
    return { wallMs: performance.now(), seconds: this.session.machine.chip.scheduler.seconds };
  }
}
