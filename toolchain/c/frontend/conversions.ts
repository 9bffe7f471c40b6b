import { maxOf, minOf } from '../common/numbers';
import type { Position } from '../common/position';
import { quotedType } from '../common/type-names';
import {
  areCompatible,
  areCompatibleUnqualified,
  haveSameConvention,
  isArithmetic,
  isBool,
  isComplete,
  isScalar,
  pointerTo,
  promoted,
  promotedArgument,
  qualifiersOf,
  unqualified,
} from '../common/type-rules';
import type { IntegerType, PointerType, Type } from '../common/types';
import type { Expression, Lvalue } from './ast';
import { address, comparison, convert, discard, integer, load, wholeOf, zeroOf } from './nodes';
import type { Parser } from './parser';

const QUALIFIERS = [
  ['isVolatile', 'volatile'],
  ['isConst', 'const'],
  ['isRestrict', 'restrict'],
] as const;

/** A member of a struct that is only a value has this form too, but is no lvalue. */
export function namesObject(expression: Expression): expression is Lvalue {
  const { kind } = expression;
  return (
    kind === 'variable' ||
    kind === 'member' ||
    kind === 'dereference' ||
    kind === 'register' ||
    kind === 'compound-literal'
  );
}

export const isLvalue = (expression: Expression): expression is Lvalue => namesObject(wholeOf(expression));

/** Reads an object, and turns an array or a function into a pointer. */
export function valueOf(p: Parser, expression: Expression): Expression {
  const { type, position } = expression;
  if (expression.kind === 'function') {
    p.unit.escaping.add(expression.function);
    return address(expression);
  }
  let value: Expression = expression;
  if (namesObject(expression)) {
    if (type.kind === 'array') return address(expression, pointerTo(type.element));
    if (expression.kind === 'dereference' && type.kind === 'function') return expression.pointer;
    if (expression.kind === 'dereference' && type.kind === 'void') return discard(expression.pointer);
    if (!isComplete(type)) return p.invalid(position, `the type ${quotedType(type)} is incomplete`);
    value = load(expression);
  }
  return type.kind === 'pointer' && type.size !== 4 ? convert(value, pointerTo(type.target)) : value;
}

export function bitFieldWidth(expression: Expression): number | undefined {
  switch (expression.kind) {
    case 'member':
      return expression.member.bitField?.width;
    case 'load':
      return bitFieldWidth(expression.object);
    case 'assign':
    case 'modify':
      return bitFieldWidth(expression.target);
    case 'comma':
      return bitFieldWidth(expression.right);
    default:
      return undefined;
  }
}

/** A bit-field is promoted by its width, whatever its declared type. As in GCC, one that is wider than `int` keeps that width. */
export function promotedTypeOf(p: Parser, expression: Expression): Type {
  const { type } = expression;
  if (type.kind !== 'integer') return type;
  const width = bitFieldWidth(expression) ?? type.bits ?? Infinity;
  const { int, unsignedInt } = p.target;
  if (width > 8 * int.size)
    return width < 8 * type.size ? { ...promoted(type, p.target), bits: width } : promoted(type, p.target);
  return width < 8 * int.size || type.isSigned ? int : unsignedInt;
}

export const promote = (p: Parser, value: Expression) => convert(value, promotedTypeOf(p, value));

export function promoteArgument(p: Parser, value: Expression): Expression {
  if (value.type.kind === 'void') return p.invalid(value.position, "an argument cannot have the type 'void'");
  return convert(value, promotedArgument(promotedTypeOf(p, value), p.target));
}

export function isNullConstant(expression: Expression): boolean {
  if (expression.kind !== 'integer' || expression.value !== 0n) return false;
  const { type } = expression;
  return type.kind !== 'pointer' || (type.target.kind === 'void' && !type.target.isConst && !type.target.isVolatile);
}

/** An integer or a pointer that is not zero when the expression is true. */
export function conditionOf(p: Parser, expression: Expression): Expression {
  const value = valueOf(p, expression);
  const { type, position } = value;
  if (!isScalar(type)) return p.invalid(position, `a number or a pointer is needed here, not ${quotedType(type)}`);
  return type.kind === 'float' ? comparison('!=', value, zeroOf(type, position), position, p.target) : value;
}

