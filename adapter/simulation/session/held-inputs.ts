import type { Input } from '../../../emulator/core/io';
import type { Session } from './session';

/** For a press, and for the gap before the next: longer than a frame of the LCD and than most key scans. */
const MIN_HOLD_SECONDS = 0.05;
/** For each point of a stroke that has had to wait. */
const MIN_POINT_SECONDS = 0.01;

interface Waiting {
  readonly control: string;
  readonly action: 'press' | 'move' | 'release';
  readonly input: Input;
}

/**
 * Keys, buttons and the pen, as a person holds them. They are a queue in emulated time: each waits until the firmware has
 * had time to see the one before, however quick the clicks or slow the emulator. Only a new press may drop the future.
 */
export class HeldInputs {
  private queue: Waiting[] = [];
  /** What the user holds, with the input that lets it go. */
  private readonly held = new Map<string, Input>();
  // Emulated times.
  private readonly pressedAt = new Map<string, number>();
  private releasedAt = -Infinity;
  private appliedAt = -Infinity;

  constructor(private readonly session: Session) {
    session.sliced.on(() => this.applyDue());
    session.inputs.addSource(() => this.queue.length > 0);
  }

  /** While it is held, this moves it. Throws `RejectedInput`. */
  press(control: string, press: Input, release: Input): void {
    const { session } = this;
    session.machine.chip.inputs.prepare(press);
    const action = this.held.has(control) ? 'move' : 'press';
    this.held.set(control, release);
    if (session.timeline.isInPast) this.startAfresh();
    if (this.queue.length === 0 && (action === 'move' || this.isDue({ control, action })))
      this.apply({ control, action, input: press });
    else this.queue.push({ control, action, input: press });
  }

  letGo(control: string): void {
    const input = this.held.get(control);
    this.held.delete(control);
    if (input) this.queue.push({ control, action: 'release', input });
    this.applyDue();
  }

  letGoOfAll(): void {
    for (const control of this.held.keys()) this.letGo(control);
  }

  private get seconds(): number {
    return this.session.machine.chip.scheduler.seconds;
  }

  /** What was waiting belongs to the future that is about to be dropped. Nothing may stay down, though. */
  private startAfresh(): void {
    const releases = this.queue.filter(({ action }) => action === 'release');
    this.queue = [];
    for (const release of releases) this.apply(release);
    this.releasedAt = -Infinity;
  }

  private isDue({ control, action }: Omit<Waiting, 'input'>): boolean {
    // A time that is ahead is from a future that has been dropped.
    const hasLasted = (since: number, least: number) => this.seconds < since || this.seconds >= since + least;
    if (action === 'press') return hasLasted(this.releasedAt, MIN_HOLD_SECONDS);
    const wasHeld = action === 'move' || hasLasted(this.pressedAt.get(control) ?? -Infinity, MIN_HOLD_SECONDS);
    return wasHeld && hasLasted(this.appliedAt, MIN_POINT_SECONDS);
  }

  private applyDue(): void {
    while (this.queue.length > 0 && !this.session.timeline.isInPast && this.isDue(this.queue[0]))
      this.apply(this.queue.shift()!);
  }

  private apply({ control, action, input }: Waiting): void {
    this.session.input(input);
    if (action === 'press') this.pressedAt.set(control, this.seconds);
    if (action === 'release') this.releasedAt = this.seconds;
    else this.appliedAt = this.seconds;
  }
}
