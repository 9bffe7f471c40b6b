import { suggestion } from '../../../base/suggest';
import { alignOf } from '../common/layout';
import { BINARY_PRECEDENCE } from '../common/operators';
import { quotedType } from '../common/type-names';
import {
  areCompatible,
  hasVariableSize,
  isComplete,
  isVariablyModified,
  pointerTo,
  qualified,
  unqualified,
  VOID,
} from '../common/type-rules';
import type { Type } from '../common/types';
import { readCharacter, readFloat, readInteger, typeOfInteger } from '../preprocessor/literals';
import type { Token } from '../preprocessor/token';
import type { Expression } from './ast';
import { parseBuiltin, registerVariable } from './builtins';
import { declareImplicitly, parseCall } from './calls';
import { bitFieldWidth, cast, conditionOf, integerValueOf, namesObject, valueOf } from './conversions';
import { parseTypeName } from './declarators';
import { parseCompoundLiteral } from './initializers';
import { useLabel } from './jumps';
import * as make from './nodes';
import {
  assignment,
  binaryOperation,
  conditional,
  increment,
  memberAccess,
  sizeOfType,
  subscript,
  unaryOperation,
} from './operators';
import type { Parser } from './parser';
import type { Entity } from './scope';
import { startsTypeName } from './specifiers';
import { parseStatementExpression } from './statements';
import { parseStringLiteral, stringLiteral } from './strings';
import { checkDiscarded, checkPrecedence, isComparison } from './warnings';

const ASSIGNMENT_OPERATORS = new Set('= *= /= %= += -= <<= >>= &= ^= |='.split(' '));
const UNARY_OPERATORS = new Set('& * + - ~ !'.split(' '));
const FUNCTION_NAMES = ['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__'];
const HEADERS_OF_NAMES: readonly [RegExp, string][] = [
  [/^(?:u?int(?:\d+|ptr|max)_t|U?INT\d+_M(?:AX|IN))$/, 'stdint.h'],
  [/^(?:bool|true|false)$/, 'stdbool.h'],
  [/^(?:NULL|size_t|ptrdiff_t)$/, 'stddef.h'],
  [/^(?:FILE|EOF|stdin|stdout|stderr)$/, 'stdio.h'],
];

/** An object is not read yet: see `valueOf`. */
export function parseExpression(p: Parser): Expression {
  const start = p.token;
  let result = parseAssignment(p);
  for (let length = 1; p.is(','); length++) {
    p.checkChain(length, 'operators');
    const operator = p.advance();
    const left = valueOf(p, result);
    checkDiscarded(p, left, start);
    const right = valueOf(p, parseAssignment(p));
    result = right.kind === 'invalid' ? right : make.comma(left, right, operator);
  }
  return result;
}

export function parseAssignment(p: Parser): Expression {
  const target = parseConditional(p);
  if (!ASSIGNMENT_OPERATORS.has(p.token.text)) return target;
  const operator = p.advance();
  p.enter();
  const value = parseAssignment(p);
  p.leave();
  return assignment(p, operator, target, value);
}

/** Undefined after an error. `what` starts its message. */
export function parseIntegerConstant(p: Parser, what: string): bigint | undefined {
  return integerValueOf(p, parseConditional(p), what);
}

const isAlways = (condition: Expression, truth: boolean) =>
  condition.kind === 'integer' && (condition.value !== 0n) === truth;

/** A chain of `a ? b : c ? d : e` is read in a loop, since generated code has long ones. */
export function parseConditional(p: Parser): Expression {
  let last = parseBinary(p, 1);
  if (!p.is('?')) return last;
  const arms: { at: Token; condition: Expression; value: Expression }[] = [];
  const { unevaluated } = p;
  while (p.is('?')) {
    p.checkChain(arms.length, 'conditional operators');
    const at = p.advance();
    const arm = p.is(':') ? reusedCondition(p, last) : parseArm(p, conditionOf(p, last));
    arms.push({ at, ...arm });
    p.expect(':');
    if (isAlways(arm.condition, true)) p.unevaluated++;
    last = parseBinary(p, 1);
  }
  p.unevaluated = unevaluated;
  return arms.reduceRight(
    (rest, { at, condition, value }) => conditional(p, at, condition, value, rest),
    valueOf(p, last),
  );
}

