import type { ScheduledEvent } from '../../emulator/time/scheduler';
import type { StopCause } from '../debug/core/stops';
import type { Session } from '../simulation/session/session';

/** Interrupts a session at an emulated time. It is no part of the machine, which runs the same with or without it. */
export class Timer implements ScheduledEvent {
  /** In ticks. */
  dueTime = Infinity;
  readonly order = Number.MAX_SAFE_INTEGER;

  constructor(
    private readonly session: Session,
    /** Called with the machine standing still. */
    private readonly action: () => StopCause | undefined,
  ) {
    session.machine.chip.registry.restored.on(() => this.set(this.dueTime));
  }

  set(dueTime: number): void {
    this.dueTime = dueTime;
    this.session.machine.chip.scheduler.reschedule(this);
  }

  fire(): void {
    this.set(Infinity);
    this.session.stops.checkAfterStep(this.action);
  }
}
