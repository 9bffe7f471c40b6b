import { Emitter, type Unsubscribe } from '../../../base/emitter';
import type { StateRegistry } from '../../state/registry';

/** A place in a part's JavaScript. Lines and columns count from 1. */
export interface CodePlace {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface PartReport {
  /** A `failure` is an exception in a handler, which should stop the run. A `divergence` is a replay that differs. */
  readonly kind: 'log' | 'failure' | 'display failure' | 'divergence';
  readonly part: string;
  readonly message: string;
  readonly place?: CodePlace;
}

const MAX_WAITING = 100;

/** What parts have to tell the user. Reports from before anyone listens, such as those of `attach`, wait. */
export class PartReports {
  private readonly reported = new Emitter<PartReport>();
  private waiting: PartReport[] = [];

  constructor(registry: StateRegistry) {
    registry.restored.on(() => (this.waiting = []));
  }

  add(report: PartReport): void {
    if (this.reported.hasListeners) this.reported.emit(report);
    else if (this.waiting.length < MAX_WAITING) this.waiting.push(report);
  }

  takeWaiting(): PartReport[] {
    return this.waiting.splice(0);
  }

  on(listener: (report: PartReport) => void): Unsubscribe {
    return this.reported.on(listener);
  }
}
