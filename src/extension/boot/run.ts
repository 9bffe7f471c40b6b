import { addressH } from '../../../base/hex';
import {
  MAX_LOG_LINES,
  type ErrorView,
  type LogLine,
  type PlanView,
  type QuestionView,
  type RunView,
  type StepView,
} from '../../../protocol/boot';
import {
  STEP_TITLES,
  type DownloadEvent,
  type DownloadFailure,
  type DownloadPlan,
  type Step,
} from '../../../toolchain/flasher/common/events';
import { spanOf } from '../../../toolchain/flasher/common/spans';

const MAX_RANGES = 100;
const COUNTED_STEPS: readonly Step[] = ['vectors', 'times'];
const ACCESS_TYPES = { program: '', padding: ', padding', jump: ', jump to the entry point' };

/** The flasher words its messages for after "error:". */
function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?]$/.test(text) ? '' : '.'}`;
}

export function errorViewOf({ message, checks }: ErrorView): ErrorView {
  return { message: sentence(message), checks };
}

export function planView({ ranges, entry, warnings }: DownloadPlan): PlanView {
  return {
    ranges: ranges.slice(0, MAX_RANGES).map(({ address, length, memory, holds }) => {
      return {
        span: spanOf(address, length),
        bytes: length,
        holds: (memory === 'RAM' ? 'RAM' : 'Flash') + ACCESS_TYPES[holds],
      };
    }),
    moreRanges: Math.max(ranges.length - MAX_RANGES, 0),
    bytes: ranges.reduce((sum, { length }) => sum + length, 0),
    entry: entry === undefined ? undefined : addressH(entry),
    warnings: warnings.map(sentence),
  };
}

function titleOf(step: Step, plan: DownloadPlan | undefined): string {
  return step === 'records' && plan?.usesLoader ? 'Send the loader' : STEP_TITLES[step];
}

export function waitingSteps(plan: DownloadPlan | undefined): StepView[] {
  return (plan?.steps ?? []).map((step) => ({ title: titleOf(step, plan), state: 'waiting' }));
}

/** One download, as its events have told it so far. */
export class Run {
  plan: DownloadPlan | undefined;
  view: RunView;
  /** The number of lines so far. Only the last are kept. */
  lineCount = 0;
  private readonly lines: LogLine[] = [];
  private readonly begun: Step[] = [];

  constructor(
    isEmulated: boolean,
    /** False for a backup and a probe, which no change of the program outdates. */
    readonly isDownload = true,
  ) {
    this.view = { state: 'busy', isEmulated };
  }

  get isBusy(): boolean {
    return this.view.state === 'busy';
  }

  get steps(): StepView[] {
    const steps = this.plan?.steps ?? [];
    const { state } = this.view;
    const present =
      state === 'done' || this.view.findings ? Infinity : steps.findIndex((step) => step === this.begun.at(-1));
    return steps.map((step, index) => {
      const past = this.begun.includes(step) ? 'done' : 'skipped';
      const now = state === 'busy' ? 'active' : state;
      return { title: titleOf(step, this.plan), state: index < present ? past : index === present ? now : 'waiting' };
    });
  }

  linesFrom(number: number): LogLine[] {
    return this.lines.slice(Math.max(number - this.lineCount + this.lines.length, 0));
  }

  ask(question: QuestionView | undefined): void {
    this.view = { ...this.view, question };
  }

  show(findings: readonly string[]): void {
    this.view = { ...this.view, findings, progress: undefined };
  }

  take(event: DownloadEvent): void {
    if (!this.isBusy) return;
    switch (event.kind) {
      case 'plan':
        this.plan = event;
        break;
      case 'step':
        this.begun.push(event.step);
        if (event.step === 'backup' && this.plan) {
          const { steps } = this.plan;
          this.plan = { ...this.plan, steps: steps.toSpliced(steps.indexOf('write'), 0, event.step) };
        }
        this.view = { ...this.view, progress: undefined };
        break;
      case 'progress':
        this.view = { ...this.view, progress: { ...event, isBytes: !COUNTED_STEPS.includes(event.step) } };
        break;
      case 'log':
        return this.log({ kind: event.direction, text: event.text, ms: event.ms, hex: event.hex });
      case 'info':
      case 'warning':
        return this.log({ kind: event.kind, text: sentence(event.message) });
      case 'done':
        return this.end('done', {
          message: `${event.message}, in ${event.seconds.toFixed(1)} s${this.view.isEmulated ? ' of emulated time' : ''}`,
          checks: [],
        });
      case 'failed':
        return this.fail(event);
    }
  }

  /** Nothing happens if it has ended. */
  fail(failure: ErrorView & Partial<DownloadFailure>): void {
    if (this.isBusy)
      this.end(failure.code === 'cancelled' || failure.code === 'declined' ? 'cancelled' : 'failed', failure);
  }

  private end(state: RunView['state'], outcome: ErrorView): void {
    const { isEmulated, findings } = this.view;
    // A cancelled download into the emulator is undone, and leaves nothing to do.
    const checks = isEmulated && state === 'cancelled' ? [] : outcome.checks;
    this.view = { state, isEmulated, findings, outcome: errorViewOf({ ...outcome, checks }) };
  }

  private log(line: LogLine): void {
    this.lineCount++;
    if (this.lines.push(line) > MAX_LOG_LINES) this.lines.shift();
  }
}
