// C's operators and conversions on every scalar type. 64-bit integers are worked in halves, and floats by the library.
import { sizeOf } from '../common/layout';
import type { Type } from '../common/types';
import type { BinaryOperator, CompareOperator } from '../frontend/ast';
import { type Condition, highestBit, isEquality, isPowerOfTwo, UNSIGNED } from '../ir/arithmetic';
import type { BinaryOp, Value, Width } from '../ir/ir';
import { constant, isConstant } from '../ir/values';
import type { Builder, Words } from './builder';
import { wordsOf } from './convention';

const SIGN_BIT = 0x80000000;
const ZERO = () => constant(0, 4);

export const isSigned = (type: Type) => type.kind === 'integer' && type.isSigned;
/** As libgcc's names have it. */
const modeOf = (type: Type) => (sizeOf(type) > 4 ? 'd' : 's') + (type.kind === 'float' ? 'f' : 'i');

export function integerWords(value: bigint, type: Type): Words {
  return wordsOf(type).map((width, index) => constant(Number(BigInt.asUintN(32, value >> BigInt(32 * index))), width));
}

const floatBits = new DataView(new ArrayBuffer(8));

export function floatWords(value: number, type: Type): Words {
  if (sizeOf(type) === 4) floatBits.setFloat32(0, value, true);
  else floatBits.setFloat64(0, value, true);
  return wordsOf(type).map((_, index) => constant(floatBits.getUint32(4 * index, true), 4));
}

