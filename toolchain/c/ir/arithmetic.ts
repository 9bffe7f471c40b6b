// What the operations of the intermediate form give on numbers. Numbers are unsigned, and cut to their width.

export type Condition = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge' | 'ult' | 'ule' | 'ugt' | 'uge';
type ConditionMap = Readonly<Record<Condition, Condition>>;

// prettier-ignore
export const NEGATED: ConditionMap = {
  eq: 'ne', ne: 'eq', lt: 'ge', le: 'gt', gt: 'le', ge: 'lt', ult: 'uge', ule: 'ugt', ugt: 'ule', uge: 'ult',
};
/** For the operands in the other order. */
// prettier-ignore
export const SWAPPED: ConditionMap = {
  eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', gt: 'lt', ge: 'le', ult: 'ugt', ule: 'uge', ugt: 'ult', uge: 'ule',
};
// prettier-ignore
export const UNSIGNED: ConditionMap = {
  eq: 'eq', ne: 'ne', lt: 'ult', le: 'ule', gt: 'ugt', ge: 'uge', ult: 'ult', ule: 'ule', ugt: 'ugt', uge: 'uge',
};

export const isSignedCondition = (condition: Condition) => UNSIGNED[condition] !== condition;
export const isEquality = (condition: Condition) => condition === 'eq' || condition === 'ne';

export const allOnes = (width: number) => (width === 4 ? 0xffffffff : width === 2 ? 0xffff : 0xff);
export const cut = (value: number, width: number) => (value & allOnes(width)) >>> 0;
export const signed = (value: number, width: number) => (value << (32 - 8 * width)) >> (32 - 8 * width);
export const isPowerOfTwo = (value: number) => value > 0 && (value & (value - 1)) === 0;
export const highestBit = (value: number) => 31 - Math.clz32(value);

export function holds(condition: Condition, left: number, right: number, width: number): boolean {
  const difference = isSignedCondition(condition) ? signed(left, width) - signed(right, width) : left - right;
  switch (UNSIGNED[condition]) {
    case 'eq':
      return difference === 0;
    case 'ne':
      return difference !== 0;
    case 'ult':
      return difference < 0;
    case 'ule':
      return difference <= 0;
    case 'ugt':
      return difference > 0;
    default:
      return difference >= 0;
  }
}

/** Not yet cut to a width. Undefined for a division by zero, and for what is no arithmetic. */
export function evaluate(op: string, left: number, right: number, operandWidth: number): number | undefined {
  switch (op) {
    case 'add':
      return left + right;
    case 'sub':
      return left - right;
    case 'mul':
      return Math.imul(left, right);
    case 'udiv':
      return right === 0 ? undefined : Math.floor(left / right);
    case 'urem':
      return right === 0 ? undefined : left % right;
    case 'sdiv':
      return right === 0 ? undefined : Math.trunc(signed(left, operandWidth) / signed(right, operandWidth));
    case 'srem':
      return right === 0 ? undefined : signed(left, operandWidth) % signed(right, operandWidth);
    case 'and':
      return left & right;
    case 'or':
      return left | right;
    case 'xor':
      return left ^ right;
    case 'shl':
      return right > 31 ? 0 : left << right;
    case 'shr':
      return right > 31 ? 0 : left >>> right;
    case 'sar':
      return signed(left, operandWidth) >> Math.min(right, 31);
    case 'neg':
      return -left;
    case 'not':
      return ~left;
    case 'sext':
      return signed(left, operandWidth);
    case 'zext':
    case 'trunc':
      return left;
    default:
      return undefined;
  }
}
