import { grouped } from '../../base/numbers';
import { SourceError } from './source-error';

/** docs/assembler.md states these. */
export const LIMITS = {
  fileBytes: 32 * 2 ** 20,
  sourceBytes: 64 * 2 ** 20,
  scriptBytes: 2 ** 20,
  sourceLines: 600_000,
  lineLength: 100_000,
  includeDepth: 64,
  macroDepth: 256,
  repeatCount: 4_194_304,
  expressionDepth: 500,
  symbols: 500_000,
  outputBytes: 32 * 2 ** 20,
  lineRecords: 1_200_000,
  passes: 100,
  diagnostics: 500,
  messageLength: 1000,
  /** In steps: a short line that was parsed before takes one. */
  workPerPass: 12_000_000,
  work: 40_000_000,
} as const;

/** Ends the build, where any other `SourceError` ends only its line. */
export class FatalError extends SourceError {}

export function overLimit(what: string, limit: number | string): FatalError {
  return new FatalError('limit', `${what}: the limit is ${typeof limit === 'number' ? grouped(limit) : limit}`);
}

export const megabytes = (bytes: number) => `${bytes / 2 ** 20} MB`;

export const lineTooLong = () => overLimit('the expanded line is too long', `${grouped(LIMITS.lineLength)} characters`);

/** Is told the steps of work since its last call. What it throws abandons the build. */
export type WorkListener = (steps: number) => void;

const STEPS_BETWEEN_REPORTS = 10_000;

/** Counts work in steps, not in time, so that a source is refused on every machine or on none. */
export class Budget {
  private spent = 0;
  private reported = 0;
  private passStart = 0;
  private stopAt = 0;
  /** The next report, or the stop if that comes first. */
  private checkAt = 0;

  constructor(
    private readonly onWork?: WorkListener,
    private readonly perPass: number = LIMITS.workPerPass,
  ) {
    this.startPass();
  }

  /** As much again as the pass that has just ended. */
  get allowsAnotherPass(): boolean {
    return this.spent + (this.spent - this.passStart) <= LIMITS.work;
  }

  startPass(): void {
    this.passStart = this.spent;
    this.stopAt = Math.min(this.spent + this.perPass, LIMITS.work);
  }

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.checkAt) this.check();
  }

  private check(): void {
    if (this.spent > this.stopAt) {
      const limit = `${grouped(LIMITS.workPerPass)} steps a pass and ${grouped(LIMITS.work)} in all`;
      throw overLimit(
        'the source takes too much work; it is very long, or a repetition or recursion does not end',
        limit,
      );
    }
    this.onWork?.(this.spent - this.reported);
    this.reported = this.spent;
    this.checkAt = Math.min(this.spent + STEPS_BETWEEN_REPORTS, this.stopAt);
  }
}
