import type { DebugSession } from '../core/debug-session';
import type { StopCause } from '../core/stops';
import { compileExpression } from '../expressions/compile';
import { formatValue, splitRadix } from '../expressions/format';
import { ExpressionError } from '../expressions/parse';
import { scopeOf, type ExpressionScope } from '../expressions/values';
import { HitCount } from './hit-count';

export interface Conditions {
  readonly condition?: string;
  readonly hitCondition?: string;
  /** Printed in place of stopping; `{expression}` gives a value. */
  readonly logMessage?: string;
}

function compileMessage(message: string, scope: ExpressionScope): () => string {
  const pieces = message.split(/\{([^{}]*)\}/).map((piece, index) => {
    if (index % 2 === 0) return () => piece;
    const { text, radix } = splitRadix(piece);
    const { get, bits } = compileExpression(text, scope);
    return () => formatValue(get(), bits, radix);
  });
  return () => pieces.map((piece) => piece()).join('');
}

/** What all of a user's breakpoints have in common: whether a hit stops, logs or does nothing. */
export class Trigger {
  readonly hitCount: HitCount | undefined;
  private readonly condition: (() => number) | undefined;
  private readonly message: (() => string) | undefined;

  /** Throws `ExpressionError`. */
  constructor(
    private readonly session: DebugSession,
    { condition, hitCondition, logMessage }: Conditions,
    near: number | undefined,
    private readonly log: (text: string) => void,
  ) {
    const scope = scopeOf(session, near);
    this.condition = condition?.trim() ? compileExpression(condition, scope).get : undefined;
    this.hitCount = hitCondition?.trim() ? new HitCount(session, hitCondition, log) : undefined;
    this.message = logMessage ? compileMessage(logMessage, scope) : undefined;
  }

  fire(cause: () => StopCause): StopCause | undefined {
    if (this.message && this.session.searching) return undefined;
    try {
      if (this.condition?.() === 0 || this.hitCount?.passes() === false) return undefined;
      if (!this.message) return cause();
      this.log(this.message());
      return undefined;
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return { ...cause(), description: `The breakpoint's expression failed: ${error.message}` };
    }
  }
}