/** The value of an integer constant expression; undefined after an error. */
export function integerValueOf(p: Parser, expression: Expression, what: string): bigint | undefined {
  if (expression.kind === 'integer' && expression.type.kind === 'integer') return expression.value;
  if (expression.kind !== 'invalid') p.reporter.error(expression.position, `${what} is not an integer constant`);
  return undefined;
}

/** Words for a message, such as "assigning to". The type that is wanted follows them. */
export type Action = 'assigning to' | 'initializing' | 'returning' | 'passing an argument of type';

function describe(action: Action, from: Type, to: Type): string {
  const [source, target] = [quotedType(from), quotedType(to)];
  if (action === 'returning') return `returning ${source} from a function with result type ${target}`;
  if (action === 'passing an argument of type') return `passing ${source} to a parameter of type ${target}`;
  return `${action} ${target} from ${source}`;
}

const differInSignOnly = (a: Type, b: Type) =>
  a.kind === 'integer' &&
  b.kind === 'integer' &&
  a.name.replace(/(?:un)?signed /, '') === b.name.replace(/(?:un)?signed /, '');

/**
 * Whether they differ only in nested qualifiers, or as `int` and `long` do where both have 32 bits. Code that is valid on
 * another target meets the second here, since each compiler has its own choice for `int32_t` and `size_t`.
 */
function areAlike(p: Parser, a: Type, b: Type): boolean {
  if (a.kind === 'pointer' && b.kind === 'pointer') return a.size === b.size && areAlike(p, a.target, b.target);
  return (
    (a.kind === 'integer' && b.kind === 'integer' && a.size === b.size) || areCompatibleUnqualified(a, b, p.target)
  );
}

/** For the targets of two pointers that meet without a cast. */
export function checkVoidAndFunction(p: Parser, a: Type, b: Type, position: Position): void {
  if ((a.kind === 'void' && b.kind === 'function') || (a.kind === 'function' && b.kind === 'void'))
    p.reporter.extension(position, "mixing 'void *' with a pointer to a function");
}

function checkPointers(p: Parser, from: PointerType, to: PointerType, action: Action, position: Position): void {
  const [source, target] = [from.target, to.target];
  if (source === target) return;
  const what = () => describe(action, from, to);
  if (source.kind === 'function' && target.kind === 'function' && !haveSameConvention(source, target))
    return p.reporter.error(position, `the calling conventions differ in ${what()}`);
  const hasVoid = source.kind === 'void' || target.kind === 'void';
  if (!hasVoid && !areCompatibleUnqualified(source, target, p.target) && !differInSignOnly(source, target)) {
    const code =
      source.kind === 'function' && target.kind === 'function'
        ? 'incompatible-function-pointer-types'
        : 'incompatible-pointer-types';
    const message = `incompatible pointer types ${what()}`;
    return areAlike(p, source, target)
      ? p.reporter.warning(code, position, message)
      : p.reporter.violation(code, position, message);
  }
  checkVoidAndFunction(p, source, target, position);
  const [had, has] = [qualifiersOf(source), qualifiersOf(target)];
  const lost = QUALIFIERS.find(([flag]) => had[flag] && !has[flag])?.[1];
  if (lost) p.reporter.warning('discarded-qualifiers', position, `${what()} discards the '${lost}' qualifier`);
  // Sources for cc900 mix `char` and `unsigned char` text throughout.
  else if (!hasVoid && p.target.abi !== 'cc900' && !areCompatibleUnqualified(source, target, p.target))
    p.reporter.warning('pointer-sign', position, `the pointers' targets differ in sign in ${what()}`);
}

