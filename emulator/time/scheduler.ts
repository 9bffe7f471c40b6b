import type { StateRegistry } from '../state/registry';

/** Time is counted in ticks. 48 to a crystal period makes every fSYS and PLL period a whole number of them. */
export const TICKS_PER_CRYSTAL_CYCLE = 48;

export const FIRING = -1;

export interface ScheduledEvent {
  /** In ticks; Infinity while it is not due. */
  readonly dueTime: number;
  /** Of two events at one time, the lower goes first. */
  readonly order: number;
  fire(): void;
}

/**
 * Keeps time and the events that wait for it. `states` is the machine's one counter: every instruction, interrupt
 * entry and DMA transfer moves it, so it also names a point in the history. Time follows from it.
 */
export class Scheduler {
  /** fSYS cycles since power-on. It goes on at the nominal rate while the clock is stopped. */
  states = 0;
  /** The CPU starts no instruction at or after this count. */
  deadline = 0;
  /** While compiled code is at a device: the instruction that it runs does not end before this count. Else 0. */
  stepEnd = 0;
  /** In ticks. */
  nextEventTime = Infinity;
  /** Names the way in which `now` follows from `states`, and changes with it. It is `FIRING` inside an event. */
  timeBase = 0;
  readonly ticksPerSecond: number;
  private readonly rate = { fromStates: 0, fromTime: 0, ticksPerState: TICKS_PER_CRYSTAL_CYCLE };
  private readonly waiting: ScheduledEvent[] = [];
  private firingTime = -1;
  private timeBases = 0;

  constructor(
    readonly crystalHz: number,
    registry: StateRegistry,
  ) {
    this.ticksPerSecond = crystalHz * TICKS_PER_CRYSTAL_CYCLE;
    registry.add('rate', {
      save: () => ({ ...this.rate }),
      restore: (rate) => {
        Object.assign(this.rate, rate);
        this.changeTimeBase();
      },
    });
    registry.add<number>('states', { save: () => this.states, restore: (states) => (this.states = states) });
  }

  /** In ticks: the start of the current instruction or, inside an event, the moment it was due. */
  get now(): number {
    return this.firingTime >= 0 ? this.firingTime : this.cpuTime;
  }

  get seconds(): number {
    return this.now / this.ticksPerSecond;
  }

  get ticksPerState(): number {
    return this.rate.ticksPerState;
  }

  get events(): readonly ScheduledEvent[] {
    return this.waiting;
  }

  private get cpuTime(): number {
    const { fromTime, fromStates, ticksPerState } = this.rate;
    return fromTime + (this.states - fromStates) * ticksPerState;
  }

  ticksIn(seconds: number): number {
    return Math.round(seconds * this.ticksPerSecond);
  }

  /** The first state count that is not before a time, at the present rate. */
  statesAt(time: number): number {
    if (time === Infinity) return Infinity;
    const { fromTime, fromStates, ticksPerState } = this.rate;
    return fromStates + Math.ceil((time - fromTime) / ticksPerState);
  }

  setTicksPerState(ticksPerState: number): void {
    if (ticksPerState === this.rate.ticksPerState) return;
    Object.assign(this.rate, { fromTime: this.cpuTime, fromStates: this.states, ticksPerState });
    this.changeTimeBase();
    this.endTimeSlice();
  }

  /** Makes the CPU return to the machine's loop after the current instruction. */
  endTimeSlice(): void {
    this.deadline = 0;
  }

  /** Call after an event's time has changed. The list is short, so it is simply kept sorted, earliest last. */
  reschedule(event: ScheduledEvent): void {
    const { waiting } = this;
    let at = waiting.length - 1;
    while (at >= 0 && waiting[at] !== event) at--;
    if (event.dueTime === Infinity) {
      if (at < 0) return;
      for (; at + 1 < waiting.length; at++) waiting[at] = waiting[at + 1];
      waiting.pop();
    } else {
      if (at < 0) at = waiting.push(event) - 1;
      for (; at + 1 < waiting.length && precedes(event, waiting[at + 1]); at++) waiting[at] = waiting[at + 1];
      for (; at > 0 && precedes(waiting[at - 1], event); at--) waiting[at] = waiting[at - 1];
      waiting[at] = event;
      if (event.dueTime < this.nextEventTime) this.deadline = Math.min(this.deadline, this.statesAt(event.dueTime));
    }
    this.nextEventTime = waiting.length === 0 ? Infinity : waiting[waiting.length - 1].dueTime;
  }

  clear(): void {
    this.waiting.length = 0;
    this.nextEventTime = Infinity;
  }

  fireDueEvents(): void {
    while (this.nextEventTime <= this.cpuTime) {
      const event = this.waiting[this.waiting.length - 1];
      this.firingTime = event.dueTime;
      this.timeBase = FIRING;
      event.fire();
    }
    this.firingTime = -1;
    this.timeBase = this.timeBases;
  }

  private changeTimeBase(): void {
    this.timeBases++;
    if (this.timeBase !== FIRING) this.timeBase = this.timeBases;
  }
}

function precedes(a: ScheduledEvent, b: ScheduledEvent): boolean {
  return a.dueTime < b.dueTime || (a.dueTime === b.dueTime && a.order < b.order);
}
