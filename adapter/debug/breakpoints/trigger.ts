import type { Guard } from '../../../base/guard';
import { CompiledC, speaksC } from '../c/conditions';
import { WatchCondition, type WatchedFrame } from '../c/watch-condition';
import type { DebugSession } from '../core/debug-session';
import type { StopCause } from '../core/stops';
import { compileExpression } from '../expressions/compile';
import { formatValue, splitRadix, type Radix } from '../expressions/format';
import { truthOf } from '../expressions/guards';
import { ExpressionError } from '../expressions/parse';
import { scopeOf, type ExpressionScope } from '../expressions/values';
import { HitCount } from './hit-count';

export interface Conditions {
  readonly condition?: string;
  readonly hitCondition?: string;
  /** Printed in place of stopping; `{expression}` gives a value. */
  readonly logMessage?: string;
}

interface Condition {
  get(): number;
  guardAt(place: number): Guard | undefined;
}

/** Compiles the expressions of one breakpoint. */
interface Language {
  condition(text: string): Condition;
  value(text: string, radix: Radix | undefined): () => string;
}

function assemblyLanguage(scope: ExpressionScope): Language {
  return {
    condition(text) {
      const { get, guarded } = compileExpression(text, scope);
      const guard = truthOf(guarded);
      return { get, guardAt: () => guard };
    },
    value(text, radix) {
      const { get, bits } = compileExpression(text, scope);
      return () => formatValue(get(), bits, radix);
    },
  };
}

function cLanguage(session: DebugSession, near: number | undefined, macroDepth: number | undefined): Language {
  return {
    condition(text) {
      const compiled = new CompiledC(session, text, near, true, macroDepth);
      return { get: () => Number(compiled.holds()), guardAt: (place) => compiled.guardAt(place) };
    },
    value(text, radix) {
      const compiled = new CompiledC(session, text, near, false, macroDepth);
      return () => compiled.format(radix);
    },
  };
}

function watchLanguage(session: DebugSession, frame: WatchedFrame | undefined): Language {
  return {
    ...cLanguage(session, undefined, undefined),
    condition(text) {
      const condition = new WatchCondition(session, text, frame);
      return { get: () => Number(condition.holds()), guardAt: () => undefined };
    },
  };
}

/** Where a breakpoint's expressions take their names from. */
export interface Surroundings {
  readonly near?: number;
  readonly macroDepth?: number;
  /** For a data breakpoint. */
  readonly watched?: { readonly frame?: WatchedFrame };
}

function languageOf(session: DebugSession, { near, macroDepth, watched }: Surroundings): Language {
  if (!speaksC(session, near)) return assemblyLanguage(scopeOf(session, near));
  return watched ? watchLanguage(session, watched.frame) : cLanguage(session, near, macroDepth);
}

function compileMessage(message: string, language: Language): () => string {
  const pieces = message.split(/\{([^{}]*)\}/).map((piece, index) => {
    if (index % 2 === 0) return () => piece;
    const { text, radix } = splitRadix(piece);
    return language.value(text, radix);
  });
  return () => pieces.map((piece) => piece()).join('');
}

/** What all of a user's breakpoints have in common: whether a hit stops, logs or does nothing. */
export class Trigger {
  readonly hitCount: HitCount | undefined;
  private readonly condition: Condition | undefined;
  private readonly message: (() => string) | undefined;

  /** Throws `ExpressionError`. */
  constructor(
    private readonly session: DebugSession,
    { condition, hitCondition, logMessage }: Conditions,
    surroundings: Surroundings,
    private readonly log: (text: string) => void,
  ) {
    const language = languageOf(session, surroundings);
    this.condition = condition?.trim() ? language.condition(condition) : undefined;
    this.hitCount = hitCondition?.trim() ? new HitCount(session, hitCondition, log) : undefined;
    this.message = logMessage ? compileMessage(logMessage, language) : undefined;
  }

  /** Where it is 0, a hit at that place does nothing. */
  guardAt(place: number): Guard | undefined {
    return this.condition?.guardAt(place);
  }

  fire(cause: () => StopCause): StopCause | undefined {
    if (this.message && this.session.searching) return undefined;
    try {
      if (this.condition?.get() === 0 || this.hitCount?.passes() === false) return undefined;
      if (!this.message) return cause();
      this.log(this.message());
      return undefined;
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return { ...cause(), description: `The breakpoint's expression failed: ${error.message}` };
    }
  }
}
