// Checks of valid code that is likely to be a mistake.
import { compare, isCompareOperator, type CompareOperator } from '../../../base/comparison';
import { maxOf, minOf } from '../common/numbers';
import type { Position } from '../common/position';
import { quotedType } from '../common/type-names';
import { Token } from '../preprocessor/token';
import type { Expression } from './ast';
import { hasEffects, wholeOf } from './nodes';
import type { Parser } from './parser';

/** As in `for (uint8_t i = 0; i < 256; i++)`. */
export function checkComparisonRange(
  p: Parser,
  operator: CompareOperator,
  left: Expression,
  right: Expression,
  at: Token,
): void {
  const [constant, other] = right.kind === 'integer' ? [right, left] : [left, right];
  const { type } = other;
  if (
    constant.kind !== 'integer' ||
    other.kind === 'integer' ||
    type.kind !== 'integer' ||
    at.expansion ||
    p.unevaluated > 0
  )
    return;
  if (constant.type.kind !== 'integer' || type.enumeration) return;
  // Where a signed operand is converted to unsigned, its range is another.
  const isUnsignedInt = (side: typeof type) => !side.isSigned && side.size >= p.target.int.size;
  if (type.isSigned ? isUnsignedInt(constant.type) : isUnsignedInt(type) && constant.value < 0n) return;
  const { value } = constant;
  const outcome = (limit: bigint) =>
    constant === right ? compare(operator, limit, value) : compare(operator, value, limit);
  const isOutside = value < minOf(type) || value > maxOf(type);
  const isEndless = value === 0n && !type.isSigned && constant === right && operator === '>=';
  if (!isOutside && !isEndless) return;
  const message = `the comparison of ${quotedType(type)} with ${value} is always ${outcome(maxOf(type))}`;
  p.reporter.warning('tautological-compare', at, message);
}

export function checkIndex(p: Parser, array: Expression, index: Expression, isAddressed: boolean): void {
  const { type } = array;
  if (type.kind !== 'array' || !type.length || index.kind !== 'integer' || p.unevaluated > 0) return;
  // Before C99, a last member of one element stood for any number.
  if (array.kind === 'member' && type.length === 1) return;
  if (index.value >= 0n && index.value < type.length + Number(isAddressed)) return;
  p.reporter.warning(
    'array-bounds',
    index.position,
    `the index ${index.value} is outside the array of ${type.length} elements`,
  );
}

const operatorOf = ({ position }: Expression) => (position instanceof Token ? position.text : '');

/** As written: one of constants has been folded. */
export const isComparison = (expression: Expression) => isCompareOperator(operatorOf(expression));

/** As in `flags & MASK == 0`. */
export function checkPrecedence(p: Parser, operator: Token, left: Expression, right: Expression): void {
  if (!'&|^'.includes(operator.text) || isComparison(left) === isComparison(right)) return;
  const operand = isComparison(left) ? left : right;
  if (p.parenthesized.has(operand)) return;
  const message = `'${operatorOf(operand)}' is evaluated before '${operator.text}'; add parentheses`;
  p.reporter.warning('parentheses', operator, message);
}

export function checkCondition(p: Parser, condition: Expression): void {
  if (condition.kind === 'assign' && !p.parenthesized.has(condition))
    p.reporter.warning('parentheses', condition.position, "an assignment is used as a condition; did you mean '=='?");
}

function isUseless(value: Expression): boolean {
  if (value.type.kind === 'void') return false;
  switch (value.kind) {
    case 'comma':
    case 'logical':
      return !hasEffects(value.right);
    case 'binary':
    case 'compare':
    case 'unary':
    case 'pointer-add':
      return true;
    default:
      return !hasEffects(value);
  }
}

/** For a value that is thrown away. What a macro leaves behind is its own affair. */
export function checkDiscarded(p: Parser, value: Expression, start: Position): void {
  if (value.kind === 'call' && value.callee.kind === 'address' && value.callee.object.kind === 'function') {
    const symbol = value.callee.object.function;
    if (p.unit.needsResultUsed.has(symbol))
      p.reporter.warning('unused-result', start, `the result of '${symbol.name}' is not used`);
  }
  if (value.position.expansion || p.unevaluated > 0 || !isUseless(value)) return;
  const isFunction = value.kind === 'address' && value.object.kind === 'function';
  const isEquality = value.kind === 'compare' && value.operator === '==';
  const hint = isFunction ? "; add '()' to call the function" : isEquality ? "; did you mean '='?" : '';
  p.reporter.warning('unused-value', value.position, `the value of the expression is not used${hint}`);
}

export function checkReturned(p: Parser, value: Expression): void {
  if (value.type.kind !== 'pointer') return;
  if (value.kind === 'convert') return checkReturned(p, value.operand);
  const whole = value.kind === 'address' ? wholeOf(value.object) : undefined;
  if (whole?.kind !== 'variable' || whole.variable.storage !== 'automatic') return;
  p.reporter.warning(
    'return-stack-address',
    value.position,
    `the address of the local variable '${whole.variable.name}' is returned`,
  );
}
