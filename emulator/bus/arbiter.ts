import type { StateRegistry } from '../state/registry';
import type { Scheduler } from '../time/scheduler';

export type BusTaker = 'hdma' | 'lcd' | 'sdram' | 'wait';

/** Bus masters other than the CPU are served in the order they ask (p.97), and the CPU stands still meanwhile. */
export class Arbiter {
  private readonly state: { heldUntil: number };

  constructor(
    private readonly scheduler: Scheduler,
    registry: StateRegistry,
    private readonly onTaken: (taker: BusTaker, states: number) => void,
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
    const { scheduler, state } = this;
    const wait = this.backlog + states;
    state.heldUntil = scheduler.states + wait;
    if (state.heldUntil > scheduler.stepEnd) scheduler.endTimeSlice();
    this.onTaken(taker, states);
    return wait;
  }

  reset(): void {
    this.state.heldUntil = 0;
  }
}
