import { Emitter } from '../../../base/emitter';
import { formatSeconds } from '../../../base/units';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import { FIO_DIVISOR } from '../../time/clocks';

/** The watchdog timer (3.24). That it times out again and again until it is cleared is unverified. */
export class Watchdog {
  readonly timedOut = new Emitter();
  private readonly state: { running: boolean; clearedAt: number };
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private readonly resets: Field;
  private readonly period: () => number;

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks, interrupts } = chip;
    const enabled = sfrs.field('WDMOD.WDTE');
    const runsInIdle2 = sfrs.field('WDMOD.I2WDT');
    const code = sfrs.field('WDCR.CODE');
    const command = code.decoder('watchdog command');
    const interrupt = interrupts.line('INTWD');
    this.state = chip.state('watchdog', () => ({ running: false, clearedAt: 0 }));
    this.resets = sfrs.field('WDMOD.RESCR');
    const fioCycles = sfrs.field('WDMOD.WDTP').decoder('cycles');
    this.period = () => FIO_DIVISOR * fioCycles()!;
    this.clock = clocks.gatedSystem('watchdog', () => runsInIdle2.isSet);
    this.alarm = this.clock.alarm('watchdog', () => {
      this.timedOut.emit();
      if (this.resets.isSet) chip.requestReset('watchdog');
      else interrupt.raise();
      this.schedule();
    });

    enabled.register.onWrite(() => (enabled.isSet && !this.running ? this.restart(true) : this.schedule()));
    code.register.onWrite(() => {
      const given = command();
      if (given === 'clear') this.clear();
      else if (given === 'disable' && !enabled.isSet) this.restart(false);
    });
    code.register.repeatable({ onlyLastCounts: () => command() === 'clear' });
    chip.wasReset.on(() => this.restart(enabled.isSet));
    chip.describe('WDT', () => [this.describe()]);
  }

  get running(): boolean {
    return this.state.running;
  }

  private restart(running: boolean): void {
    const { now } = this.clock;
    this.state.running = running;
    this.state.clearedAt = now;
    this.alarm.at(running ? now + this.period() : Infinity);
  }

  /** Firmware may do this in its tightest loop. */
  private clear(): void {
    const { now } = this.clock;
    this.state.clearedAt = now;
    if (this.state.running) this.alarm.postpone(now + this.period());
  }

  private schedule(): void {
    const period = this.period();
    const counted = this.clock.now - this.state.clearedAt;
    this.alarm.after(this.running ? period - (counted % period) : Infinity);
  }

  private describe(): string {
    const { due } = this.alarm;
    if (due === undefined) return 'Off';
    const time = (states: number) => formatSeconds(states / this.chip.clocks.systemHz);
    const effect = this.resets.isSet ? 'Reset' : 'INTWD';
    return `${effect} in ${time(due - this.clock.now)} unless cleared; time-out ${time(this.period())}`;
  }
}