function parseArm(p: Parser, condition: Expression) {
  p.enter();
  const value = valueOf(
    p,
    p.withoutEvaluation(() => parseExpression(p), isAlways(condition, false)),
  );
  p.leave();
  return { condition, value };
}

/** GNU C's `a ?: b`. */
function reusedCondition(p: Parser, expression: Expression) {
  const value = valueOf(p, expression);
  if (value.kind === 'integer' || value.kind === 'float' || value.kind === 'invalid')
    return { condition: conditionOf(p, value), value };
  const saved = make.use(p.newTemporary(value.type, value.position), value.position);
  return { condition: conditionOf(p, make.assign(saved, value)), value: make.load(saved) };
}

function parseBinary(p: Parser, minPrecedence: number): Expression {
  let left = parseCast(p);
  for (let length = 1; ; length++) {
    const precedence = BINARY_PRECEDENCE.get(p.token.text) ?? 0;
    if (precedence < minPrecedence) return left;
    if (left.kind !== 'integer') p.checkChain(length, 'operators');
    const operator = p.advance();
    const isSkipped = precedence <= 2 && isAlways(left, operator.text === '||');
    if (isSkipped) p.unevaluated++;
    const right = parseBinary(p, precedence + 1);
    if (isSkipped) p.unevaluated--;
    checkPrecedence(p, operator, left, right);
    left = binaryOperation(p, operator, left, right);
  }
}

/** A type in parentheses, and what must be evaluated for its array lengths. */
function parseBracketedType(p: Parser): { type: Type; lengths: Expression[] } {
  const earlier = p.pendingLengths.length;
  p.expect('(');
  const type = parseTypeName(p);
  p.expect(')');
  return { type, lengths: p.pendingLengths.splice(earlier) };
}

const isAtBracketedType = (p: Parser) => p.is('(') && startsTypeName(p, p.peek());

function parseCast(p: Parser): Expression {
  p.enter();
  const result = isAtBracketedType(p) ? parseCastOrLiteral(p) : parseUnary(p);
  p.leave();
  return result;
}

function parseCastOrLiteral(p: Parser): Expression {
  const at = p.token;
  const { type, lengths } = parseBracketedType(p);
  if (!p.is('{')) return make.after(lengths, cast(p, parseCast(p), type, at));
  if (lengths.length > 0) p.refuse(at, 'a compound literal of a variably modified type');
  return parsePostfix(p, parseCompoundLiteral(p, type, at), false);
}

function parseUnary(p: Parser): Expression {
  const at = p.token;
  if (at.kind === 'punctuator') {
    if (UNARY_OPERATORS.has(at.text)) return unaryOperation(p, p.advance(), parseCast(p));
    if (at.text === '++' || at.text === '--') return increment(p, p.advance(), parseCast(p), false);
    if (p.accept('&&')) {
      const label = useLabel(p, p.expectIdentifier('a label'));
      return { kind: 'label-address', type: pointerTo(VOID), position: at, label };
    }
  } else if (at.kind === 'keyword') {
    if (p.accept('__extension__')) return parseExtension(p);
    if (at.text === 'sizeof' || at.text === '_Alignof') return parseSizeOrAlignment(p);
  }
  const isAddressed = p.previous.text === '&';
  return parsePostfix(p, parsePrimary(p), isAddressed);
}

function parseExtension(p: Parser): Expression {
  p.reporter.extensionDepth++;
  const operand = parseCast(p);
  p.reporter.extensionDepth--;
  return operand;
}

