import { compare, isCompareOperator } from '../../base/comparison';
import { SourceError, type Span } from '../errors/source-error';
import type { BinaryOperator } from './expression';
import { Float, integerFrom, type Integer, type Value } from './values';

type Comparable = Integer | string;

/** Undefined for an operator that is neither a comparison nor logical. */
export function truthOf(operator: BinaryOperator, a: Comparable, b: Comparable): boolean | undefined {
  if (isCompareOperator(operator)) return compare(operator, a, b);
  switch (operator) {
    case '&&':
      return Boolean(a) && Boolean(b);
    case '||':
      return Boolean(a) || Boolean(b);
    case '!!':
      return Boolean(a) !== Boolean(b);
    default:
      return undefined;
  }
}

function power(base: bigint, exponent: bigint): bigint {
  if (exponent < 0n) return 0n;
  let result = 1n;
  for (const bit of exponent.toString(2)) result = BigInt.asIntN(64, result * result * (bit === '1' ? base : 1n));
  return result;
}

/** Reverses the lowest bits and keeps the others. */
function mirror(value: bigint, bits: bigint, span: Span): bigint {
  if (bits < 1n || bits > 32n) throw new SourceError('bad-value', "'><' mirrors 1 to 32 bits", span);
  let result = value >> bits;
  for (let bit = 0n; bit < bits; bit++) result = (result << 1n) | ((value >> bit) & 1n);
  return result;
}

function wideResult(operator: BinaryOperator, a: bigint, b: bigint, span: Span): bigint {
  const places = b < 0n || b > 64n ? 64n : b;
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case 'remainder':
      return a % b;
    case 'power':
      return power(a, b);
    case '<<':
      return a << places;
    case '>>':
      return a >> places;
    case 'mirror':
      return mirror(a, b, span);
    case '&':
      return a & b;
    case '|':
      return a | b;
    default:
      return a ^ b;
  }
}

/** NaN where doubles might not give the exact result. */
function quickResult(operator: BinaryOperator, a: number, b: number): number {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if ((a | 0) !== a || (b | 0) !== b) return NaN;
  switch (operator) {
    case '*':
      return a * b;
    case '/':
      return Math.trunc(a / b);
    case 'remainder':
      return a % b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case 'xor':
      return a ^ b;
    case '<<':
      return b >= 0 ? a * 2 ** b : NaN;
    case '>>':
      return b >= 0 && b < 32 ? a >> b : NaN;
    default:
      return NaN;
  }
}

/** For the usual case: a result of 32 bits, which needs no check in either dialect. Else undefined. */
export function smallResult(operator: BinaryOperator, a: number, b: number): number | undefined {
  const result = quickResult(operator, a, b);
  return (result | 0) === result ? result | 0 : undefined;
}

const isSmall = (value: Value) => typeof value === 'number' && (value | 0) === value;

/** The work of an operation, beyond that of any node. */
export function stepsFor(operator: BinaryOperator, a: Value, b: Value): number {
  if (operator === 'power' || operator === 'mirror') return 40;
  return isSmall(a) && isSmall(b) ? 0 : 3;
}

/** In 64 bits. The divisor is not 0. */
export function integerResult(operator: BinaryOperator, a: Integer, b: Integer, span: Span): Integer {
  if (typeof a === 'number' && typeof b === 'number') {
    const result = quickResult(operator, a, b);
    // Adding 0 turns -0 into 0.
    if (Number.isSafeInteger(result)) return result + 0;
  }
  const truth = truthOf(operator, a, b);
  return truth === undefined ? integerFrom(wideResult(operator, BigInt(a), BigInt(b), span)) : Number(truth);
}

const FLOAT_OPERATIONS: Partial<Record<BinaryOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  power: (a, b) => a ** b,
};

export function finiteFloat(value: number, span: Span): Float {
  if (!Number.isFinite(value)) throw new SourceError('bad-value', 'the result is not a finite number', span);
  return new Float(value);
}

export function floatResult(operator: BinaryOperator, a: number, b: number, span: Span): Float | number {
  const operation = FLOAT_OPERATIONS[operator];
  if (operation) return finiteFloat(operation(a, b), span);
  const truth = truthOf(operator, a, b);
  if (truth === undefined) throw new SourceError('bad-value', 'this operator needs integers', span);
  return Number(truth);
}
