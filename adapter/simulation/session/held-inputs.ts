import type { Input } from '../../../emulator/core/io';
import type { Session } from './session';

/** Longer than a frame of the LCD and than most key scans. */
const MIN_HOLD_SECONDS = 0.05;

/**
 * Keys, buttons and the pen, as a person holds them. A release waits until the firmware has had time to see the press,
 * however quick the click or slow the emulator, and never happens in the past, where it would drop the future.
 */
export class HeldInputs {
  private readonly held = new Map<string, { release: Input; since: number; isLetGo: boolean }>();

  constructor(private readonly session: Session) {
    session.sliced.on(() => this.releaseDue());
  }

  press(control: string, press: Input, release: Input): void {
    const earlier = this.held.get(control);
    if (earlier?.isLetGo) this.session.input(earlier.release);
    this.session.input(press);
    this.held.set(control, { release, since: this.seconds, isLetGo: false });
  }

  letGo(control: string): void {
    const held = this.held.get(control);
    if (held) held.isLetGo = true;
    this.releaseDue();
  }

  letGoOfAll(): void {
    for (const control of this.held.keys()) this.letGo(control);
  }

  private get seconds(): number {
    return this.session.machine.chip.scheduler.seconds;
  }

  private releaseDue(): void {
    if (this.held.size === 0 || this.session.timeline.isInPast) return;
    for (const [control, { release, since, isLetGo }] of this.held) {
      if (!isLetGo || (this.seconds >= since && this.seconds < since + MIN_HOLD_SECONDS)) continue;
      this.held.delete(control);
      this.session.input(release);
    }
  }
}
