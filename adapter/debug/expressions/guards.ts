// Turns what it can of a condition into a `Guard`, so that the target need not stop to ask while that is false.
import type { Guard, GuardOperator } from '../../../base/guard';

/** An expression's numbers have no width. Its guard gives their low 32 bits, and its bounds say when that is all. */
export interface Guarded {
  readonly guard: Guard;
  readonly min: number;
  readonly max: number;
  /** It tests only a part of a condition: where it is 0 the whole is, but not the other way round. */
  readonly isPartial?: boolean;
}

const UNSIGNED = { min: 0, max: 2 ** 32 - 1 };
const SIGNED = { min: -(2 ** 31), max: 2 ** 31 - 1 };
const TRUTH = { min: 0, max: 1 };

const isWithin = ({ min, max }: Guarded, bounds: typeof SIGNED) => min >= bounds.min && max <= bounds.max;
const literal = (value: number): Guard => ({ kind: 'constant', value: value | 0 });
const apply = (operator: GuardOperator, left: Guard, right: Guard): Guard => ({
  kind: 'binary',
  operator,
  left,
  right,
});
const isWhole = (value: Guarded | undefined): value is Guarded => value !== undefined && !value.isPartial;

export function guardedConstant(value: number): Guarded | undefined {
  return Number.isSafeInteger(value) ? { guard: literal(value), min: value, max: value } : undefined;
}

export function guardedRegister(code: number, size: number): Guarded {
  return { guard: { kind: 'register', code, size }, min: 0, max: 256 ** size - 1 };
}

export function guardedMemory(address: Guarded | undefined, size: number): Guarded | undefined {
  if (!isWhole(address) || size === 3) return undefined;
  return { guard: { kind: 'memory', address: address.guard, size }, min: 0, max: 256 ** size - 1 };
}

export function guardedSigned(value: Guarded | undefined, bits: number): Guarded | undefined {
  if (!isWhole(value)) return undefined;
  const unused = literal(32 - bits);
  const guard = apply('signed >>', apply('<<', value.guard, unused), unused);
  return { guard, min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 };
}

/** 0 where the value is, and otherwise 1. */
export function truthOf(value: Guarded | undefined): Guard | undefined {
  const keepsZero = value && (isWithin(value, UNSIGNED) || isWithin(value, SIGNED));
  return keepsZero ? apply('!=', value.guard, literal(0)) : undefined;
}

export function guardedUnary(operator: string, operand: Guarded | undefined): Guarded | undefined {
  if (operator === '+') return operand;
  if (operator === '-') return guardedBinary('-', guardedConstant(0), operand);
  return guardedBinary(operator === '!' ? '==' : '^', operand, guardedConstant(operator === '!' ? 0 : UNSIGNED.max));
}

export function guardedBinary(
  operator: string,
  left: Guarded | undefined,
  right: Guarded | undefined,
): Guarded | undefined {
  if (operator === '&&' || operator === '||') return logical(operator, left, right);
  if (!isWhole(left) || !isWhole(right)) return undefined;
  switch (operator) {
    case '&':
    case '|':
    case '^':
      return { guard: apply(operator, left.guard, right.guard), ...UNSIGNED };
    case '+':
    case '-':
    case '*':
      return arithmetic(operator, left, right);
    case '%':
    case '>>':
    case '<<':
      return right.min === right.max && isWithin(left, UNSIGNED) ? byConstant(operator, left, right.min) : undefined;
    default:
      return comparison(operator, left, right);
  }
}

/** The right side is not evaluated where the left decides, so an error in it cannot be missed. */
function logical(operator: '&&' | '||', left: Guarded | undefined, right: Guarded | undefined): Guarded | undefined {
  const [first, second] = [truthOf(left), truthOf(right)];
  if (!first) return undefined;
  if (operator === '&&' && (!second || left!.isPartial)) return { guard: first, ...TRUTH, isPartial: true };
  if (!second) return undefined;
  const isPartial = left!.isPartial || right!.isPartial;
  return { guard: apply(operator === '&&' ? '&' : '|', first, second), ...TRUTH, isPartial };
}

function arithmetic(operator: '+' | '-' | '*', left: Guarded, right: Guarded): Guarded | undefined {
  const combine = (a: number, b: number) => (operator === '+' ? a + b : operator === '-' ? a - b : a * b);
  const extremes = [left.min, left.max].flatMap((a) => [combine(a, right.min), combine(a, right.max)]);
  if (!extremes.every(Number.isSafeInteger)) return undefined;
  return { guard: apply(operator, left.guard, right.guard), min: Math.min(...extremes), max: Math.max(...extremes) };
}

function byConstant(operator: '%' | '>>' | '<<', { guard }: Guarded, constant: number): Guarded | undefined {
  if (operator !== '%')
    return constant >= 0 && constant < 32
      ? { guard: apply(operator, guard, literal(constant)), ...UNSIGNED }
      : undefined;
  if (constant < 1 || constant > UNSIGNED.max) return undefined;
  return { guard: { kind: 'remainder', dividend: guard, divisor: constant }, min: 0, max: constant - 1 };
}

function comparison(operator: string, left: Guarded, right: Guarded): Guarded | undefined {
  const isUnsigned = isWithin(left, UNSIGNED) && isWithin(right, UNSIGNED);
  if (!isUnsigned && !(isWithin(left, SIGNED) && isWithin(right, SIGNED))) return undefined;
  const [below, upTo] = isUnsigned ? (['<', '<='] as const) : (['signed <', 'signed <='] as const);
  const [a, b] = [left.guard, right.guard];
  const guards: Partial<Record<string, Guard>> = {
    '==': apply('==', a, b),
    '=': apply('==', a, b),
    '!=': apply('!=', a, b),
    '<>': apply('!=', a, b),
    '<': apply(below, a, b),
    '<=': apply(upTo, a, b),
    '>': apply(below, b, a),
    '>=': apply(upTo, b, a),
  };
  const guard = guards[operator];
  return guard && { guard, ...TRUTH };
}
