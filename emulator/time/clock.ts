import type { StateRegistry } from '../state/registry';
import type { Alarm, AlarmOptions } from './alarm';
import { FIRING, type Scheduler } from './scheduler';

export type AlarmFactory = (clock: Clock, name: string, action: () => void, options: AlarmOptions) => Alarm;

const NEVER = -1;
const NO_TIME_BASE = FIRING - 1;

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** `value * times / per`, split so that no product leaves the exact range of a double. */
function scale(value: number, times: number, per: number, round: (value: number) => number): number {
  const whole = Math.floor(value / per);
  return whole * times + round(((value - whole * per) * times) / per);
}

/**
 * A cycle count that is computed from the time, never counted. It stands still while the clock is stopped and
 * carries on across a change of rate, so a peripheral that thinks in its cycles need not know of either.
 */
export class Clock {
  /** `cycles` cycles last `ticks` ticks; `cycles` is 0 while the clock is stopped. */
  private readonly rate = { fromTime: 0, fromCycle: 0, ticks: 1, cycles: 0 };
  private readonly alarms: Alarm[] = [];
  /** `now` as it was last worked out, since it is asked for many times at one moment. */
  private knownAt = NEVER;
  private knownCycle = 0;
  /** In this time base of the scheduler it counts states, and is `lead` ahead of them. That saves a division. */
  private inStepWith = NO_TIME_BASE;
  private lead = 0;

  constructor(
    name: string,
    private readonly scheduler: Scheduler,
    registry: StateRegistry,
    private readonly createAlarm: AlarmFactory,
  ) {
    registry.add(`clock ${name}`, {
      save: () => ({ ...this.rate }),
      restore: (rate) => {
        if (!(rate.ticks > 0)) throw new Error(`the clock ${name} has no period`);
        Object.assign(this.rate, rate);
        this.knownAt = NEVER;
        this.inStepWith = NO_TIME_BASE;
      },
    });
  }

  /** Whole cycles so far. */
  get now(): number {
    const { scheduler } = this;
    if (scheduler.timeBase === this.inStepWith) return scheduler.states + this.lead;
    if (scheduler.now !== this.knownAt) this.catchUp();
    return this.knownCycle;
  }

  get running(): boolean {
    return this.rate.cycles > 0;
  }

  /** 0 while stopped. */
  get hz(): number {
    return (this.scheduler.ticksPerSecond * this.rate.cycles) / this.rate.ticks;
  }

  /** In ticks, at the present rate; Infinity while stopped. */
  timeOf(cycle: number): number {
    const { fromTime, fromCycle, ticks, cycles } = this.rate;
    if (cycles === 1) return fromTime + (cycle - fromCycle) * ticks;
    return cycles === 0 ? Infinity : fromTime + scale(cycle - fromCycle, ticks, cycles, Math.ceil);
  }

  /** Create alarms while the machine is being built, never later. */
  alarm(name: string, action: () => void, options: AlarmOptions = {}): Alarm {
    const alarm = this.createAlarm(this, name, action, options);
    this.alarms.push(alarm);
    return alarm;
  }

  /** Adds one cycle to a stopped clock: for one that follows the edges of a pin. Alarms that come due fire at once. */
  pulse(): void {
    const cycle = ++this.rate.fromCycle;
    this.knownAt = NEVER;
    for (const alarm of this.alarms) if ((alarm.due ?? Infinity) <= cycle) alarm.fire();
  }

  /** A whole number of hertz; 0 stops the clock. */
  setHz(hz: number): void {
    this.setRate(hz, this.scheduler.ticksPerSecond);
  }

  setRate(cycles: number, perTicks: number): void {
    const divisor = greatestCommonDivisor(perTicks, cycles);
    const rate = { cycles: cycles / divisor, ticks: perTicks / divisor };
    if (rate.cycles === this.rate.cycles && rate.ticks === this.rate.ticks) return;
    Object.assign(this.rate, { fromCycle: this.now, fromTime: this.scheduler.now }, rate);
    this.knownAt = NEVER;
    this.inStepWith = NO_TIME_BASE;
    for (const alarm of this.alarms) if (alarm.isSet) alarm.retime();
  }

  private catchUp(): void {
    const time = this.scheduler.now;
    const { fromTime, fromCycle, ticks, cycles } = this.rate;
    const elapsed = time > fromTime ? time - fromTime : 0;
    this.knownCycle =
      fromCycle + (cycles === 1 ? Math.floor(elapsed / ticks) : scale(elapsed, cycles, ticks, Math.floor));
    this.knownAt = time;
    const { timeBase, ticksPerState, states } = this.scheduler;
    if (timeBase === FIRING || cycles !== 1 || ticks !== ticksPerState || time < fromTime) return;
    this.inStepWith = timeBase;
    this.lead = this.knownCycle - states;
  }
}
