import type { Machine } from '../../../emulator/machine';
import type { Pacing } from '../../debug/core/run-control';
import type { Timeline } from '../history/timeline';

/** The machine may be this far ahead of the wall clock, so that a step does not wait for a timer. */
const LEAD_SECONDS = 0.002;
/** A machine that is further behind does not rush to catch up. */
const MAX_LAG_SECONDS = 0.1;
/** Between the slices of a paced run. Waking up is what costs. */
const REST_MS = { running: 3, halted: 16, idle: 50 };

/** Ties emulated time to the wall clock. A search of the past is never paced. */
export class Pacer implements Pacing {
  /** The time, in ticks, up to which the machine may run in this slice. */
  horizon = Infinity;
  /** The CPU is known to be halted with nothing under way that could wake it. */
  isIdle = false;
  /** An unpaced run with no time limit is paced while it is idle, or time would race away. */
  waitsWhenIdle = true;

  /** Emulated time less wall time, in seconds. */
  private offset: number | undefined;
  private isSlicePaced = false;

  constructor(
    private readonly machine: Machine,
    private readonly timeline: Timeline,
    /** One emulated second takes one second. */
    public isRealTime: boolean,
  ) {}

  get mayRun(): boolean {
    return this.machine.chip.scheduler.now < this.horizon && this.isPaced === this.isSlicePaced;
  }

  get restMs(): number {
    const { clocks, scheduler } = this.machine.chip;
    if (scheduler.now < this.horizon) return 0;
    if (clocks.mode === 'RUN') return REST_MS.running;
    const quietMs = (1000 * (scheduler.nextEventTime - scheduler.now)) / scheduler.ticksPerSecond;
    return this.isIdle || quietMs > REST_MS.idle ? REST_MS.idle : REST_MS.halted;
  }

  resume(): void {
    this.offset = undefined;
  }

  beginSlice(): void {
    this.isSlicePaced = this.isPaced;
    if (!this.isSlicePaced) this.offset = undefined;
    this.horizon = this.isSlicePaced ? this.wallHorizon() : Infinity;
  }

  private get isPaced(): boolean {
    return !this.timeline.searching && (this.isRealTime || (this.isIdle && this.waitsWhenIdle));
  }

  private wallHorizon(): number {
    const { scheduler } = this.machine.chip;
    const wall = performance.now() / 1000;
    const offset = scheduler.seconds - wall;
    this.offset = Math.min(this.offset ?? offset, offset + MAX_LAG_SECONDS);
    return scheduler.ticksIn(wall + this.offset + LEAD_SECONDS);
  }
}
