// Rewrites one operation into a cheaper or a more usual one. A rule builds its result through the `Rewriter`.
import { allOnes, highestBit, isPowerOfTwo, signed } from '../ir/arithmetic';
import type { Op, Value, Width } from '../ir/ir';
import {
  areSame,
  constant,
  foldConstants,
  isAddress,
  isConstant,
  isExtension,
  isNonNegative,
  offsetAddress,
  undefinedValue,
  upperBound,
} from '../ir/values';
import { negatedComparison } from './comparisons';
import { fittingWidth, resize, type Rewriter } from './rewriter';

type Rule = (rewriter: Rewriter, width: Width, left: Value, right: Value) => Value | undefined;

/** `op` of something and a constant. */
const isWithConstant = (value: Value, op: Op) => value.op === op && isConstant(value.args[1]);
const count = (bits: number) => constant(bits, 1);

const add: Rule = (r, width, left, right) => {
  if (isConstant(right)) {
    if (right.constant === 0) return left;
    if (isAddress(left)) return offsetAddress(left, right.constant);
    const [inner, addend] = left.args;
    if (left.op === 'add' && (isConstant(addend) || (isAddress(addend) && r.isUsedOnce(left))))
      return r.make('add', width, inner, r.make('add', width, addend, right));
    return undefined;
  }
  if (right.op === 'neg') return r.make('sub', width, left, right.args[0]);
  if (left.op === 'neg') return r.make('sub', width, right, left.args[0]);
  // Constants move outwards, where they meet other constants and displacements.
  for (const [sum, other] of [
    [left, right],
    [right, left],
  ]) {
    if (!isWithConstant(sum, 'add') || !r.isUsedOnce(sum)) continue;
    if (isAddress(other)) return r.make('add', width, sum.args[0], offsetAddress(other, sum.args[1].constant));
    return r.make('add', width, r.make('add', width, sum.args[0], other), sum.args[1]);
  }
  return undefined;
};

const sub: Rule = (r, width, left, right) => {
  if (isConstant(right)) return r.make('add', width, left, constant(-right.constant, width));
  if (areSame(left, right)) return constant(0, width);
  if (isConstant(left, 0)) return r.make('neg', width, right);
  if (right.op === 'neg') return r.make('add', width, left, right.args[0]);
  if (left.op === 'add' && areSame(left.args[0], right)) return left.args[1];
  if (left.op === 'add' && areSame(left.args[1], right)) return left.args[0];
  const isOneObject =
    isAddress(left) && left.op === right.op && left.symbol === right.symbol && left.slot === right.slot;
  return isOneObject ? constant(left.constant - right.constant, width) : undefined;
};

/** `(x + c) * k` as `x * k + c * k`, for the sake of array indexes. */
function distribute(r: Rewriter, op: Op, width: Width, left: Value, right: Value): Value | undefined {
  if (width !== 4 || !isWithConstant(left, 'add') || !r.isUsedOnce(left)) return undefined;
  return r.make('add', width, r.make(op, width, left.args[0], right), r.make(op, width, left.args[1], right));
}

const mul: Rule = (r, width, left, right) => {
  if (!isConstant(right)) return undefined;
  if (right.constant === 0) return right;
  if (right.constant === allOnes(width)) return r.make('neg', width, left);
  if (isPowerOfTwo(right.constant)) return r.make('shl', width, left, count(highestBit(right.constant)));
  if (isWithConstant(left, 'mul')) return r.make('mul', width, left.args[0], r.make('mul', width, left.args[1], right));
  return distribute(r, 'mul', width, left, right);
};

const unsignedDivision =
  (op: 'udiv' | 'urem'): Rule =>
  (r, width, left, right) => {
    if (isConstant(right) && isPowerOfTwo(right.constant)) {
      if (op === 'urem') return r.make('and', width, left, constant(right.constant - 1, width));
      return r.make('shr', width, left, count(highestBit(right.constant)));
    }
    if (width < 4 || upperBound(left) > 0xffff || upperBound(right) > 0xffff) return undefined;
    return resize(r, r.make(op, 2, resize(r, left, 2), resize(r, right, 2)), width);
  };

const signedDivision =
  (op: 'sdiv' | 'srem'): Rule =>
  (r, width, left, right) => {
    if (isNonNegative(left) && isNonNegative(right)) return r.make(op === 'sdiv' ? 'udiv' : 'urem', width, left, right);
    if (!isConstant(right)) return undefined;
    const divisor = signed(right.constant, width);
    if (divisor === 1 || divisor === -1) return op === 'srem' ? constant(0, width) : r.make('mul', width, left, right);
    if (width === 4 && isPowerOfTwo(divisor)) {
      // A negative dividend is raised first, so that the shift rounds towards zero.
      const sign = r.make('sar', width, left, count(31));
      const raised = r.make('add', width, left, r.make('and', width, sign, constant(divisor - 1, width)));
      if (op === 'sdiv') return r.make('sar', width, raised, count(highestBit(divisor)));
      return r.make('sub', width, left, r.make('and', width, raised, constant(-divisor, width)));
    }
    if (width < 4 || left.op !== 'sext' || divisor === 0 || signed(divisor, 2) !== divisor) return undefined;
    return r.make('sext', width, r.make(op, 2, resize(r, left, 2), constant(divisor, 2)));
  };

