import type { IrFunction, Slot, Value } from '../ir/ir';
import { forEachValue, hasEffect, isComputed, undefinedValue } from '../ir/values';

/** Removes what no effect depends on, cycles of phis included. */
export function removeDeadCode(fn: IrFunction): void {
  const isLive = new Uint8Array(fn.valueCount);
  const pending: Value[] = [];
  const mark = (value: Value) => {
    if (!isComputed(value) || isLive[value.id]) return;
    isLive[value.id] = 1;
    pending.push(value);
  };
  forEachValue(fn.blocks, (value) => hasEffect(value) && mark(value));
  while (pending.length > 0) pending.pop()!.args.forEach(mark);

  const stays = (value: Value) => {
    if (value.op !== 'bind') return isLive[value.id] === 1;
    const [bound] = value.args;
    if (isComputed(bound) && !isLive[bound.id]) value.args[0] = undefinedValue(bound.width);
    return true;
  };
  for (const block of fn.blocks) {
    if (block.phis.length > 0) block.phis = block.phis.filter(stays);
    block.instructions = block.instructions.filter(stays);
  }
}

/** Removes the slots that are never read, with the writes to them. */
export function removeDeadSlots(fn: IrFunction): void {
  const writtenSlot = ({ op, args, isVolatile }: Value) =>
    (op === 'store' || op === 'copy' || op === 'clear') && !isVolatile ? args[0].slot : undefined;
  const needed = new Set<Slot>();
  forEachValue(fn.blocks, (value) => {
    if (value.op === 'bind') return;
    if (value.slot) needed.add(value.slot);
    value.args.forEach(({ op, slot }, index) => {
      if (op === 'slot' && !(index === 0 && writtenSlot(value))) needed.add(slot!);
    });
  });
  const stays = (slot: Slot) => needed.has(slot) || slot.incomingOffset !== undefined;
  if (fn.slots.every(stays)) return;
  for (const slot of fn.slots) if (!stays(slot) && slot.local) slot.local.slot = undefined;
  fn.slots = fn.slots.filter(stays);
  for (const block of fn.blocks) {
    block.instructions = block.instructions.filter((value) => {
      const [first] = value.args;
      if (first?.op !== 'slot' || stays(first.slot!)) return true;
      value.args[0] = undefinedValue(4);
      return value.op === 'bind';
    });
  }
}
