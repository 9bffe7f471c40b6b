// Does arithmetic in as few bytes as its users look at, which undoes most of C's integer promotions.
import { append, insertBeforeTerminator } from '../ir/graph';
import type { IrFunction, Op, Value, Width } from '../ir/ir';
import { constant, forEachValue, isComputed, isConstant, isExtension, undefinedValue } from '../ir/values';
import { fittingWidth } from './rewriter';

/** The low bytes of the result depend only on the low bytes of the operands. */
const MODULAR = new Set<Op>(['add', 'sub', 'mul', 'and', 'or', 'xor', 'neg', 'not', 'phi']);

const canNarrow = (value: Value) =>
  MODULAR.has(value.op) ||
  isExtension(value) ||
  value.op === 'trunc' ||
  (value.op === 'shl' && isConstant(value.args[1]));

/** By a value's id: how many of its low bytes matter. */
function demandedWidths(fn: IrFunction): Uint8Array {
  const demanded = new Uint8Array(fn.valueCount);
  const pending: Value[] = [];
  const demand = (value: Value, width: number) => {
    const needed = Math.min(width, value.width);
    if (!isComputed(value) || demanded[value.id] >= needed) return;
    demanded[value.id] = needed;
    pending.push(value);
  };
  forEachValue(fn.blocks, (value) => {
    if (!canNarrow(value) && value.op !== 'bind') for (const argument of value.args) demand(argument, 4);
  });
  while (pending.length > 0) {
    const value = pending.pop()!;
    if (!canNarrow(value)) continue;
    const mask = value.op === 'and' && isConstant(value.args[1]) ? fittingWidth(value.args[1].constant) : 4;
    // A mask that stays wide needs a wide operand, even though it ignores most of it.
    const width = mask < demanded[value.id] && canNarrow(value.args[0]) ? mask : demanded[value.id];
    for (const argument of value.args) demand(argument, width);
  }
  return demanded;
}

export function narrowArithmetic(fn: IrFunction): void {
  const demanded = demandedWidths(fn);
  const narrowed = new Set<Value>();
  forEachValue(fn.blocks, (value) => {
    if (!canNarrow(value) || demanded[value.id] === 0 || demanded[value.id] >= value.width) return;
    value.width = demanded[value.id] as Width;
    narrowed.add(value);
  });
  if (narrowed.size === 0) return;

  // Where a narrowed value has to be widened again, the upper bytes do not matter.
  const fit = (value: Value, width: Width | 0, user: Value, add: (value: Value) => Value) => {
    if (value.width === width) return value;
    if (isConstant(value)) return constant(value.constant, width);
    return add(fn.newValue(value.width > width ? 'trunc' : 'zext', width, [value], user.origin));
  };
  for (const block of fn.blocks) {
    const { instructions } = block;
    block.instructions = [];
    for (const value of instructions) {
      const { op, args, width } = value;
      if (op === 'bind' && narrowed.has(args[0])) args[0] = undefinedValue(args[0].width);
      else if (op === 'trunc' || isExtension(value)) {
        // `or` with zero stands for a plain copy, and the simplifier removes it.
        if (args[0].width === width) [value.op, value.args] = ['or', [args[0], constant(0, width)]];
        else if (args[0].width > width) value.op = 'trunc';
        else if (op === 'trunc') value.op = 'zext';
      } else if (canNarrow(value)) {
        const operands = op === 'shl' ? 1 : args.length;
        for (let index = 0; index < operands; index++)
          args[index] = fit(args[index], width, value, (added) => append(block, added));
      }
      append(block, value);
    }
  }
  for (const { phis, predecessors } of fn.blocks) {
    for (const phi of phis) {
      phi.args = phi.args.map((argument, index) =>
        fit(argument, phi.width, phi, (added) => insertBeforeTerminator(predecessors[index], added)),
      );
    }
  }
}
