// The types and conversions of the operators.
import { isCompareOperator } from '../../../base/comparison';
import { suggestion } from '../../../base/suggest';
import { sizeOf } from '../common/layout';
import { fits } from '../common/numbers';
import { integerOperation } from '../common/operators';
import type { Position } from '../common/position';
import { quotedType } from '../common/type-names';
import {
  areCompatibleUnqualified,
  commonType,
  compositeType,
  hasConstMember,
  isArithmetic,
  isComplete,
  isScalar,
  membersByName,
  pointerTo,
  qualified,
  qualifiersOf,
  unqualified,
  VOID,
} from '../common/type-rules';
import type { PointerType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import type { BinaryOperator, CompareOperator, Expression, Lvalue } from './ast';
import {
  bitFieldWidth,
  checkVoidAndFunction,
  conditionOf,
  convertAsAssigned,
  isLvalue,
  isNullConstant,
  promote,
  promotedTypeOf,
  valueOf,
} from './conversions';
import * as make from './nodes';
import type { Parser } from './parser';
import { checkComparisonRange, checkIndex } from './warnings';

const isInvalid = (...operands: Expression[]) => operands.some(({ kind }) => kind === 'invalid');

function badOperands(p: Parser, operator: Token, ...operands: Expression[]): Expression {
  if (isInvalid(...operands)) return p.invalid(operator);
  const types = operands.map(({ type }) => quotedType(type)).join(' and ');
  return p.invalid(operator, `invalid operand${operands.length > 1 ? 's' : ''} to '${operator.text}': ${types}`);
}

/** Undefined unless both are numbers. */
function commonTypeOf(p: Parser, left: Expression, right: Expression): Type | undefined {
  const a = promotedTypeOf(p, left);
  const b = promotedTypeOf(p, right);
  return isArithmetic(a) && isArithmetic(b) ? commonType(a, b, p.target) : undefined;
}

const isShift = (operator: BinaryOperator) => operator === '<<' || operator === '>>';

/** The type in which the operator works on these numbers, and the right operand converted for it. */
function arithmetic(p: Parser, operator: BinaryOperator, left: Expression, right: Expression, at: Position) {
  const common = commonTypeOf(p, left, right);
  if (!common || (common.kind === 'float' && !'+-*/'.includes(operator))) return undefined;
  const type = isShift(operator) ? promotedTypeOf(p, left) : common;
  if (right.kind === 'integer' && type.kind === 'integer' && p.unevaluated === 0) {
    if (right.value === 0n && (operator === '/' || operator === '%'))
      p.reporter.warning('division-by-zero', at, 'division by zero');
    if (isShift(operator) && (right.value < 0n || right.value >= 8 * type.size)) {
      const message = `the shift count ${right.value} is out of range for ${quotedType(type)}, which has ${8 * type.size} bits`;
      p.reporter.warning('shift-count-overflow', at, message);
    }
  }
  return { type, operand: make.convert(right, isShift(operator) ? p.target.int : type) };
}

function checkOverflow(p: Parser, operator: BinaryOperator, left: Expression, right: Expression, at: Position): void {
  const { type } = left;
  if (
    left.kind !== 'integer' ||
    right.kind !== 'integer' ||
    type.kind !== 'integer' ||
    !type.isSigned ||
    p.unevaluated > 0
  )
    return;
  if (isShift(operator) && (right.value < 0n || right.value >= 8 * type.size)) return;
  const exact = integerOperation(operator, left.value, right.value) ?? 0n;
  // Shifting a 1 into the sign bit is everywhere in firmware.
  if (fits(exact, type) || (operator === '<<' && fits(exact >> 1n, type) && exact > 0n)) return;
  const { value } = make.integer(exact, type, at);
  p.reporter.warning(
    'integer-overflow',
    at,
    `overflow in a constant of type ${quotedType(type)}: ${exact} becomes ${value}`,
  );
}

function elementSize(p: Parser, { target }: PointerType, at: Position): Expression {
  if (target.kind === 'void' || target.kind === 'function')
    p.reporter.extension(at, "arithmetic on a pointer to 'void' or to a function");
  else if (!isComplete(target))
    return p.invalid(at, `arithmetic on a pointer to the incomplete type ${quotedType(target)}`);
  return make.sizeExpression(target, p.target.ptrdiff, at);
}

function byteOffset(
  p: Parser,
  pointer: PointerType,
  operator: BinaryOperator,
  index: Expression,
  at: Position,
): Expression {
  const size = elementSize(p, pointer, at);
  const count = make.convert(index, p.target.ptrdiff);
  const bytes = size.kind === 'integer' && size.value === 1n ? count : make.binary('*', count, size, at);
  return operator === '-' ? negation('-', bytes, at) : bytes;
}

function negation(operator: '-' | '~', operand: Expression, position: Position): Expression {
  const { type } = operand;
  if (operand.kind === 'float') return { kind: 'float', type, position, value: -operand.value };
  if (operand.kind === 'integer' && type.kind === 'integer')
    return make.integer(operator === '-' ? -operand.value : ~operand.value, type, position);
  return { kind: 'unary', type, position, operator, operand };
}

function pointerDifference(p: Parser, type: PointerType, left: Expression, right: Expression, at: Token): Expression {
  if (right.type.kind !== 'pointer' || !areCompatibleUnqualified(type.target, right.type.target, p.target))
    return badOperands(p, at, left, right);
  const { ptrdiff } = p.target;
  const size = elementSize(p, type, at);
  const bytes = make.binary('-', make.convert(left, ptrdiff), make.convert(right, ptrdiff), at);
  if (size.kind === 'integer' && size.value <= 1n) return bytes;
  const quotient = make.binary('/', bytes, size, at);
  return quotient.kind === 'binary' ? { ...quotient, isExact: true } : quotient;
}

function comparison(p: Parser, operator: CompareOperator, left: Expression, right: Expression, at: Token): Expression {
  const common = commonTypeOf(p, left, right);
  if (common) {
    checkComparisonRange(p, operator, left, right, at);
    return make.comparison(operator, make.convert(left, common), make.convert(right, common), at, p.target);
  }
  const [pointer, other] = left.type.kind === 'pointer' ? [left, right] : [right, left];
  const { type } = pointer;
  if (type.kind !== 'pointer' || (other.type.kind !== 'pointer' && other.type.kind !== 'integer'))
    return badOperands(p, at, left, right);
  const types = () => `${quotedType(left.type)} and ${quotedType(right.type)}`;
  const isOrdered = operator !== '==' && operator !== '!=';
  if (other.type.kind === 'integer') {
    if (!isNullConstant(other))
      p.reporter.warning('int-conversion', at, `comparison between a pointer and an integer: ${types()}`);
    else if (isOrdered) p.reporter.extension(at, 'an ordered comparison of a pointer with 0');
  } else if (areCompatibleUnqualified(type.target, other.type.target, p.target)) {
    if (isOrdered && type.target.kind === 'function')
      p.reporter.extension(at, 'an ordered comparison of pointers to functions');
  } else if (isOrdered || (type.target.kind !== 'void' && other.type.target.kind !== 'void'))
    p.reporter.warning('incompatible-pointer-types', at, `comparison of distinct pointer types: ${types()}`);
  else if (!isNullConstant(left) && !isNullConstant(right)) checkVoidAndFunction(p, type.target, other.type.target, at);
  const [a, b] = [left, right].map((side) => (side.type.kind === 'pointer' ? side : make.convert(side, type)));
  return make.comparison(operator, a, b, at, p.target);
}

function logical(
  p: Parser,
  operator: '&&' | '||',
  left: Expression,
  right: Expression,
  position: Position,
): Expression {
  const { int } = p.target;
  if (left.kind === 'integer') {
    if ((left.value === 0n) === (operator === '&&')) return make.integer(Number(operator === '||'), int, position);
    if (right.kind === 'integer') return make.integer(Number(right.value !== 0n), int, position);
  }
  return { kind: 'logical', type: int, position, operator, left, right };
}

export function binaryOperation(
  p: Parser,
  at: Token,
  first: Expression,
  second: Expression,
  text = at.text,
): Expression {
  if (isInvalid(first, second)) return p.invalid(at);
  if (text === '&&' || text === '||') return logical(p, text, conditionOf(p, first), conditionOf(p, second), at);
  const left = valueOf(p, first);
  const right = valueOf(p, second);
  if (isCompareOperator(text)) return comparison(p, text, left, right, at);
  const operator = text as BinaryOperator;
  const operation = arithmetic(p, operator, left, right, at);
  if (operation) {
    const converted = make.convert(left, operation.type);
    checkOverflow(p, operator, converted, operation.operand, at);
    return make.binary(operator, converted, operation.operand, at);
  }
  const [pointer, index] = operator === '+' && right.type.kind === 'pointer' ? [right, left] : [left, right];
  if (pointer.type.kind === 'pointer' && (operator === '+' || operator === '-')) {
    if (index.type.kind === 'integer')
      return make.pointerAdd(pointer, byteOffset(p, pointer.type, operator, index, at), at);
    if (operator === '-') return pointerDifference(p, pointer.type, left, right, at);
  }
  return badOperands(p, at, left, right);
}

export function unaryOperation(p: Parser, at: Token, expression: Expression): Expression {
  if (expression.kind === 'invalid') return expression;
  if (at.text === '&') return addressOf(p, at, expression);
  const value = valueOf(p, expression);
  const { type } = value;
  if (at.text === '*') {
    if (type.kind === 'pointer') return make.dereference(value, type.target, at);
    return p.invalid(at, `'*' needs a pointer, not ${quotedType(type)}`);
  }
  if (at.text === '!' && isScalar(type)) {
    const operand = promote(p, value);
    return make.comparison('==', operand, make.zeroOf(operand.type, at), at, p.target);
  }
  if (!isArithmetic(type) || (at.text === '~' && type.kind === 'float')) return badOperands(p, at, value);
  return at.text === '+' ? promote(p, value) : negation(at.text as '-' | '~', promote(p, value), at);
}

function addressOf(p: Parser, at: Token, object: Expression): Expression {
  if (object.kind === 'function') return valueOf(p, object);
  if (!isLvalue(object)) return p.invalid(at, `cannot take the address of a value of type ${quotedType(object.type)}`);
  if (bitFieldWidth(object) !== undefined) return p.invalid(at, 'cannot take the address of a bit-field');
  const whole = make.wholeOf(object);
  if (object.kind === 'variable' && object.type.kind === 'void')
    p.reporter.extension(at, "the address of a 'void' variable");
  if (whole.kind === 'register' || (whole.kind === 'variable' && whole.variable.isRegister))
    return p.invalid(at, 'cannot take the address of a register variable');
  return make.address(object, pointerTo(object.type), at);
}

export function subscript(
  p: Parser,
  at: Token,
  array: Expression,
  index: Expression,
  isAddressed: boolean,
): Expression {
  if (isInvalid(array, index)) return p.invalid(at);
  const [base, count] = array.type.kind === 'integer' ? [index, array] : [array, index];
  if (base.type.kind !== 'array' && base.type.kind !== 'pointer')
    return p.invalid(at, `the subscripted value is of type ${quotedType(array.type)}, not an array or a pointer`);
  if (count.type.kind !== 'integer') return p.invalid(count.position, 'the array subscript is not an integer');
  checkIndex(p, base, count, isAddressed);
  const pointer = binaryOperation(p, at, base, count, '+');
  if (pointer.type.kind !== 'pointer') return p.invalid(at);
  if (pointer.type.target.kind === 'function') return p.invalid(at, 'a pointer to a function cannot be subscripted');
  return make.dereference(pointer, pointer.type.target, array.position);
}

export function memberAccess(p: Parser, operator: Token, operand: Expression, name: Token): Expression {
  if (operand.kind === 'invalid') return operand;
  let object: Expression = operand;
  if (operator.text === '->') {
    const pointer = valueOf(p, operand);
    const hint = operand.type.kind === 'record' ? "; did you mean '.'?" : '';
    if (pointer.type.kind !== 'pointer')
      return p.invalid(operator, `'->' needs a pointer, not ${quotedType(operand.type)}${hint}`);
    object = make.dereference(pointer, pointer.type.target);
  }
  const { type } = object;
  if (type.kind !== 'record') {
    const hint = type.kind === 'pointer' && operator.text === '.' ? "; did you mean '->'?" : '';
    return (
      p.hooks.member?.(object, name.text) ??
      p.invalid(operator, `${quotedType(type)} is not a struct or a union${hint}`)
    );
  }
  if (!type.record.isComplete) return p.invalid(operator, `the type ${quotedType(type)} is incomplete`);
  const members = membersByName(type.record);
  const path = members.get(name.text);
  if (!path)
    return p.invalid(
      name,
      `no member named '${name.text}' in ${quotedType(unqualified(type))}${suggestion(name.text, members.keys())}`,
    );
  for (const member of path)
    object = { kind: 'member', type: qualified(member.type, object.type), position: name, object, member };
  return object;
}

function isModifiable(p: Parser, at: Token, target: Expression): target is Lvalue {
  const { type } = target;
  if (target.kind === 'invalid') return false;
  const name =
    target.kind === 'variable' ? target.variable.name : target.kind === 'member' ? target.member.name : undefined;
  if (!isLvalue(target) || type.kind === 'function')
    p.reporter.error(at, `the operand of '${at.text}' is not assignable`);
  else if (type.kind === 'array' || !isComplete(type))
    p.reporter.error(at, `cannot assign to an object of type ${quotedType(type)}`);
  else if (hasConstMember(type)) {
    const why = type.isConst ? 'is read-only' : 'has a read-only member';
    p.reporter.error(at, `cannot assign to ${name ? `'${name}'` : 'the object'}: its type ${quotedType(type)} ${why}`);
  } else return true;
  return false;
}

/** `=` and `op=`. */
export function assignment(p: Parser, at: Token, target: Expression, value: Expression): Expression {
  if (at.text !== '=')
    return modification(p, at, at.text.slice(0, -1) as BinaryOperator, target, valueOf(p, value), false);
  if (!isModifiable(p, at, target)) return p.invalid(at);
  return make.assign(target, convertAsAssigned(p, value, target.type, 'assigning to', bitFieldWidth(target)), at);
}

export function increment(p: Parser, at: Token, target: Expression, isPostfix: boolean): Expression {
  return modification(p, at, at.text === '++' ? '+' : '-', target, make.integer(1n, p.target.int, at), isPostfix);
}

function modification(
  p: Parser,
  at: Token,
  operator: BinaryOperator,
  target: Expression,
  value: Expression,
  isPostfix: boolean,
): Expression {
  if (!isModifiable(p, at, target) || value.kind === 'invalid') return p.invalid(at);
  const type = unqualified(target.type);
  const node = { kind: 'modify', type, position: at, target, isPostfix } as const;
  const operation = arithmetic(p, operator, target, value, at);
  if (operation) return { ...node, operator, operand: operation.operand, operationType: operation.type };
  if (type.kind !== 'pointer' || value.type.kind !== 'integer' || (operator !== '+' && operator !== '-'))
    return at.text.endsWith('=') ? badOperands(p, at, target, value) : badOperands(p, at, target);
  return {
    ...node,
    operator: '+',
    operand: byteOffset(p, type, operator, value, at),
    operationType: pointerTo(type.target),
  };
}

function conditionalType(p: Parser, at: Token, a: Expression, b: Expression): Type | undefined {
  const types = () => `${quotedType(a.type)} and ${quotedType(b.type)}`;
  if ((a.type.kind === 'void') !== (b.type.kind === 'void'))
    p.reporter.extension(at, "a '?:' with only one 'void' operand");
  if (a.type.kind === 'void' || b.type.kind === 'void') return VOID;
  if (a.type.kind === 'record') return areCompatibleUnqualified(a.type, b.type, p.target) ? a.type : undefined;
  const [{ type }, other] =
    a.type.kind === 'pointer' && !(isNullConstant(a) && b.type.kind === 'pointer') ? [a, b] : [b, a];
  if (type.kind !== 'pointer') return commonTypeOf(p, a, b);
  if (isNullConstant(other)) return type;
  if (other.type.kind === 'integer') {
    p.reporter.warning('int-conversion', at, `the operands of '?:' are a pointer and an integer: ${types()}`);
    return type;
  }
  if (other.type.kind !== 'pointer') return undefined;
  const [first, second] = [type.target, other.type.target];
  const match = areCompatibleUnqualified(first, second, p.target);
  if (!match && first.kind !== 'void' && second.kind !== 'void')
    p.reporter.warning('incompatible-pointer-types', at, `the operands of '?:' are distinct pointer types: ${types()}`);
  checkVoidAndFunction(p, first, second, at);
  const target = match ? compositeType(unqualified(first), unqualified(second)) : VOID;
  return pointerTo(qualified(qualified(target, qualifiersOf(first)), qualifiersOf(second)));
}

/** The operands are values. */
export function conditional(p: Parser, at: Token, condition: Expression, a: Expression, b: Expression): Expression {
  if (isInvalid(condition, a, b)) return p.invalid(at);
  const type = conditionalType(p, at, a, b);
  if (!type) return p.invalid(at, `incompatible operands to '?:': ${quotedType(a.type)} and ${quotedType(b.type)}`);
  const [whenTrue, whenFalse] = [make.convert(a, type), make.convert(b, type)];
  if (condition.kind === 'integer') return condition.value !== 0n ? whenTrue : whenFalse;
  return { kind: 'conditional', type, position: at, condition, whenTrue, whenFalse };
}

export function sizeOfType(p: Parser, at: Token, type: Type): Expression {
  if (type.kind === 'void' || type.kind === 'function')
    p.reporter.extension(at, `'${at.text}' of 'void' or of a function`);
  else if (!isComplete(type)) return p.invalid(at, `'${at.text}' of the incomplete type ${quotedType(type)}`);
  const { size, unsignedLong } = p.target;
  // With a 16-bit `size_t`, a large array still has its true size.
  return make.sizeExpression(type, fits(BigInt(sizeOf(type)), size) ? size : unsignedLong, at);
}