function parseSizeOrAlignment(p: Parser): Expression {
  const at = p.advance();
  const start = p.token;
  const named = isAtBracketedType(p) ? parseBracketedType(p) : undefined;
  const operand = p.withoutEvaluation(() => {
    if (!named) return parseCast(p);
    return p.is('{') ? parsePostfix(p, parseCompoundLiteral(p, named.type, start), false) : undefined;
  });
  const type = operand?.type ?? named!.type;
  if (operand?.kind === 'invalid') return operand;
  if (operand?.kind === 'member' && bitFieldWidth(operand) !== undefined)
    return p.invalid(at, `'${at.text}' of a bit-field`);
  if (at.text === '_Alignof' && operand?.kind === 'function')
    return make.integer(operand.function.alignment ?? 1, p.target.size, at);
  const size = sizeOfType(p, at, type);
  const variable = operand?.kind === 'variable' ? operand.variable : undefined;
  if (at.text === '_Alignof') return make.integer(variable?.alignment ?? alignOf(type, p.target), p.target.size, at);
  if (variable && p.unit.arrayParameters.has(variable))
    p.reporter.warning(
      'sizeof-array-argument',
      at,
      `'sizeof' of the array parameter '${variable.name}' is the size of a pointer`,
    );
  if (!hasVariableSize(type)) return size;
  return make.after(operand ? [valueOf(p, operand)] : named!.lengths, size);
}

function parsePostfix(p: Parser, primary: Expression, isAddressed: boolean): Expression {
  let result = primary;
  for (let length = 1; p.token.kind === 'punctuator'; length++) {
    const at = p.token;
    p.checkChain(length, 'operators');
    if (at.text === '(') result = parseCall(p, result);
    else if (p.accept('[')) {
      const index = parseExpression(p);
      p.expect(']');
      result = subscript(p, at, result, index, isAddressed);
    } else if (at.text === '.' || at.text === '->')
      result = memberAccess(p, p.advance(), result, p.expectIdentifier('the name of a member'));
    else if (at.text === '++' || at.text === '--') result = increment(p, p.advance(), result, true);
    else break;
  }
  return result;
}

function parsePrimary(p: Parser): Expression {
  const at = p.token;
  switch (at.kind) {
    case 'identifier':
      return parseName(p);
    case 'number':
      return numberOf(p, p.advance());
    case 'string':
      return parseStringLiteral(p);
    case 'character': {
      const { value, type } = readCharacter(p.advance(), p.target, p.reporter);
      return make.integer(value, type, at);
    }
    default:
      if (p.is('_Generic')) return parseGeneric(p);
      if (!p.accept('(')) p.expected('an expression');
  }
  const inner = p.is('{') ? parseStatementExpression(p) : parseExpression(p);
  p.expect(')');
  if (isComparison(inner) || inner.kind === 'assign') p.parenthesized.add(inner);
  return inner;
}

function numberOf(p: Parser, token: Token): Expression {
  const literal = readInteger(token, p.reporter);
  if (literal) {
    const type = typeOfInteger(literal, p.target);
    if (literal.isDecimal && !literal.isUnsigned && !type.isSigned)
      p.reporter.extension(token, "a decimal constant without 'U' that no signed type holds");
    return { kind: 'integer', type, position: token, value: literal.value };
  }
  const float = readFloat(token, p.target, p.reporter);
  if (float) return { kind: 'float', type: float.type, position: token, value: float.value };
  if (/^[\d.]+(?:e[+-]?\d+)?[flu]*[ij][flu]*$/i.test(token.text)) return p.refuse(token, 'an imaginary constant');
  const hint = /^[\da-f]+h$/i.test(token.text) ? `; did you mean 0x${token.text.slice(0, -1)}?` : '';
  return p.invalid(token, `'${token.text}' is not a valid number${hint}`);
}

