// Labels, and the statements that jump.

import { wrap } from '../common/numbers';
import { type Position } from '../common/position';
import type { Label } from '../common/symbols';
import { quotedType } from '../common/type-names';
import type { Token } from '../preprocessor/token';
import type { Statement } from './ast';
import { parseAttributes } from './attributes';
import { afterCleanups, cleanupsBetween, keptThrough } from './cleanups';
import { convertAsAssigned, valueOf } from './conversions';
import { parseExpression, parseIntegerConstant } from './expressions';
import type { Barrier, FunctionState } from './function-state';
import { blockOf } from './nodes';
import type { Parser } from './parser';
import { checkReturned } from './warnings';

export function currentFunction(p: Parser): FunctionState {
  return p.function ?? p.fail(p.previous, 'this is only allowed inside a function');
}

function labelNamed(p: Parser, name: string): Label {
  const { labels } = currentFunction(p);
  const local = p.scope.lookUpLabel(name);
  if (!local && !labels.has(name)) labels.set(name, p.newLabel(name));
  return local ?? labels.get(name)!;
}

/** `cleanups` is given for a `goto`. */
export function useLabel(p: Parser, name: Token, cleanups?: Statement[]): Label {
  const { labelUses, barrier } = currentFunction(p);
  const label = labelNamed(p, name.text);
  labelUses.push({ label, position: name, barrier, cleanups });
  label.isAddressTaken ||= !cleanups;
  return label;
}

function checkJump(p: Parser, at: Position, from: Barrier | undefined, to: Barrier | undefined): void {
  if (!to) return;
  for (let barrier = from; barrier; barrier = barrier.outer) if (barrier === to) return;
  p.reporter.error(at, `cannot jump into ${to.what}`, { position: to.position, message: 'it begins here' });
}

function parseCase(p: Parser): Statement {
  const at = p.advance();
  const { switch: current, barrier } = currentFunction(p);
  const label = p.newLabel(at.text);
  const low = at.text === 'case' ? parseIntegerConstant(p, "the value of the 'case'") : undefined;
  const high = p.accept('...') ? parseIntegerConstant(p, "the value of the 'case'") : low;
  p.expect(':');
  if (!current) p.reporter.error(at, `'${at.text}' is not in a 'switch'`);
  else if (at.text === 'default') {
    if (current.default) p.reporter.error(at, "the 'switch' has more than one 'default'");
    current.default = label;
  } else if (low !== undefined && high !== undefined) {
    const range = { low: wrap(low, current.type), high: wrap(high, current.type) };
    if (range.low !== low && BigInt.asUintN(8 * current.type.size, low) !== low && low >= 0n)
      p.reporter.warning(
        'constant-conversion',
        at,
        `the value ${low} becomes ${range.low} in ${quotedType(current.type)}`,
      );
    if (range.low <= range.high) current.cases.push({ ...range, label, position: at });
  }
  if (current) checkJump(p, at, current.barrier, barrier);
  return { kind: 'label', position: at, label };
}

function parseNamedLabel(p: Parser): Statement {
  const name = p.advance();
  p.advance();
  if (p.is('__attribute__')) parseAttributes(p);
  const { definedLabels, barrier } = currentFunction(p);
  const label = labelNamed(p, name.text);
  const known = definedLabels.get(label);
  if (known)
    p.reporter.error(name, `redefinition of the label '${name.text}'`, {
      position: known.position,
      message: 'the previous definition is here',
    });
  definedLabels.set(label, { position: name, barrier });
  return { kind: 'label', position: name, label };
}

/** True if there were any. */
export function parseLabels(p: Parser, statements: Statement[]): boolean {
  const count = statements.length;
  for (;;) {
    if (p.is('case') || p.is('default')) statements.push(parseCase(p));
    else if (p.token.kind === 'identifier' && p.peek().text === ':') statements.push(parseNamedLabel(p));
    else return statements.length > count;
  }
}

export function parseReturn(p: Parser): Statement {
  const position = p.advance();
  const { symbol, hasAssembly, isImplicitInt, barrier } = currentFunction(p);
  const cleanups = cleanupsBetween(barrier, undefined, position);
  const { result } = symbol.type;
  const given = p.is(';') ? undefined : valueOf(p, parseExpression(p));
  let statement = afterCleanups(cleanups, { kind: 'return', position, value: undefined });
  if (!given) {
    const message = `'${symbol.name}' should return a value`;
    // Before `void`, a function with no result was one with no type.
    if (isImplicitInt) p.reporter.warning('return-mismatch', position, message);
    else if (result.kind !== 'void' && !hasAssembly) p.reporter.violation('return-mismatch', position, message);
  } else if (result.kind === 'void') {
    if (given.type.kind === 'void') p.reporter.extension(position, "a 'void' expression after 'return'");
    else if (given.kind !== 'invalid')
      p.reporter.violation('return-mismatch', position, `'${symbol.name}' is 'void', and should not return a value`);
    statement = blockOf([{ kind: 'expression', position, expression: given }, statement], position);
  } else {
    const value = convertAsAssigned(p, given, result, 'returning');
    checkReturned(p, value);
    const { statements, kept } = keptThrough(p, value, cleanups, position);
    statement = afterCleanups(statements, { kind: 'return', position, value: kept });
  }
  p.expectSemicolon("'return'");
  return statement;
}

export function parseGoto(p: Parser): Statement {
  const position = p.advance();
  let statement: Statement;
  if (p.accept('*')) {
    const address = valueOf(p, parseExpression(p));
    if (address.type.kind !== 'pointer' && address.kind !== 'invalid')
      p.reporter.error(address.position, "'goto *' needs a pointer");
    if (cleanupsBetween(currentFunction(p).barrier, undefined, position).length > 0)
      p.reporter.unsupported(position, "'goto *' in the scope of a variable with a cleanup");
    statement = { kind: 'computed-goto', position, address };
  } else {
    const cleanups: Statement[] = [];
    const label = useLabel(p, p.expectIdentifier('a label'), cleanups);
    statement = blockOf([blockOf(cleanups, position), { kind: 'goto', position, label }], position);
  }
  p.expectSemicolon("'goto'");
  return statement;
}

export function parseLoopExit(p: Parser, kind: 'break' | 'continue'): Statement {
  const position = p.advance();
  const { exits, barrier } = currentFunction(p);
  if (!exits[kind]) p.reporter.error(position, `'${kind}' is not in a loop${kind === 'break' ? " or a 'switch'" : ''}`);
  p.expectSemicolon(`'${kind}'`);
  return afterCleanups(cleanupsBetween(barrier, exits[kind]?.barrier, position), { kind, position });
}

export function checkLabels(p: Parser, state: FunctionState): void {
  for (const use of state.labelUses) {
    const definition = state.definedLabels.get(use.label);
    if (definition && use.cleanups) {
      checkJump(p, use.position, use.barrier, definition.barrier);
      use.cleanups.push(...cleanupsBetween(use.barrier, definition.barrier, use.position));
    } else if (!definition && !state.hasSyntaxErrors)
      p.reporter.error(use.position, `the label '${use.label.name}' is not defined`);
  }
}

/** Parses the body of a loop or a `switch`, which these statements leave. */
export function withExits<T>(p: Parser, kinds: readonly ('break' | 'continue')[], parse: () => T): T {
  const state = currentFunction(p);
  const { exits, barrier } = state;
  state.exits = { ...exits };
  for (const kind of kinds) state.exits[kind] = { barrier };
  try {
    return parse();
  } finally {
    state.exits = exits;
  }
}
