// Brings comparisons to the narrowest width and the plainest form, and decides those that can be decided.
import {
  allOnes,
  type Condition,
  holds,
  isEquality,
  isSignedCondition,
  NEGATED,
  signed,
  SWAPPED,
  UNSIGNED,
} from '../ir/arithmetic';
import type { Value, Width } from '../ir/ir';
import { areSame, constant, isAddress, isComputed, isConstant, isNonNegative, upperBound } from '../ir/values';
import { fittingWidth, resize, type Rewriter } from './rewriter';

export type Comparison = readonly [condition: Condition, left: Value, right: Value];
/** Undefined: nothing to improve. */
type Step = Comparison | boolean | undefined;

export function negatedComparison(rewriter: Rewriter, { condition, args }: Value): Value {
  return rewriter.compare(NEGATED[condition], args[0], args[1]);
}

/** The outcome, if it is the same for all values that the left side can have. */
function decideByRange(condition: Condition, left: Value, right: number): boolean | undefined {
  const { width } = left;
  const half = 2 ** (8 * (left.op === 'sext' ? left.args[0].width : width) - 1);
  const isSigned = isSignedCondition(condition) || (left.op === 'sext' && isEquality(condition));
  const [low, high] = isSigned && !isNonNegative(left) ? [-half, half - 1] : [0, upperBound(left)];
  const limit = isSigned ? signed(right, width) : right;
  if (isEquality(condition)) return limit < low || limit > high ? condition === 'ne' : undefined;
  const outcomes = [low, high].map((end) => holds(condition, constant(end, width).constant, right, width));
  return outcomes[0] === outcomes[1] ? outcomes[0] : undefined;
}

function equalityWithConstant(r: Rewriter, condition: Condition, left: Value, right: Value): Step {
  const width = left.width as Width;
  const [first, second] = left.args;
  if (left.op === 'compare')
    return [(condition === 'ne') === (right.constant === 0) ? left.condition : NEGATED[left.condition], first, second];
  if (right.constant !== 0) {
    // One bit is tested against zero.
    const isBit = left.op === 'and' && areSame(second, right) && (right.constant & (right.constant - 1)) === 0;
    return isBit ? [NEGATED[condition], left, constant(0, width)] : undefined;
  }
  if ((left.op === 'sub' || left.op === 'xor') && r.isUsedOnce(left)) return [condition, first, second];
  if (left.op !== 'and' || !isConstant(second) || !r.isUsedOnce(left)) return undefined;
  if (first.op === 'shr' && isConstant(first.args[1]) && r.isUsedOnce(first))
    return [condition, r.make('and', width, first.args[0], r.make('shl', width, second, first.args[1])), right];
  const narrow = fittingWidth(second.constant);
  if (narrow >= width) return undefined;
  return [condition, r.make('and', narrow, resize(r, first, narrow), resize(r, second, narrow)), constant(0, narrow)];
}

function withConstant(r: Rewriter, condition: Condition, left: Value, right: Value): Step {
  if (isConstant(left)) return holds(condition, left.constant, right.constant, left.width);
  const outcome = decideByRange(condition, left, right.constant);
  if (outcome !== undefined) return outcome;
  if (isEquality(condition)) {
    const isObject = isAddress(left) && left.constant === 0 && (left.op === 'slot' || left.symbol!.isFinal);
    if (isObject && right.constant === 0) return condition === 'ne';
    return equalityWithConstant(r, condition, left, right);
  }
  const zero = constant(0, left.width);
  if (right.constant === 0 && (condition === 'ugt' || condition === 'ule'))
    return [condition === 'ugt' ? 'ne' : 'eq', left, zero];
  if (right.constant === 1 && (condition === 'uge' || condition === 'ult'))
    return [condition === 'uge' ? 'ne' : 'eq', left, zero];
  if (right.constant === allOnes(left.width) && (condition === 'gt' || condition === 'le'))
    return [condition === 'gt' ? 'ge' : 'lt', left, zero];
  return undefined;
}

/** The width from which the value is, or could be, sign-extended. */
function signedWidth(value: Value): number {
  if (value.op === 'sext') return value.args[0].width;
  const number = isConstant(value) ? signed(value.constant, value.width) : upperBound(value);
  return fittingWidth(2 * (number < 0 ? ~number : number));
}

function narrowed(r: Rewriter, condition: Condition, left: Value, right: Value): Step {
  const isCheap = (value: Value) => isConstant(value) || value.op === 'zext' || value.op === 'sext';
  if (!isCheap(left) || !isCheap(right)) return undefined;
  const unsigned = fittingWidth(Math.max(upperBound(left), upperBound(right)));
  const sources = Math.max(...[left, right].map((side) => side.args[0]?.width ?? 1));
  const width = Math.max(Math.min(unsigned, Math.max(signedWidth(left), signedWidth(right))), sources) as Width;
  if (width >= left.width) return undefined;
  return [unsigned <= width ? UNSIGNED[condition] : condition, resize(r, left, width), resize(r, right, width)];
}

function improve(r: Rewriter, [condition, left, right]: Comparison): Step {
  if (areSame(left, right)) return holds(condition, 0, 0, 1);
  if ((isConstant(left) && !isConstant(right)) || (!isComputed(left) && isComputed(right)))
    return [SWAPPED[condition], right, left];
  return (
    (isConstant(right) ? withConstant(r, condition, left, right) : undefined) ?? narrowed(r, condition, left, right)
  );
}

export function simplifyComparison(rewriter: Rewriter, comparison: Comparison): Comparison | boolean {
  for (;;) {
    const step = improve(rewriter, comparison);
    if (typeof step !== 'object') return step ?? comparison;
    comparison = step;
  }
}