function parseName(p: Parser): Expression {
  const name = p.advance();
  const entity = p.scope.lookUp(name.text);
  const special = !entity || name.text.startsWith('__builtin_') ? parseBuiltin(p, name) : undefined;
  if (special) return special;
  if (entity) return useEntity(p, entity, name);
  if (FUNCTION_NAMES.includes(name.text)) {
    const units = [...new TextEncoder().encode(p.function?.symbol.name ?? '')];
    const literal = stringLiteral(p, units, p.target.char, name);
    return { ...literal, type: qualified(literal.type, { isConst: true }) };
  }
  if (p.is('(') && !p.fileScope.outer) return useEntity(p, declareImplicitly(p, name), name);
  return registerVariable(p, name) ?? undeclared(p, name);
}

/** Ends a message about a name that is not declared. */
export function hintFor(name: string, known: Iterable<string>): string {
  const header = HEADERS_OF_NAMES.find(([pattern]) => pattern.test(name))?.[1];
  return header ? `; it is in <${header}>` : suggestion(name, known);
}

function undeclared(p: Parser, name: Token): Expression {
  const key = `${p.function?.symbol.name} ${name.text}`;
  if (p.unit.undeclared.has(key)) return p.invalid(name);
  p.unit.undeclared.add(key);
  return p.invalid(name, `'${name.text}' is not declared${hintFor(name.text, p.scope.allNames())}`);
}

function useEntity(p: Parser, entity: Entity, at: Token): Expression {
  p.hooks.onName?.(at, entity);
  if (entity.kind === 'typedef') return p.fail(at, `expected an expression, but '${at.text}' is a type`);
  if (entity.kind === 'constant') return { kind: 'integer', type: entity.type, position: at, value: entity.value };
  const deprecation = p.unit.deprecated.get(entity);
  if (deprecation !== undefined)
    p.reporter.warning('deprecated-declarations', at, `'${at.text}' is deprecated${deprecation}`);
  entity.isReferenced = true;
  if (entity.linkage === 'internal') p.noteStaticUse(at, 'the use of a static name in an inline definition');
  if (entity.kind === 'function') return { kind: 'function', type: entity.type, position: at, function: entity };
  if (entity.address !== undefined)
    return make.dereference(make.integer(entity.address, pointerTo(entity.type), at), entity.type);
  const variable = make.use(entity, at);
  return entity.isVariableArray && entity.type.kind === 'pointer'
    ? make.dereference(make.load(variable), entity.type.target)
    : variable;
}

/** The type that an expression's value has, with no read of an incomplete type and no trace left in the symbols. */
export function decayedType(expression: Expression): Type {
  const { type } = expression;
  if (type.kind === 'array') return pointerTo(type.element);
  return type.kind === 'function' ? pointerTo(type) : namesObject(expression) ? unqualified(type) : type;
}

function parseGeneric(p: Parser): Expression {
  const at = p.advance();
  p.expect('(');
  const control = p.withoutEvaluation(() => parseAssignment(p));
  const wanted = decayedType(control);
  const types: Type[] = [];
  let chosen: Expression | undefined;
  let fallback: Expression | undefined;
  p.expect(',');
  do {
    const start = p.token;
    const type = p.accept('default') ? undefined : parseTypeName(p);
    if (type && (!isComplete(type) || isVariablyModified(type)))
      p.reporter.error(start, `${quotedType(type)} cannot be a choice of '_Generic'`);
    if (type ? types.some((other) => areCompatible(type, other, p.target)) : fallback)
      p.reporter.error(start, `'_Generic' has two choices for ${type ? quotedType(type) : "'default'"}`);
    p.expect(':');
    const matches = type !== undefined && areCompatible(type, wanted, p.target);
    const value = p.withoutEvaluation(() => parseAssignment(p), !matches);
    if (type) types.push(type);
    else fallback = value;
    if (matches) chosen = value;
  } while (p.accept(','));
  p.expect(')');
  if (control.kind === 'invalid') return control;
  return chosen ?? fallback ?? p.invalid(at, `'_Generic' has no choice for ${quotedType(wanted)}`);
}