/** A bitwise operation on extended values is done before the extension. */
function beforeExtension(r: Rewriter, op: Op, width: Width, left: Value, right: Value): Value | undefined {
  if (!isExtension(left)) return undefined;
  const narrow = left.args[0].width as Width;
  const fits = isConstant(right)
    ? left.op === 'zext'
      ? op === 'and' || right.constant <= allOnes(narrow)
      : signed(right.constant, width) === signed(right.constant, narrow)
    : right.op === left.op && right.args[0].width === narrow;
  if (fits) return r.make(left.op, width, r.make(op, narrow, left.args[0], resize(r, right, narrow)));
  if (op !== 'and' || !isConstant(right) || right.constant > allOnes(narrow)) return undefined;
  return r.make('zext', width, r.make(op, narrow, left.args[0], constant(right.constant, narrow)));
}

const and: Rule = (r, width, left, right) => {
  if (areSame(left, right)) return left;
  if (isConstant(right)) {
    const possible = 2 ** (highestBit(upperBound(left)) + 1) - 1;
    if ((possible & right.constant) === 0) return constant(0, width);
    if ((possible & ~right.constant) === 0) return left;
    if (isWithConstant(left, 'and'))
      return r.make('and', width, left.args[0], r.make('and', width, left.args[1], right));
    const narrow = fittingWidth(right.constant);
    if (narrow < width && !isExtension(left) && right.constant === allOnes(narrow))
      return resize(r, resize(r, left, narrow), width);
  }
  return beforeExtension(r, 'and', width, left, right);
};

const or: Rule = (r, width, left, right) => {
  if (areSame(left, right) || isConstant(right, 0)) return left;
  if (isConstant(right, allOnes(width))) return right;
  if (isConstant(right) && isWithConstant(left, 'or'))
    return r.make('or', width, left.args[0], r.make('or', width, left.args[1], right));
  // Setting a bit-field to all ones need not clear it first.
  if (
    isConstant(right) &&
    isWithConstant(left, 'and') &&
    (left.args[1].constant | right.constant) >>> 0 === allOnes(width)
  )
    return r.make('or', width, left.args[0], right);
  return beforeExtension(r, 'or', width, left, right);
};

const xor: Rule = (r, width, left, right) => {
  if (areSame(left, right)) return constant(0, width);
  if (isConstant(right, 0)) return left;
  if (isConstant(right, allOnes(width))) return r.make('not', width, left);
  if (isConstant(right, 1) && left.op === 'compare') return negatedComparison(r, left);
  if (isConstant(right) && isWithConstant(left, 'xor'))
    return r.make('xor', width, left.args[0], r.make('xor', width, left.args[1], right));
  return beforeExtension(r, 'xor', width, left, right);
};

const shift =
  (op: 'shl' | 'shr' | 'sar'): Rule =>
  (r, width, left, right) => {
    if (isConstant(left, 0) || isConstant(right, 0)) return left;
    if (op === 'sar' && isConstant(left, allOnes(width))) return left;
    if (op === 'sar' && isNonNegative(left)) return r.make('shr', width, left, right);
    if (!isConstant(right)) return undefined;
    const bits = right.constant;
    if (bits >= 8 * width) return op === 'sar' ? r.make(op, width, left, count(8 * width - 1)) : constant(0, width);
    if (isWithConstant(left, op)) return r.make(op, width, left.args[0], count(bits + left.args[1].constant));
    if (op === 'shl') {
      if (isWithConstant(left, 'mul') && r.isUsedOnce(left))
        return r.make('mul', width, left.args[0], r.make('shl', width, left.args[1], right));
      return distribute(r, op, width, left, right);
    }
    if (left.op === (op === 'shr' ? 'zext' : 'sext'))
      return r.make(left.op, width, r.make(op, left.args[0].width as Width, left.args[0], right));
    return undefined;
  };

const twice =
  (op: Op): Rule =>
  (_r, _width, operand) =>
    operand.op === op ? operand.args[0] : undefined;

const zext: Rule = (r, width, operand) => {
  if (operand.op === 'zext') return r.make('zext', width, operand.args[0]);
  const [wide] = operand.args;
  return operand.op === 'trunc' && upperBound(wide) <= allOnes(operand.width) ? resize(r, wide, width) : undefined;
};

const sext: Rule = (r, width, operand) => {
  if (isExtension(operand)) return r.make(operand.op, width, operand.args[0]);
  return isNonNegative(operand) ? r.make('zext', width, operand) : undefined;
};

const trunc: Rule = (r, width, operand) => {
  const [source] = operand.args;
  if (operand.op === 'trunc') return r.make('trunc', width, source);
  if (!isExtension(operand)) return undefined;
  return source.width >= width ? resize(r, source, width) : r.make(operand.op, width, source);
};

const RULES: Partial<Record<Op, Rule>> = {
  add,
  sub,
  mul,
  udiv: unsignedDivision('udiv'),
  urem: unsignedDivision('urem'),
  sdiv: signedDivision('sdiv'),
  srem: signedDivision('srem'),
  and,
  or,
  xor,
  shl: shift('shl'),
  shr: shift('shr'),
  sar: shift('sar'),
  neg: twice('neg'),
  not: twice('not'),
  zext,
  sext,
  trunc,
};

/** Undefined if the operation is best left as it is. */
export function rewrite(rewriter: Rewriter, op: Op, width: Width, args: readonly Value[]): Value | undefined {
  const [left, right] = args;
  if (op === 'trunc' && left.op === 'undefined') return undefinedValue(width);
  return foldConstants(op, width, args) ?? RULES[op]?.(rewriter, width, left, right);
}