/** A constant may fill the bits as a signed or as an unsigned number, so that `~0x80` suits a byte. */
function checkConstant(p: Parser, value: Expression, to: IntegerType, width = 8 * to.size): void {
  if (p.unevaluated > 0 || isBool(to)) return;
  if (value.kind === 'float' && !(Math.trunc(value.value) >= minOf(to) && Math.trunc(value.value) <= maxOf(to)))
    p.reporter.warning(
      'constant-conversion',
      value.position,
      `${value.value} is out of the range of ${quotedType(to)}`,
    );
  if (value.kind !== 'integer' || value.type.kind !== 'integer') return;
  const signed = BigInt.asIntN(8 * value.type.size, value.value);
  const limit = 1n << BigInt(width);
  if (value.value < limit ? value.value >= -(to.isSigned ? limit >> 1n : limit) : signed < 0n && signed >= -limit)
    return;
  const result = to.isSigned ? BigInt.asIntN(width, value.value) : BigInt.asUintN(width, value.value);
  const where = width === 8 * to.size ? quotedType(to) : `a bit-field of width ${width}`;
  p.reporter.warning(
    'constant-conversion',
    value.position,
    `conversion to ${where} changes the value from ${value.value} to ${result}`,
  );
}

/** Converts as an assignment does. `width` is that of a bit-field. */
export function convertAsAssigned(
  p: Parser,
  expression: Expression,
  wanted: Type,
  action: Action,
  width?: number,
): Expression {
  const value = valueOf(p, expression);
  const { type: from, position } = value;
  const to = unqualified(wanted);
  if (value.kind === 'invalid') return convert(value, to);
  if (isArithmetic(from) && isArithmetic(to)) {
    if (to.kind === 'integer') checkConstant(p, value, to, width);
  } else if (from.kind === 'pointer' && to.kind === 'pointer') {
    if (!isNullConstant(value)) checkPointers(p, from, to, action, position);
  } else if (from.kind === 'integer' && to.kind === 'pointer') {
    if (!isNullConstant(value))
      p.reporter.violation(
        'int-conversion',
        position,
        `an integer becomes a pointer without a cast in ${describe(action, from, to)}`,
      );
  } else if (from.kind === 'pointer' && to.kind === 'integer') {
    if (!isBool(to))
      p.reporter.violation(
        'int-conversion',
        position,
        `a pointer becomes an integer without a cast in ${describe(action, from, to)}`,
      );
  } else if (to.kind !== 'record' || !areCompatible(unqualified(from), to, p.target))
    return convert(p.invalid(position, `incompatible types ${describe(action, from, to)}`), to);
  return convert(value, to);
}

export function cast(p: Parser, expression: Expression, wanted: Type, position: Position): Expression {
  const value = valueOf(p, expression);
  const from = value.type;
  const to = unqualified(wanted);
  if (value.kind === 'invalid') return value;
  if (to.kind === 'record') p.reporter.extension(position, 'a cast to a struct or a union');
  if (to.kind === 'record' && areCompatible(unqualified(from), to, p.target)) return value;
  if (to.kind === 'record' && to.record.keyword === 'union') {
    if (to.record.members.some((member) => areCompatibleUnqualified(member.type, from, p.target))) {
      const initializer = { clears: true, stores: [{ offset: 0, value }] };
      return load({
        kind: 'compound-literal',
        type: to,
        position,
        variable: p.newTemporary(to, position),
        initializer,
      });
    }
  }
  const mixesFloatAndPointer = from.kind !== to.kind && from.kind !== 'integer' && to.kind !== 'integer';
  if (to.kind !== 'void' && (!isScalar(from) || !isScalar(to) || !isComplete(to) || mixesFloatAndPointer))
    return p.invalid(position, `cannot cast ${quotedType(from)} to ${quotedType(to)}`);
  if (from.kind === 'pointer' && to.kind === 'integer' && to.size < 4 && !isBool(to) && value.kind !== 'integer')
    p.reporter.warning('pointer-to-int-cast', position, `the cast to ${quotedType(to)} loses a part of the address`);
  if (value.kind === 'integer' && to.kind === 'integer' && !isBool(to)) return integer(value.value, to, position);
  const result = convert(value, to, position);
  // The node stays even so: it carries the type's name, and ends a bit-field's own promotion.
  return result === value && to.kind !== 'void' ? { kind: 'convert', type: to, position, operand: value } : result;
}
