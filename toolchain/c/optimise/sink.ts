// Moves a cheap value down to the one block that uses it, so that the other paths neither make it nor hold it.
import { Dominators, findLoops, type Loop } from '../ir/graph';
import type { Block, IrFunction, Value } from '../ir/ir';
import { forEachValue, isArithmetic, isComputed } from '../ir/values';

export function sinkArithmetic(fn: IrFunction): void {
  if (fn.blocks.length === 1) return;
  const dominators = new Dominators(fn);
  const innermost = new Map<Block, Loop>();
  for (const loop of findLoops(dominators))
    for (const block of loop.blocks) if (!innermost.has(block)) innermost.set(block, loop);
  const users = Array.from({ length: fn.valueCount }, (): Value[] => []);
  forEachValue(fn.blocks, (value) => {
    if (value.op !== 'bind')
      for (const argument of value.args) if (isComputed(argument)) users[argument.id].push(value);
  });

  function destinationOf(value: Value): Block | undefined {
    // With two operands, moving it would keep two registers busy in place of one.
    if (!isArithmetic(value.op) || value.args.filter(isComputed).length > 1) return undefined;
    const target = users[value.id][0]?.block;
    if (!target || target === value.block || users[value.id].some(({ op, block }) => op === 'phi' || block !== target))
      return undefined;
    const loop = innermost.get(target);
    if (loop && !loop.blocks.has(value.block!)) return undefined;
    // After a loop, the old value of a counter would have to be kept beside the new one.
    return loop === innermost.get(value.block!) || value.args[0].op !== 'phi' ? target : undefined;
  }

  for (const block of dominators.order.toReversed()) {
    const staying = block.instructions.toReversed().filter((value) => {
      const target = destinationOf(value);
      if (!target) return true;
      value.block = target;
      value.origin = users[value.id][0].origin;
      target.instructions.splice(
        target.instructions.findIndex(({ op, args }) => op !== 'bind' && args.includes(value)),
        0,
        value,
      );
      return false;
    });
    block.instructions = staying.reverse();
  }
}
