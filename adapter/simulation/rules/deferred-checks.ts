import type { Chip } from '../../../emulator/core/chip';
import type { Alarm } from '../../../emulator/time/alarm';

const DELAY_SECONDS = 0.001;
const MAX_REMEMBERED = 256;

/** Runs checks a moment later. They are remembered outside the machine, so they also come due after a restore. */
export class DeferredChecks {
  /** By the time at which they were asked for, then by name. */
  private readonly checks = new Map<number, Map<string, () => void>>();
  private readonly alarm: Alarm;
  private readonly delay: number;

  constructor(private readonly chip: Chip) {
    const { clocks, scheduler, cpu, registry } = chip;
    this.delay = scheduler.ticksIn(DELAY_SECONDS);
    const runDue = () => {
      this.run([scheduler.now - this.delay]);
      this.arm();
    };
    this.alarm = clocks.outside.alarm('deferred checks', runDue, { derived: true, periodic: [] });
    registry.restored.on(() => this.arm());
    cpu.halted.on(() => this.alarm.isSet && this.run(this.pending));
  }

  add(name: string, check: () => void): void {
    const { checks } = this;
    const { now } = this.chip.scheduler;
    checks.set(now, (checks.get(now) ?? new Map<string, () => void>()).set(name, check));
    if (checks.size > MAX_REMEMBERED) checks.delete(checks.keys().next().value!);
    if (!this.alarm.isSet) this.alarm.after(this.delay);
  }

  private get pending(): number[] {
    const { now } = this.chip.scheduler;
    return [...this.checks.keys()].filter((asked) => asked <= now && asked + this.delay > now);
  }

  private run(times: readonly number[]): void {
    for (const asked of times) this.checks.get(asked)?.forEach((check) => check());
  }

  private arm(): void {
    this.alarm.after(Math.min(...this.pending) + this.delay - this.chip.scheduler.now);
  }
}
