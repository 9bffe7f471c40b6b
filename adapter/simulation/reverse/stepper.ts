import type { RunOperation } from '../../debug/core/run-control';
import type { StopCause } from '../../debug/core/stops';
import type { StepOptions } from '../../debug/stepping/statements';
import { step, type StepKind } from '../../debug/stepping/step';
import type { Session } from '../session/session';
import { stepBack } from './step-back';
import { recordingOf, reverseContinue, travelTo } from './travel';

interface TakenStep {
  readonly granularity: StepOptions['granularity'];
  readonly from: number;
  readonly fromDepth: number | undefined;
  readonly to: number;
}

const MAX_STEPS_KEPT = 10_000;

/** The ways in which a user moves a session. Each ends in the session's `stopped` event. */
export class Stepper {
  /** The steps that led here, so that Step Back retraces them. */
  private trail: TakenStep[] = [];

  constructor(private readonly session: Session) {}

  continue(): Promise<StopCause> {
    this.trail = [];
    return this.session.run();
  }

  step(kind: StepKind, options: StepOptions): Promise<StopCause> {
    return this.session.start(this.remembered(step(this.session, kind, options), options));
  }

  stepBack(options: StepOptions): Promise<StopCause> {
    const { session } = this;
    recordingOf(session);
    const last = this.trail.pop();
    const task = options.task ?? session.target.taskId;
    if (
      last?.to === session.machine.states &&
      task === session.target.taskId &&
      last.granularity === options.granularity
    ) {
      return session.start(travelTo(session, last.from, { reason: 'step', macroDepth: last.fromDepth }));
    }
    this.trail = [];
    return session.start(stepBack(session, options));
  }

  reverseContinue(): Promise<StopCause> {
    recordingOf(this.session);
    this.trail = [];
    return this.session.start(reverseContinue(this.session));
  }

  private *remembered(operation: RunOperation, { granularity, task }: StepOptions): RunOperation {
    const { machine, cause: before } = this.session;
    const from = machine.states;
    const isOtherTask = task !== undefined && task !== this.session.target.taskId;
    const cause = yield* operation;
    if (isOtherTask) return cause;
    this.trail.push({ granularity, from, fromDepth: before?.macroDepth, to: machine.states });
    if (this.trail.length > MAX_STEPS_KEPT) this.trail.shift();
    return cause;
  }
}
