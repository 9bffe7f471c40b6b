import type { Input } from '../../../emulator/core/io';
import type { Machine } from '../../../emulator/machine';
import type { Timeline } from '../history/timeline';

/** Holds inputs back while the machine is in the middle of its work or the past is being searched. */
export class InputQueue {
  /** The machine is running, or taking an input. */
  isMachineBusy = false;
  private readonly waiting: Input[] = [];
  private readonly sources: (() => boolean)[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly timeline: Timeline,
  ) {}

  /** Whether the history, or something such as a test, is going to give an input by itself. */
  get expectsMore(): boolean {
    return this.timeline.hasInputsToReplay || this.sources.some((hasMore) => hasMore());
  }

  addSource(hasMore: () => boolean): void {
    this.sources.push(hasMore);
  }

  /** Returns whether the input was applied at once. Throws `RejectedInput`. */
  add(input: Input): boolean {
    const { machine, timeline } = this;
    const mustWait = this.isMachineBusy || timeline.searching;
    if (mustWait) machine.chip.inputs.prepare(input);
    this.waiting.push(input);
    if (!mustWait) this.flush();
    else if (!timeline.searching) machine.requestStop();
    return !mustWait;
  }

  flush(): void {
    if (this.waiting.length === 0) return;
    this.whileBusy(() => {
      for (let input; (input = this.waiting.shift());) this.timeline.input(input);
    });
  }

  whileBusy<T>(work: () => T): T {
    this.isMachineBusy = true;
    try {
      return work();
    } finally {
      this.isMachineBusy = false;
    }
  }
}
