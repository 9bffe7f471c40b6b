import { errorText } from '../../../base/diagnostics';
import { Emitter } from '../../../base/emitter';
import { runAfter } from '../../../host/timers';
import { Stops, type StopCause } from './stops';
import type { DebugTarget } from './target';

/**
 * Something that moves the target, such as a step. It calls `advance` and yields after each call, so that requests are
 * answered in between. It is abandoned at a yield when something else stops the target.
 */
export type RunOperation<Result = StopCause> = Generator<void, Result, void>;

/** Decides how much may run in one time slice, and how long to wait before the next. */
export interface Pacing {
  /** The target has stood still since the last slice. */
  resume(): void;
  beginSlice(): void;
  readonly mayRun: boolean;
  readonly restMs: number;
}

const SLICE_MS = 4;

/** Starts and stops the target. An operation runs in short time slices until something gives a cause to stop. */
export abstract class RunControl {
  readonly stops: Stops;
  readonly started = new Emitter();
  readonly stopped = new Emitter<StopCause>();
  /** After each slice of a visible run: the time to flush or repaint. */
  readonly sliced = new Emitter();
  /** Why the target last stopped; undefined before it has run. */
  cause: StopCause | undefined;

  protected abstract readonly pacer: Pacing;
  private readonly explainers: ((cause: StopCause) => RunOperation | undefined)[] = [];
  private unexplained: StopCause | undefined;
  private operation: RunOperation | undefined;
  private cancelSlice = () => {};
  private isResting = false;

  constructor(readonly target: DebugTarget) {
    this.stops = new Stops(target);
  }

  /** The target is moving about in its past, unseen by the user. */
  abstract get searching(): boolean;
  /** The caller is a listener on the target, which is in the middle of its work. */
  protected abstract get isTargetBusy(): boolean;
  /** Called when the target has stopped, before listeners hear of it. */
  protected abstract settle(): void;

  get isRunning(): boolean {
    return this.operation !== undefined;
  }

  /** An explainer may give an operation that finds out more about a cause, and stops the target in its place. */
  addExplainer(explainer: (cause: StopCause) => RunOperation | undefined): void {
    this.explainers.push(explainer);
  }

  /** The operation begins in a later turn of the event loop. */
  start(operation: RunOperation): Promise<StopCause> {
    if (this.operation) throw new Error('the program is running already');
    this.operation = operation;
    if (this.cause) this.stops.ignoreBreakpointsHere();
    this.pacer.resume();
    this.schedule(0);
    this.started.emit();
    return new Promise((resolve) => {
      const unsubscribe = this.stopped.on((cause) => {
        unsubscribe();
        resolve(cause);
      });
    });
  }

  /** Stops a running target: at once or, from a listener on it, when the current instruction is over. */
  stop(cause: StopCause = { reason: 'pause' }): void {
    if (this.isTargetBusy) this.stops.raise(cause);
    else if (this.operation) this.reportStop(this.unexplained ?? cause);
  }

  /** Ends any operation, and tells listeners that the target is stopped for a cause, such as `entry`. */
  reportStop(cause: StopCause): void {
    this.cancelSlice();
    this.isResting = false;
    this.operation?.return(cause);
    this.operation = this.unexplained = undefined;
    this.cause = cause;
    this.settle();
    this.sliced.emit();
    this.stopped.emit(cause);
  }

  /** Cuts short the wait between two slices. */
  protected wake(): void {
    if (this.isResting) this.schedule(0);
  }

  private schedule(restMs: number): void {
    this.cancelSlice();
    this.isResting = restMs > 0;
    this.cancelSlice = runAfter(restMs, () => this.slice());
  }

  private slice(): void {
    const { pacer } = this;
    this.isResting = false;
    let cause: StopCause | undefined;
    pacer.beginSlice();
    const end = performance.now() + SLICE_MS;
    try {
      while (!cause && pacer.mayRun && performance.now() < end) {
        const { value } = this.operation!.next();
        cause = this.stops.takeCause() ?? value ?? undefined;
      }
    } catch (error) {
      cause = { reason: 'error', description: errorText(error) };
    }
    const explanation = cause && !this.unexplained ? this.explain(cause) : undefined;
    if (cause && !explanation) return this.reportStop(cause);
    if (cause) {
      this.operation?.return(cause);
      [this.operation, this.unexplained] = [explanation, cause];
    }
    this.schedule(pacer.restMs);
    if (!this.searching) this.sliced.emit();
  }

  private explain(cause: StopCause): RunOperation | undefined {
    return this.explainers.map((explainer) => explainer(cause)).find(Boolean);
  }
}
