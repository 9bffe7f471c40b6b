import type { Clock } from './clock';
import type { ScheduledEvent, Scheduler } from './scheduler';

export interface AlarmOptions {
  /** A reset of the chip does not cancel it. The RTC's and the board's alarms need this. */
  readonly survivesReset?: boolean;
  /** It is left out of snapshots: its owner sets it again after a restore. For events that only observers need. */
  readonly derived?: boolean;
  /**
   * For an alarm that always sets itself again: the interrupt sources that it can lead to. While none of them
   * could wake the CPU, the alarm does not keep a HALT from counting as final.
   */
  readonly periodic?: readonly string[];
}

const UNSET = -1;

/** An event at a cycle count of one clock. Only that count is state, so it follows the clock's changes of rate. */
export class Alarm implements ScheduledEvent {
  dueTime = Infinity;
  private dueCycle = UNSET;
  /** The scheduler still has it at an earlier time. */
  private isPostponed = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
    readonly order: number,
    private readonly action: () => void,
    readonly options: AlarmOptions,
  ) {}

  get isSet(): boolean {
    return this.dueCycle !== UNSET;
  }

  /** The cycle it is set for. */
  get due(): number | undefined {
    return this.isSet ? this.dueCycle : undefined;
  }

  /** A cycle that has passed fires at once, between instructions. Infinity cancels. */
  at(cycle: number): void {
    this.dueCycle = cycle === Infinity ? UNSET : Math.max(cycle, 0);
    this.retime();
  }

  after(cycles: number): void {
    this.at(this.clock.now + cycles);
  }

  /** As `at`, for an alarm that is put off far more often than it fires. Not for a clock that is pulsed. */
  postpone(cycle: number): void {
    if (!this.isSet || cycle < this.dueCycle) return this.at(cycle);
    this.dueCycle = cycle;
    this.isPostponed = true;
  }

  cancel(): void {
    if (this.isSet) this.at(Infinity);
  }

  retime(): void {
    this.isPostponed = false;
    this.dueTime = this.isSet ? Math.max(this.clock.timeOf(this.dueCycle), this.scheduler.now) : Infinity;
    this.scheduler.reschedule(this);
  }

  fire(): void {
    if (this.isPostponed) return this.retime();
    this.dueCycle = UNSET;
    this.dueTime = Infinity;
    this.scheduler.reschedule(this);
    this.action();
  }

  save(): number {
    return this.dueCycle;
  }

  /** Follow with `retime`, once the clocks are restored too. */
  restore(dueCycle: number): void {
    this.dueCycle = dueCycle;
  }
}
