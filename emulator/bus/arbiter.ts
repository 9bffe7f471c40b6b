import type { StateRegistry } from '../state/registry';
import type { Scheduler } from '../time/scheduler';
import { STEP } from '../time/trace';

export type BusTaker = 'hdma' | 'lcd' | 'sdram' | 'wait';

/** Bus masters other than the CPU are served in the order they ask (p.97), and the CPU stands still meanwhile. */
export class Arbiter {
  private readonly state: { heldUntil: number };

  constructor(
    private readonly scheduler: Scheduler,
    registry: StateRegistry,
    private readonly onTaken: (step: number, states: number) => void,
  ) {
    this.state = registry.keep('bus arbiter', { heldUntil: 0 });
  }

  /** The state count at which the CPU has the bus again. */
  get heldUntil(): number {
    return this.state.heldUntil;
  }

  /** How long a master that asks now has to wait. */
  get backlog(): number {
    return Math.max(this.state.heldUntil - this.scheduler.states, 0);
  }

  /** Takes the bus after those who asked before. Returns the states from now until it is released. */
  take(states: number, taker: BusTaker): number {
    this.state.heldUntil = this.scheduler.states + this.backlog + states;
    if (this.state.heldUntil > this.scheduler.stepEnd) this.scheduler.endTimeSlice();
    this.onTaken(STEP[taker], states);
    return this.backlog;
  }

  reset(): void {
    this.state.heldUntil = 0;
  }
}
