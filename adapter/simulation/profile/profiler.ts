import type { Unsubscribe } from '../../../base/emitter';
import { TRACE_WORDS } from '../../../emulator/time/trace';
import type { Session } from '../session/session';
import type { CallTree } from './call-tree';
import type { Profile } from './profile';
import { summarise } from './summarise';
import { ProfileBuilder } from './tally';
import { TracedPlaces } from './traced-places';

/**
 * Counts every state from now on, once: a replay of the past is not counted again. An edit in the past drops the
 * future, so the count starts again from there.
 */
export class Profiler {
  private tally!: ProfileBuilder;
  private started!: { states: number; seconds: number };
  private latestSeconds = 0;
  /** The state count at which the next trace record starts, and the one up to which all is counted. */
  private position = 0;
  private counted = 0;
  private readonly places: TracedPlaces;
  private readonly subscriptions: Unsubscribe[];

  constructor(private readonly session: Session) {
    const { trace, registry, interrupts, cpu } = session.machine.chip;
    this.places = new TracedPlaces(session.machine, session.view);
    this.restart();
    this.subscriptions = [
      trace.read((records, count) => this.read(records, count)),
      registry.restored.on(() => this.followRestore()),
      cpu.calls.tasks.stackChanged.on((hasNewFrames) => this.followStackChange(hasNewFrames)),
      session.futureDropped.on(() => this.restart()),
      interrupts.accepted.on(({ source, raisedAt }) => this.noteLatency(source.name, raisedAt)),
    ];
  }

  stop(): { profile: Profile; tree: CallTree } {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.places.stop();
    const { tally } = this;
    tally.endCalls();
    const seconds = this.latestSeconds - this.started.seconds;
    return { profile: summarise(tally, this.session.firmware, seconds), tree: tally.tree };
  }

  /** The bus's other masters are recorded when they take it, ahead of the state count. */
  private get machinePosition(): number {
    const { states, chip } = this.session.machine;
    return states + chip.arbiter.backlog;
  }

  private restart(): void {
    const { machine } = this.session;
    machine.chip.trace.flush();
    this.tally = new ProfileBuilder(this.session, this.places);
    this.position = this.counted = this.machinePosition;
    this.started = { states: machine.states, seconds: (this.latestSeconds = machine.chip.scheduler.seconds) };
  }

  private followRestore(): void {
    this.session.machine.chip.trace.flush();
    this.position = this.machinePosition;
    // A profile that was started in the past can be jumped over, to a later snapshot.
    if (this.position > this.counted) this.tally.followMachine();
  }

  private followStackChange(hasNewFrames: boolean): void {
    this.session.machine.chip.trace.flush();
    if (this.position < this.counted) return;
    if (hasNewFrames) this.tally.switchTask();
    else this.tally.followStackTop();
  }

  private read(records: Int32Array, count: number): void {
    const { tally } = this;
    let first = 0;
    while (first < count && this.position < this.counted) this.position += records[TRACE_WORDS * first++ + 1];
    if (first === count) return;
    const before = tally.states;
    tally.add(records, first, count);
    this.counted = this.position += tally.states - before;
    this.latestSeconds = Math.max(this.latestSeconds, this.session.machine.chip.scheduler.seconds);
  }

  /** A maximum comes out the same however often the past is replayed. */
  private noteLatency(name: string, raisedAt: number): void {
    const { states } = this.session.machine;
    if (states <= this.started.states) return;
    const interrupt = this.tally.interrupt(name);
    interrupt.worstLatency = Math.max(interrupt.worstLatency, states - raisedAt);
  }
}
