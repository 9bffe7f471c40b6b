import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { Clock } from '../../time/clock';

/** The table gives the timers' clocks for this setting of PRCK. */
const LISTED_PRCK_DIVIDER = 2;

/** A timer's own prescaler, and its fSYS. A tap is named by the fSYS cycles from one of its ticks to the next. */
export class Prescaler {
  readonly clock: Clock;
  private readonly state;
  private readonly selector: () => number | undefined;

  /** Its owner catches up before writes to `run` and `prck`, and calls `configure` after them. */
  constructor(
    chip: Chip,
    name: string,
    private readonly run: Field,
    runsInIdle2: Field,
    readonly prck = chip.sfrs.field('SYSCR0.PRCK'),
  ) {
    this.clock = chip.clocks.gatedSystem(name, () => runsInIdle2.isSet);
    this.state = chip.state(`${name} prescaler`, () => ({ origin: 0, running: false, scale: 1 }));
    this.selector = prck.decoder('divisor');
  }

  get running(): boolean {
    return this.state.running;
  }

  configure(): void {
    const { state } = this;
    const { now } = this.clock;
    const scale = this.selector()! / LISTED_PRCK_DIVIDER;
    if (!state.running) state.origin = now;
    // The stages keep their count when their input changes.
    else if (scale !== state.scale) state.origin = now - Math.floor((now - state.origin) / state.scale) * scale;
    state.scale = scale;
    state.running = this.run.isSet;
  }

  /** The tap for a divider as the table lists it; 0 while the prescaler is stopped. */
  tap(divider: number): number {
    return this.state.running ? divider * this.state.scale : 0;
  }

  ticksBetween(tap: number, from: number, to: number): number {
    const { origin } = this.state;
    return tap === 0 ? 0 : Math.floor((to - origin) / tap) - Math.floor((from - origin) / tap);
  }

  /** The cycle of a tap's nth tick after `now`. */
  cycleOfTick(tap: number, now: number, nth: number): number {
    const { origin } = this.state;
    return tap === 0 ? Infinity : origin + (Math.floor((now - origin) / tap) + nth) * tap;
  }
}
