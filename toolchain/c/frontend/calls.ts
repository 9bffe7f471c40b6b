import { suggestion } from '../../../base/suggest';
import type { Position } from '../common/position';
import type { FunctionSymbol } from '../common/symbols';
import { quotedType } from '../common/type-names';
import { isComplete, unqualified } from '../common/type-rules';
import type { FunctionType } from '../common/types';
import type { Token } from '../preprocessor/token';
import type { Expression } from './ast';
import { convertAsAssigned, promoteArgument, valueOf } from './conversions';
import { parseAssignment } from './expressions';
import { checkFormat } from './format-check';
import { applyLibraryFacts, headerOf, libraryTypeOf } from './library';
import { address } from './nodes';
import type { Parser } from './parser';

export function parseArguments(p: Parser): Expression[] {
  const list: Expression[] = [];
  p.expect('(');
  if (!p.is(')')) {
    do list.push(parseAssignment(p));
    while (p.accept(','));
  }
  p.expect(')');
  return list;
}

/** The function that a call means when nothing in scope has its name. */
export function externalFunction(p: Parser, name: string, at: Token): FunctionSymbol {
  const known = p.unit.linked.get(name);
  if (known?.kind === 'function') return known;
  const unknown: FunctionType = {
    kind: 'function',
    result: p.target.int,
    parameters: [],
    hasPrototype: false,
    isVariadic: false,
  };
  const symbol = p.newFunction(name, libraryTypeOf(p, name, at) ?? unknown, at);
  applyLibraryFacts(symbol);
  if (!known) p.unit.linked.set(name, symbol);
  p.unit.implicit.add(symbol);
  return symbol;
}

export function declareImplicitly(p: Parser, name: Token): FunctionSymbol {
  const header = headerOf(name.text);
  const hint = header
    ? `; include <${header}>`
    : p.reporter.warns('implicit-function-declaration')
      ? similarFunction(p, name.text)
      : '';
  p.reporter.warning('implicit-function-declaration', name, `implicit declaration of function '${name.text}'${hint}`);
  const symbol = externalFunction(p, name.text, name);
  p.fileScope.entities.set(name.text, symbol);
  return symbol;
}

/** An old program may call thousands of functions like this, and each search takes time. */
const MAX_SUGGESTIONS = 20;

function similarFunction(p: Parser, name: string): string {
  if (p.unit.implicit.size > MAX_SUGGESTIONS) return '';
  const declared = [...p.unit.linked.values()].filter(
    (symbol) => symbol.kind === 'function' && !p.unit.implicit.has(symbol),
  );
  return suggestion(
    name,
    declared.map((symbol) => symbol.name),
  );
}

export function parseCall(p: Parser, callee: Expression): Expression {
  const given = parseArguments(p);
  if (callee.kind === 'function') return call(p, address(callee), given, callee.position, callee.function);
  return call(p, valueOf(p, callee), given, callee.position);
}

export function call(
  p: Parser,
  callee: Expression,
  given: readonly Expression[],
  position: Position,
  symbol?: FunctionSymbol,
): Expression {
  if (callee.kind === 'invalid') return callee;
  const functionType = callee.type.kind === 'pointer' ? callee.type.target : undefined;
  if (functionType?.kind !== 'function')
    return p.invalid(position, `a value of type ${quotedType(callee.type)} cannot be called`);
  const { parameters, hasPrototype, isVariadic, result } = functionType;
  const notes = symbol ? [{ position: symbol.position, message: `'${symbol.name}' is declared here` }] : [];
  const name = symbol ? `'${symbol.name}'` : 'the function';
  if (hasPrototype && (given.length < parameters.length || (given.length > parameters.length && !isVariadic))) {
    const counts = `expected ${isVariadic ? 'at least ' : ''}${parameters.length}, have ${given.length}`;
    return p.invalid(
      position,
      `too ${given.length < parameters.length ? 'few' : 'many'} arguments to ${name}: ${counts}`,
      ...notes,
    );
  }
  const incomplete = [result, ...parameters].find((type) => type.kind !== 'void' && !isComplete(type));
  if (incomplete)
    return p.invalid(position, `the call of ${name} needs the incomplete type ${quotedType(incomplete)}`, ...notes);
  if (symbol && functionType.isInterrupt && p.unevaluated === 0)
    return p.invalid(position, `${name} is an interrupt function, and cannot be called`, ...notes);
  const values = given.map((argument) => valueOf(p, argument));
  if (symbol?.format) checkFormat(p, symbol.format, values);
  if (symbol?.returnsTwice && p.function) p.function.callsReturnsTwice = true;
  const converted = values.map((value, i) =>
    i < parameters.length
      ? convertAsAssigned(p, value, parameters[i], 'passing an argument of type')
      : promoteArgument(p, value),
  );
  return { kind: 'call', type: unqualified(result), position, callee, functionType, arguments: converted };
}
