import type { Unsubscribe } from '../../../base/emitter';
import type { Session } from '../session/session';
import { backfill } from './backfill';
import { Capture } from './capture';
import { UNKNOWN, type EdgeLog } from './edges/edge-log';
import type { SignalSelection, Tap } from './tap';

/**
 * Records a session's signals up to wherever the machine stands: going back takes the later edges away, and running
 * forward brings them again. Between `stop` and `start` it leaves nothing in the machine, and keeps what it has.
 */
export class SignalRecorder {
  readonly capture: Capture;
  private listening:
    { readonly selection: SignalSelection; readonly tap: Tap; readonly undo: Unsubscribe[] } | undefined;
  /** The machine has been restored since the last edge. */
  private hasJumped = false;
  /** The time at the end of the last visible slice. */
  private seenAt = 0;
  /** Only from the past can the machine jump forward, over edges that were not recorded. */
  private wasInPast = false;
  private mayHaveHoles = false;
  /** A run that has only just been resumed would, after a replay, stop again at the breakpoint that it stands on. */
  private hasLeftItsStop = true;
  /** While stopped: the earliest time from which the history has been rewritten. */
  private rewrittenAt = Infinity;

  constructor(private readonly session: Session) {
    this.capture = new Capture(session.machine);
    session.started.on(() => (this.hasLeftItsStop = false));
    session.sliced.on(() => (this.hasLeftItsStop = true));
    session.futureDropped.on(() => (this.rewrittenAt = Math.min(this.rewrittenAt, this.now)));
  }

  get isRecording(): boolean {
    return this.listening !== undefined;
  }

  private get now(): number {
    return this.session.machine.chip.scheduler.now;
  }

  start(selection: SignalSelection): void {
    const { session, capture } = this;
    this.stop();
    if (this.rewrittenAt < Infinity) this.cutAt(this.rewrittenAt);
    const tap = capture.tap(selection, () => this.settle());
    const undo = [
      session.machine.chip.signals.circuit.restored.on(() => (this.hasJumped = true)),
      session.sliced.on(() => this.note()),
    ];
    this.listening = { selection, tap, undo };
    this.hasJumped = true;
    this.note();
  }

  stop(): void {
    if (!this.listening) return;
    const { tap, undo } = this.listening;
    this.note();
    this.cutAt(this.seenAt);
    tap.close();
    for (const stop of undo) stop();
    this.listening = undefined;
    this.wasInPast = false;
    this.rewrittenAt = Infinity;
  }

  /** Between two slices: if a signal's recording only begins here, replays the recent past to get more. */
  fillHoles(): void {
    const { session, listening, capture, now } = this;
    if (!listening || !this.mayHaveHoles || session.searching || (session.isRunning && !this.hasLeftItsStop)) return;
    const beginsHere = (log: EdgeLog) => log.time(log.length - 1) === now && log.level(log.length - 2) === UNKNOWN;
    if ([...capture.logs.values()].some(beginsHere)) {
      this.stop();
      const past = backfill(session, listening.selection);
      this.start(listening.selection);
      if (past) capture.fillFrom(past, now);
    }
    this.mayHaveHoles = false;
  }

  private note(): void {
    if (!this.settle()) return;
    this.seenAt = this.now;
    this.wasInPast = this.session.timeline.isInPast;
  }

  /** Makes the logs end where the machine is. False while it jumps about unseen. */
  private settle(): boolean {
    if (this.session.searching) return false;
    if (!this.hasJumped) return true;
    this.hasJumped = false;
    this.mayHaveHoles = true;
    if (this.wasInPast && this.now > this.seenAt) this.cutAt(this.seenAt);
    this.cutAt(this.now);
    this.listening?.tap.sample();
    return true;
  }

  private cutAt(time: number): void {
    this.capture.dropAfter(time);
    this.capture.breakOff(time);
  }
}