/** Unsigned, then signed. */
const INTEGER_OPS: Record<BinaryOperator, readonly [BinaryOp, BinaryOp]> = {
  '+': ['add', 'add'],
  '-': ['sub', 'sub'],
  '*': ['mul', 'mul'],
  '/': ['udiv', 'sdiv'],
  '%': ['urem', 'srem'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
  '<<': ['shl', 'shl'],
  '>>': ['shr', 'sar'],
};
const FLOAT_OPS: Partial<Record<BinaryOperator, string>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const WIDE_HELPERS: Partial<Record<BinaryOp, string>> = {
  mul: '__muldi3',
  udiv: '__udivdi3',
  sdiv: '__divdi3',
  urem: '__umoddi3',
  srem: '__moddi3',
  shl: '__ashldi3',
  shr: '__lshrdi3',
  sar: '__ashrdi3',
};

function shiftWide(b: Builder, op: BinaryOp, [low, high]: Words, bits: number): Words {
  if (bits === 0) return [low, high];
  if (op === 'shl') {
    if (bits >= 32) return [ZERO(), b.apply('shl', low, bits - 32)];
    return [b.apply('shl', low, bits), b.apply('or', b.apply('shl', high, bits), b.apply('shr', low, 32 - bits))];
  }
  if (bits >= 32) return [b.apply(op, high, bits - 32), op === 'sar' ? b.apply('sar', high, 31) : ZERO()];
  return [b.apply('or', b.apply('shr', low, bits), b.apply('shl', high, 32 - bits)), b.apply(op, high, bits)];
}

function wideBinary(b: Builder, op: BinaryOp, left: Words, right: Words): Words {
  if (op === 'add' || op === 'sub') {
    const low = b.apply(op, left[0], right[0]);
    const carry = op === 'add' ? b.compare('ult', low, right[0]) : b.compare('ult', left[0], right[0]);
    return [low, b.apply(op, b.apply(op, left[1], right[1]), b.resize(carry, 4))];
  }
  if (op === 'shl' || op === 'shr' || op === 'sar') {
    if (isConstant(right[0])) return shiftWide(b, op, left, right[0].constant & 63);
    return b.callHelper(WIDE_HELPERS[op]!, [...left, b.resize(right[0], 4)], 2);
  }
  if (isConstant(right[0]) && isConstant(right[1], 0) && isPowerOfTwo(right[0].constant)) {
    if (op === 'urem') return [b.apply('and', left[0], right[0].constant - 1), ZERO()];
    if (op === 'mul' || op === 'udiv')
      return shiftWide(b, op === 'mul' ? 'shl' : 'shr', left, highestBit(right[0].constant));
  }
  const helper = WIDE_HELPERS[op];
  return helper
    ? b.callHelper(helper, [...left, ...right], 2)
    : left.map((word, index) => b.apply(op, word, right[index]));
}

export function binary(b: Builder, operator: BinaryOperator, type: Type, left: Words, right: Words): Words {
  if (type.kind === 'float')
    return b.callHelper(`__${FLOAT_OPS[operator]}${modeOf(type)}3`, [...left, ...right], left.length);
  const op = INTEGER_OPS[operator][Number(isSigned(type))];
  if (left.length === 2) return wideBinary(b, op, left, right);
  return [b.apply(op, left[0], operator === '<<' || operator === '>>' ? b.resize(right[0], 1) : right[0])];
}

export function unary(b: Builder, operator: '-' | '~', type: Type, words: Words): Words {
  if (operator === '~') return words.map((word) => b.apply('not', word));
  if (type.kind === 'float') return words.with(-1, b.apply('xor', words[words.length - 1], SIGN_BIT));
  return words.length === 1 ? [b.apply('neg', words[0])] : wideBinary(b, 'sub', [ZERO(), ZERO()], words);
}

/** A comparison of two values of one width. */
export type Test = readonly [Condition, Value, Value];

// prettier-ignore
const CONDITIONS: Record<CompareOperator, Condition> = {
  '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge',
};
const STRICT: Partial<Record<Condition, Condition>> = { le: 'lt', ge: 'gt', ule: 'ult', uge: 'ugt' };

export function comparison(b: Builder, operator: CompareOperator, type: Type, left: Words, right: Words): Test {
  const signedCondition = CONDITIONS[operator];
  if (type.kind === 'float')
    return [signedCondition, b.callHelper(`__${signedCondition}${modeOf(type)}2`, [...left, ...right], 1)[0], ZERO()];
  const condition = isSigned(type) ? signedCondition : UNSIGNED[signedCondition];
  if (left.length === 1) return [condition, left[0], right[0]];
  if (isEquality(condition))
    return [condition, b.apply('or', b.apply('xor', left[0], right[0]), b.apply('xor', left[1], right[1])), ZERO()];
  const byHigh = b.compare(STRICT[condition] ?? condition, left[1], right[1]);
  const byLow = b.apply('and', b.compare('eq', left[1], right[1]), b.compare(UNSIGNED[condition], left[0], right[0]));
  return ['ne', b.apply('or', byHigh, byLow), constant(0, 1)];
}

export function nonZero(b: Builder, type: Type, words: Words): Test {
  const top = words[words.length - 1];
  const magnitude = type.kind === 'float' ? b.apply('and', top, SIGN_BIT - 1) : top;
  return ['ne', words.length === 2 ? b.apply('or', words[0], magnitude) : magnitude, constant(0, top.width)];
}

export function resizeInteger(b: Builder, words: Words, size: number, extendsSign: boolean): Words {
  if (size <= 4) return [b.resize(words[0], size as Width, extendsSign)];
  if (words.length === 2) return words;
  const low = b.resize(words[0], 4, extendsSign);
  return [low, extendsSign ? b.apply('sar', low, 31) : ZERO()];
}

export function convert(b: Builder, words: Words, from: Type, to: Type): Words {
  const count = wordsOf(to).length;
  if (to.kind === 'integer' && to.name === '_Bool') return [b.compare(...nonZero(b, from, words))];
  if (from.kind === 'float' && to.kind === 'float')
    return words.length === count ? words : b.callHelper(count === 2 ? '__extendsfdf2' : '__truncdfsf2', words, count);
  if (to.kind === 'float') {
    const name = `__float${isSigned(from) || sizeOf(from) < 4 ? '' : 'un'}${modeOf(from)}${modeOf(to)}`;
    return b.callHelper(name, resizeInteger(b, words, Math.max(sizeOf(from), 4), isSigned(from)), count);
  }
  if (from.kind === 'float') {
    const name = `__fix${isSigned(to) || sizeOf(to) < 4 ? '' : 'uns'}${modeOf(from)}${modeOf(to)}`;
    return resizeInteger(b, b.callHelper(name, words, count), sizeOf(to), false);
  }
  return resizeInteger(b, words, sizeOf(to), isSigned(from));
}
