import type { Condition } from '../ir/arithmetic';
import type { Op, Value, Width } from '../ir/ir';

/** Makes values just before the instruction that is being simplified. They are simplified in turn. */
export interface Rewriter {
  make(op: Op, width: Width, ...args: Value[]): Value;
  compare(condition: Condition, left: Value, right: Value): Value;
  /** Only a guide to what pays. No rule may depend on it for its correctness. */
  isUsedOnce(value: Value): boolean;
}

/** Cuts the value, or extends it with zeros. */
export function resize(rewriter: Rewriter, value: Value, width: Width): Value {
  return value.width === width ? value : rewriter.make(value.width > width ? 'trunc' : 'zext', width, value);
}

export const fittingWidth = (unsigned: number): Width => (unsigned <= 0xff ? 1 : unsigned <= 0xffff ? 2 : 4);
