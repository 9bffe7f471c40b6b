// Makes expressions from operands that have been checked, and folds the constant ones.
import { compare } from '../../../base/comparison';
import { sizeOf, type Target } from '../common/layout';
import { floatToInteger, integerToFloat, roundTo, wrap } from '../common/numbers';
import { floatOperation, integerOperation } from '../common/operators';
import type { Position } from '../common/position';
import type { Variable } from '../common/symbols';
import { hasVariableSize, isBool, pointerTo, unqualified, VOID } from '../common/type-rules';
import type { IntegerType, PointerType, Type } from '../common/types';
import type {
  BinaryOperator,
  Block,
  CompareOperator,
  Expression,
  FunctionUse,
  IntegerConstant,
  Lvalue,
  Statement,
  VariableUse,
} from './ast';

export function integer(value: bigint | number, type: IntegerType | PointerType, position: Position): IntegerConstant {
  return { kind: 'integer', type, position, value: wrap(BigInt(value), type) };
}

export function use(variable: Variable, position: Position): VariableUse {
  variable.isReferenced = true;
  return { kind: 'variable', type: variable.type, position, variable };
}

export function load(object: Lvalue): Expression {
  return { kind: 'load', type: unqualified(object.type), position: object.position, object };
}

export function assign(target: Lvalue, value: Expression, position = target.position): Expression {
  return { kind: 'assign', type: unqualified(target.type), position, target, value };
}

export function comma(left: Expression, right: Expression, position = right.position): Expression {
  return { kind: 'comma', type: right.type, position, left, right };
}

/** `value`, after each of `first`. */
export function after(first: readonly Expression[], value: Expression): Expression {
  return first.reduceRight((rest, earlier) => comma(earlier, rest), value);
}

export function dereference(pointer: Expression, type: Type, position = pointer.position): Lvalue {
  return { kind: 'dereference', type, position, pointer };
}

/** The object that a chain of members is part of. */
export function wholeOf(expression: Expression): Expression {
  let whole = expression;
  while (whole.kind === 'member') whole = whole.object;
  return whole;
}

function constantAddress(object: Expression): bigint | undefined {
  if (object.kind === 'dereference') return object.pointer.kind === 'integer' ? object.pointer.value : undefined;
  const base = object.kind === 'member' ? constantAddress(object.object) : undefined;
  return base === undefined || object.kind !== 'member' ? undefined : base + BigInt(object.member.offset);
}

export function address(
  object: Lvalue | FunctionUse,
  type = pointerTo(object.type),
  position = object.position,
): Expression {
  const constant = constantAddress(object);
  if (constant !== undefined) return integer(constant, type, position);
  const whole = wholeOf(object);
  if (whole.kind === 'variable' || whole.kind === 'compound-literal') whole.variable.isAddressTaken = true;
  return { kind: 'address', type, position, object };
}

function needsNoConversion(from: Type, to: Type): boolean {
  if (from === to) return true;
  if (from.kind === 'integer' && to.kind === 'integer') return from.name === to.name && from.bits === to.bits;
  return from.kind === to.kind && (from.kind === 'void' || from.kind === 'record');
}

export function convert(operand: Expression, wanted: Type, position = operand.position): Expression {
  const type = unqualified(wanted);
  if (operand.kind === 'invalid') return { ...operand, type };
  if (needsNoConversion(operand.type, type)) return operand;
  if (operand.kind === 'integer' || operand.kind === 'float') {
    const { value } = operand;
    if (type.kind === 'integer' && isBool(type)) return integer(Number(value !== 0 && value !== 0n), type, position);
    if (type.kind === 'float')
      return {
        kind: 'float',
        type,
        position,
        value: typeof value === 'bigint' ? integerToFloat(value, type) : roundTo(value, type),
      };
    if (typeof value === 'number' && type.kind === 'integer')
      return integer(floatToInteger(value, type), type, position);
    if (type.kind === 'integer' || type.kind === 'pointer') return integer(value, type, position);
  }
  return { kind: 'convert', type, position, operand };
}

export const discard = (operand: Expression) => convert(operand, VOID);

export function binary(operator: BinaryOperator, left: Expression, right: Expression, position: Position): Expression {
  const { type } = left;
  if (left.kind === 'float' && right.kind === 'float' && type.kind === 'float')
    return { kind: 'float', type, position, value: roundTo(floatOperation(operator, left.value, right.value), type) };
  if (left.kind === 'integer' && right.kind === 'integer' && type.kind === 'integer') {
    const isShift = operator === '<<' || operator === '>>';
    const operand = isShift && (right.value < 0n || right.value > 64n) ? 64n : right.value;
    const value = integerOperation(operator, left.value, operand);
    if (value !== undefined) return integer(value, type, position);
  }
  return { kind: 'binary', type, position, operator, left, right };
}

export function comparison(
  operator: CompareOperator,
  left: Expression,
  right: Expression,
  position: Position,
  target: Target,
): Expression {
  if ((left.kind === 'integer' && right.kind === 'integer') || (left.kind === 'float' && right.kind === 'float'))
    return integer(Number(compare(operator, left.value, right.value)), target.int, position);
  return { kind: 'compare', type: target.int, position, operator, left, right };
}

export function zeroOf(type: Type, position: Position): Expression {
  if (type.kind === 'integer' || type.kind === 'pointer') return integer(0n, type, position);
  return { kind: 'float', type, position, value: 0 };
}

export function pointerAdd(pointer: Expression, offset: Expression, position: Position): Expression {
  const { type } = pointer;
  if (pointer.kind === 'integer' && offset.kind === 'integer' && type.kind === 'pointer')
    return integer(pointer.value + offset.value, type, position);
  return { kind: 'pointer-add', type, position, pointer, offset };
}

/** The size of a type, which for a variable-length array is known only at run time. */
export function sizeExpression(type: Type, resultType: IntegerType, position: Position): Expression {
  if (type.kind !== 'array' || !hasVariableSize(type)) return integer(sizeOf(type), resultType, position);
  const length = type.lengthVariable
    ? convert(load(use(type.lengthVariable, position)), resultType)
    : integer(type.length ?? 0, resultType, position);
  return binary('*', length, sizeExpression(type.element, resultType, position), position);
}

/** In the tree under an expression. Statement expressions are not entered. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'dereference':
      return [expression.pointer];
    case 'member':
    case 'load':
    case 'address':
      return [expression.object];
    case 'convert':
    case 'unary':
      return [expression.operand];
    case 'binary':
    case 'compare':
    case 'logical':
    case 'comma':
      return [expression.left, expression.right];
    case 'pointer-add':
      return [expression.pointer, expression.offset];
    case 'assign':
      return [expression.target, expression.value];
    case 'modify':
      return [expression.target, expression.operand];
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case 'call':
      return [expression.callee, ...expression.arguments];
    case 'builtin':
      return expression.arguments;
    case 'compound-literal':
      return expression.initializer.stores.map(({ value }) => value);
    default:
      return [];
  }
}

const KINDS_WITH_EFFECTS = ['assign', 'modify', 'call', 'builtin', 'statements', 'invalid'];

export function hasEffects(expression: Expression): boolean {
  if (KINDS_WITH_EFFECTS.includes(expression.kind)) return true;
  return (expression.kind === 'load' && expression.object.type.isVolatile) || operandsOf(expression).some(hasEffects);
}

export function blockOf(statements: readonly Statement[], position: Position, end = position): Block {
  return { kind: 'block', position, statements, variables: [], end };
}
