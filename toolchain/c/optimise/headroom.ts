// How far a value is from wrapping round, as the tests on the way to it show.
import { allOnes, type Condition, isSignedCondition, NEGATED, signed, SWAPPED } from '../ir/arithmetic';
import { Dominators } from '../ir/graph';
import type { Block, IrFunction, Value } from '../ir/ir';
import { constant, isConstant, isExtension } from '../ir/values';

/** How many dominators are looked at, so that the pass stays linear. */
const MAX_GUARDS = 8;

/** Adding `amount` to a number that is taken as signed or not. */
export interface Step {
  readonly amount: number;
  readonly isSigned: boolean;
}

/** How far a constant is from the end of the range that the step leads to. */
function distanceToEnd({ constant, width }: Value, { amount, isSigned }: Step): number {
  const number = isSigned ? signed(constant, width) + 2 ** (8 * width - 1) : constant;
  return amount > 0 ? allOnes(width) - number : number;
}

/** Of a value for which `condition` holds against `limit`. */
function roomFrom(condition: Condition, limit: Value, step: Step): number {
  if (condition === 'ne') return Number(isConstant(limit) && distanceToEnd(limit, step) === 0);
  if (isSignedCondition(condition) !== step.isSigned || !condition.includes(step.amount > 0 ? 'l' : 'g')) return 0;
  return (isConstant(limit) ? distanceToEnd(limit, step) : 0) + Number(condition.endsWith('t'));
}

export class Headroom {
  constructor(private readonly dominators: Dominators) {}

  /** Whether the step cannot wrap the value, once `block` has been entered. */
  allows(value: Value, step: Step, block: Block): boolean {
    if (this.isGuardedAt(value, step, block)) return true;
    const { op, args, block: home } = value;
    return op === 'phi' && args.every((given, at) => this.isGuardedOn(given, step, home!.predecessors[at], home!));
  }

  /** The same, on the edge between two blocks. */
  allowsOn(value: Value, step: Step, from: Block, to: Block): boolean {
    return this.tests(value, step, from, to) || this.allows(value, step, from);
  }

  private isGuardedOn(value: Value, step: Step, from: Block, to: Block): boolean {
    return this.tests(value, step, from, to) || this.isGuardedAt(value, step, from);
  }

  private isGuardedAt(value: Value, step: Step, start: Block): boolean {
    if (isConstant(value)) return distanceToEnd(value, step) >= Math.abs(step.amount);
    for (let block = start, count = 0; count < MAX_GUARDS; block = this.dominators.parentOf(block), count++) {
      const { predecessors } = block;
      if (predecessors.length === 1 && this.tests(value, step, predecessors[0], block)) return true;
    }
    return false;
  }

  private tests(value: Value, step: Step, { terminator, successors }: Block, to: Block): boolean {
    const side = terminator.op === 'branch' ? terminator.args.indexOf(value) : -1;
    if (side < 0) return false;
    const known = successors[0] === to ? terminator.condition : NEGATED[terminator.condition];
    return roomFrom(side === 0 ? known : SWAPPED[known], terminator.args[1 - side], step) >= Math.abs(step.amount);
  }
}

/** Extends a counter before a constant is added to it, so that `a[i]` and `a[i - 1]` share an address. Returns whether it did. */
export function extendBeforeAdding(fn: IrFunction): boolean {
  const headroom = new Headroom(new Dominators(fn));
  let hasChanged = false;
  for (const block of fn.blocks) {
    block.instructions = block.instructions.flatMap((value) => {
      const sum = isExtension(value) && value.width === 4 ? value.args[0] : undefined;
      if (sum?.op !== 'add' || sum.args[0].op !== 'phi' || !isConstant(sum.args[1])) return value;
      const amount = signed(sum.args[1].constant, sum.width);
      if (!headroom.allows(sum.args[0], { amount, isSigned: value.op === 'sext' }, block)) return value;
      const extended = fn.newValue(value.op, 4, [sum.args[0]], value.origin);
      extended.block = block;
      [value.op, value.args] = ['add', [extended, constant(amount, 4)]];
      hasChanged = true;
      return [extended, value];
    });
  }
  return hasChanged;
}
