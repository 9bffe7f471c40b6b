// For the debugger: one expression, against names that come from outside.
import type { Target } from '../common/layout';
import { FatalError, Reporter } from '../common/reporter';
import { Expander } from '../preprocessor/expander';
import { Lexer, tokenize } from '../preprocessor/lexer';
import { readMacro, type Macro } from '../preprocessor/macro';
import { virtualSource } from '../preprocessor/token';
import type { Expression } from './ast';
import { parseExpression } from './expressions';
import { Parser, SyntaxFailure, type ParserHooks } from './parser';
import type { Names } from './scope';

export interface Surroundings {
  readonly target: Target;
  readonly names: Names;
  readonly macros: ReadonlyMap<string, Macro>;
  readonly hooks?: ParserHooks;
}

/** Each definition is as after `#define`. */
export function macrosFrom(definitions: readonly string[]): Map<string, Macro> {
  const reporter = new Reporter();
  const macros = new Map<string, Macro>();
  for (const definition of definitions) {
    const tokens = tokenize(virtualSource('macro', definition));
    const macro = tokens.length > 0 && reporter.errorCount === 0 ? readMacro(tokens, reporter) : undefined;
    if (macro) macros.set(macro.name.text, macro);
  }
  return macros;
}

/** An object is given as an lvalue, and not read. A string is the first error. `finish` may check and convert the result. */
export function parseLoneExpression(
  text: string,
  { target, names, macros, hooks }: Surroundings,
  finish = (_parser: Parser, expression: Expression) => expression,
): Expression | string {
  const reporter = new Reporter();
  reporter.isQuiet = true;
  const lexer = new Lexer(virtualSource('expression', text), reporter);
  const expander = new Expander(macros, reporter, () => lexer.next());
  try {
    const parser = new Parser(() => expander.next(), target, reporter, hooks, names);
    const expression = parseExpression(parser);
    if (!parser.isAtEnd) parser.expected('an operator');
    const result = finish(parser, expression);
    if (reporter.errorCount === 0) return result;
  } catch (error) {
    if (!(error instanceof SyntaxFailure || error instanceof FatalError)) throw error;
  } finally {
    for (const macro of macros.values()) macro.isExpanding = false;
  }
  return reporter.diagnostics[0].message;
}
