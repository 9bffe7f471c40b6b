import { Emitter } from '../../base/emitter';
import type { HaltMode } from '../../chip/vectors';
import type { StateRegistry } from '../state/registry';
import { Alarm } from './alarm';
import { Clock } from './clock';
import { TICKS_PER_CRYSTAL_CYCLE, type Scheduler } from './scheduler';

export const SLOW_CLOCK_HZ = 32768;
/** fIO is half of fSYS. */
export const FIO_DIVISOR = 2;

/** The CPU runs only in `RUN`. `WARM-UP` follows STOP; `POWER CUT` belongs to the PMC. */
export type PowerMode = 'RUN' | HaltMode | 'WARM-UP' | 'POWER CUT';

/** The chip's clock tree: which clocks run in which power mode, and how fast. */
export class Clocks {
  /** Ticks. It never stops: the clock of the board and the world. */
  readonly outside: Clock;
  /** fOSCH: stops in STOP. */
  readonly oscillator: Clock;
  /** fs: runs while `slowOscillatorOn`, but for STOP, which stops all circuits (p.39). */
  readonly slow: Clock;
  /** fSYS as the blocks without an IDLE2 bit get it: stops in IDLE1 and STOP. */
  readonly system: Clock;
  /** fSYS or the power mode has changed. */
  readonly changed = new Emitter();
  /** fs has started or stopped. */
  readonly slowChanged = new Emitter();
  /** Set by the clock gear block, which follows a change with `setTicksPerState`. */
  slowOscillatorOn: () => boolean = () => false;

  private readonly state: { mode: PowerMode };
  private readonly systemClocks: { clock: Clock; runsInIdle2: () => boolean }[] = [];
  private readonly alarms: Alarm[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    private readonly registry: StateRegistry,
  ) {
    this.state = registry.keep('power mode', { mode: 'RUN' });
    this.outside = this.create('outside');
    this.outside.setRate(1, 1);
    this.oscillator = this.create('fOSCH');
    this.slow = this.create('fs');
    this.system = this.gatedSystem('fSYS', () => true);
    registry.restored.on(() => {
      scheduler.clear();
      for (const alarm of this.alarms) alarm.retime();
    });
  }

  get mode(): PowerMode {
    return this.state.mode;
  }

  /** fSYS as it is set, also while it is stopped. */
  get systemHz(): number {
    return this.scheduler.ticksPerSecond / this.scheduler.ticksPerState;
  }

  /** A stopped clock whose rate its owner sets. */
  create(name: string): Clock {
    return new Clock(name, this.scheduler, this.registry, (clock, alarmName, action, options) => {
      const alarm = new Alarm(this.scheduler, clock, this.alarms.length, action, options);
      this.alarms.push(alarm);
      if (!options.derived) this.registry.add(`alarm ${alarmName}`, alarm);
      return alarm;
    });
  }

  /** fSYS for a block that has an IDLE2 bit. The bit is read as HALT begins. */
  gatedSystem(name: string, runsInIdle2: () => boolean): Clock {
    const clock = this.create(name);
    this.systemClocks.push({ clock, runsInIdle2 });
    return clock;
  }

  setTicksPerState(ticks: number): void {
    this.scheduler.setTicksPerState(ticks);
    this.applyRates();
  }

  setMode(mode: PowerMode): void {
    this.state.mode = mode;
    this.scheduler.endTimeSlice();
    this.applyRates();
  }

  reset(): void {
    for (const alarm of this.alarms) if (!alarm.options.survivesReset) alarm.cancel();
    this.setMode('RUN');
  }

  private applyRates(): void {
    const { mode } = this.state;
    this.oscillator.setRate(mode === 'STOP' || mode === 'POWER CUT' ? 0 : 1, TICKS_PER_CRYSTAL_CYCLE);
    for (const { clock, runsInIdle2 } of this.systemClocks) {
      const runs = mode === 'RUN' || (mode === 'IDLE2' && runsInIdle2());
      clock.setRate(runs ? 1 : 0, this.scheduler.ticksPerState);
    }
    const slowRuns = mode !== 'STOP' && this.slowOscillatorOn();
    if (slowRuns !== this.slow.running) {
      this.slow.setHz(slowRuns ? SLOW_CLOCK_HZ : 0);
      this.slowChanged.emit();
    }
    this.changed.emit();
  }
}
