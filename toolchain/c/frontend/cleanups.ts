// GNU C's `cleanup` attribute. The call is put on every way out of the variable's scope.

import { C_LIMITS } from '../common/limits';
import type { Position } from '../common/position';
import type { Token } from '../preprocessor/token';
import type { Expression, Statement } from './ast';
import { call } from './calls';
import type { Barrier } from './function-state';
import * as make from './nodes';
import type { Parser } from './parser';

/** `declaration` is the variable's, and `name` is the function's. */
export function addCleanup(p: Parser, declaration: Statement | undefined, name: Token): void {
  const symbol = p.scope.lookUp(name.text);
  if (symbol?.kind !== 'function') return p.reporter.error(name, `the cleanup '${name.text}' is not a function`);
  if (declaration?.kind !== 'declare' || !p.function)
    return p.reporter.unsupported(name, "'cleanup' on anything but a local variable of a fixed size");
  const { variable } = declaration;
  if (cleanupsBetween(p.function.barrier, undefined, name).length >= C_LIMITS.nesting)
    p.reporter.overLimit(name, 'too many variables with a cleanup are in scope', C_LIMITS.nesting);
  symbol.isReferenced = true;
  const callee = make.address({ kind: 'function', type: symbol.type, position: name, function: symbol });
  p.function.barrier = {
    what: `the scope of '${variable.name}', which has a cleanup`,
    position: variable.position,
    outer: p.function.barrier,
    cleanup: call(p, callee, [make.address(make.use(variable, name))], name, symbol),
  };
}

/** For a way from within `from` to within `to`, the innermost first. */
export function cleanupsBetween(from: Barrier | undefined, to: Barrier | undefined, position: Position): Statement[] {
  const cleanups: Statement[] = [];
  for (let barrier = from; barrier && barrier !== to; barrier = barrier.outer)
    if (barrier.cleanup) cleanups.push({ kind: 'expression', position, expression: barrier.cleanup });
  return cleanups;
}

export function afterCleanups(cleanups: readonly Statement[], jump: Statement): Statement {
  return cleanups.length === 0 ? jump : make.blockOf([...cleanups, jump], jump.position);
}

/** `statements` evaluate the value and then run the cleanups. `kept` gives the value after that. */
export function keptThrough(p: Parser, value: Expression, cleanups: readonly Statement[], position: Position) {
  if (cleanups.length === 0) return { statements: [], kept: value };
  const saved = make.use(p.newTemporary(value.type, position), position);
  const save: Statement = { kind: 'expression', position, expression: make.assign(saved, value) };
  return { statements: [save, ...cleanups], kept: make.load(saved) };
}

/** The last of a statement expression's statements stays the last, since it is the value. */
export function endWithCleanups(
  p: Parser,
  statements: Statement[],
  cleanups: readonly Statement[],
  isExpression: boolean,
): void {
  if (cleanups.length === 0) return;
  const last = statements.at(-1);
  if (isExpression && last?.kind === 'expression' && last.expression.type.kind !== 'void') {
    const { statements: before, kept } = keptThrough(p, last.expression, cleanups, last.position);
    statements.splice(-1, 1, ...before, { ...last, expression: kept });
  } else statements.push(make.blockOf(cleanups, p.previous));
}
