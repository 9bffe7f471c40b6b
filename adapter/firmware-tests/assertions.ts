import { pathParts } from '../../base/find-file';
import { placeOf } from '../../toolchain/debug-info/place';
import type { Annotation, SourceLine } from '../../toolchain/object/program';
import { CompiledC, speaksC } from '../debug/c/conditions';
import { framesOf } from '../debug/core/frames';
import type { StopCause } from '../debug/core/stops';
import { compileExpression, type CompiledExpression } from '../debug/expressions/compile';
import { formatBoth, formatParts } from '../debug/expressions/format';
import { ExpressionError } from '../debug/expressions/parse';
import { scopeOf } from '../debug/expressions/values';
import type { Session } from '../simulation/session/session';
import type { TestDirective } from './directives';
import { anchorOf } from './extent';
import type { TestFailure } from './results';

export const ASSERTION_FILTER = 'assert';

/** Local labels are those of the routine that the comment stands in. Throws `ExpressionError`. */
export function compileAt(text: string, at: Annotation, session: Session): CompiledExpression {
  return compileExpression(text, scopeOf(session, anchorOf(session.firmware.program, at)));
}

/** The registers and memory in an expression, then its symbols but for those that only name that memory. */
function valuesIn(expression: CompiledExpression, at: Annotation, { firmware }: Session): string {
  const outside = [...expression.parts.keys()]
    .filter((part) => part.endsWith(')'))
    .reduceRight((text, part) => text.replaceAll(part, ' '), expression.text);
  const names = new Set(outside.match(/(?<![\w$'])[A-Za-z_.][\w.]*/g));
  const symbols = [...names].flatMap((name) => {
    const symbol = !expression.parts.has(name) && firmware.symbols.named(name, anchorOf(firmware.program, at));
    return symbol ? [`${name} = ${formatBoth(symbol.value, undefined)}`] : [];
  });
  return [formatParts(expression), ...symbols].filter(Boolean).join(', ');
}

/** In the language of the file that it stands in. */
function compileCheck(written: string, at: Annotation, session: Session) {
  if (speaksC(session, placeOf(at))) {
    const check = new CompiledC(
      session,
      written.trim(),
      placeOf(at),
      true,
      session.firmware.lines.entryDepthAt(placeOf(at)),
    );
    return { text: check.text, holds: () => check.holds(), values: () => check.describeParts() };
  }
  const expression = compileAt(written, at, session);
  return {
    text: expression.text,
    holds: () => expression.get() !== 0,
    values: () => valuesIn(expression, at, session),
  };
}

/** Gives a function that says what is wrong now, if anything. Throws `ExpressionError`. */
export function compileAssertion(
  directive: TestDirective & { word: 'assert' | 'fail' },
  session: Session,
): () => string | undefined {
  if (directive.word === 'fail') return () => directive.message;
  const { text, holds, values } = compileCheck(directive.expression, directive.at, session);
  return () => {
    try {
      if (holds()) return undefined;
      const where = values();
      return `assertion failed: ${text}${where && `, where ${where}`}`;
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return `assertion failed: ${text}: ${error.message}`;
    }
  };
}

/** A comment in a macro is shown at the call, which tells the expansions apart. */
export function failureAt(at: Annotation, message: string): TestFailure {
  const { file, line, column, expandedFrom = [] } = at;
  if (expandedFrom.length === 0) return { file, line, column, message };
  const stack = [{ file, line }, ...expandedFrom.slice(0, -1)].map((place) => ({ ...place, name: 'macro' }));
  return { ...expandedFrom[expandedFrom.length - 1], message, stack };
}

const MAX_FRAMES = 20;

/** The routines that the CPU is in, innermost first, as far as they have source. */
export function stackOf(session: Session): (SourceLine & { name: string })[] {
  const frames = framesOf(session).flatMap(({ name, source }) =>
    source ? [{ name, file: source.file, line: source.line }] : [],
  );
  return frames.slice(0, MAX_FRAMES);
}

export function causeOf({ file, line, message }: TestFailure): StopCause {
  const description = `${pathParts(file).at(-1)}:${line}: ${message}`;
  return { reason: 'exception', exceptionId: ASSERTION_FILTER, description };
}
