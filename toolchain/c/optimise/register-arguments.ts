// A function that only this unit calls takes its first arguments in registers.
import type { ArgumentPlace, IrFunction, Value, Width } from '../ir/ir';
import { ARGUMENT_REGISTERS } from '../ir/registers';
import { constant, isConstant, isExtension, slotAddress } from '../ir/values';
import { matchesCallee } from './inline';

/** Must come before the function's slots are promoted. Leaves it as it is, if any call does not fit. */
export function passInRegisters(fn: IrFunction, calls: readonly Value[]): void {
  if (calls.length === 0 || fn.calleePops || !calls.every((call) => matchesCallee(call, fn))) return;
  const { places } = calls[0].call!;
  const isAlike = ({ call, args }: Value) =>
    call!.places.length === places.length &&
    call!.places.every(({ offset, blockSize }, index) => {
      const isSamePlace = offset === places[index].offset && blockSize === places[index].blockSize;
      return isSamePlace && args[index + 1].width === calls[0].args[index + 1].width;
    });
  if (!calls.every(isAlike)) return;

  const incoming = fn.slots.filter(({ incomingOffset }) => incomingOffset !== undefined);
  const moved: Width[] = [];
  const entry: Value[] = [];
  const stores: Value[] = [];
  for (const slot of incoming) {
    const covering = places.filter(
      ({ offset }) => offset! >= slot.incomingOffset! && offset! < slot.incomingOffset! + slot.size,
    );
    const isWhole =
      slot.size <= 2 || slot.size === 4 ? covering.length === 1 : slot.size === 8 && covering.length === 2;
    if (!isWhole || covering[0] !== places[moved.length] || moved.length + covering.length > ARGUMENT_REGISTERS.length)
      break;
    const width = Math.min(slot.size, 4) as Width;
    if (covering.some((_, index) => calls[0].args[1 + moved.length + index].width < width)) break;
    for (const { offset } of covering) {
      const parameter = fn.newValue('parameter', width, []);
      parameter.constant = ARGUMENT_REGISTERS[moved.push(width) - 1];
      entry.push(parameter);
      stores.push(fn.newValue('store', 0, [slotAddress(slot, offset! - slot.incomingOffset!), parameter]));
    }
    slot.incomingOffset = undefined;
  }
  if (moved.length === 0) return;

  const saved = places[moved.length]?.offset ?? fn.stackSize;
  for (const slot of incoming) if (slot.incomingOffset !== undefined) slot.incomingOffset -= saved;
  fn.stackSize -= saved;
  for (const value of [...entry, ...stores]) value.block = fn.blocks[0];
  fn.blocks[0].instructions.unshift(...entry, ...stores);
  const newPlaces = places.map((place, index): ArgumentPlace =>
    index < moved.length ? { register: ARGUMENT_REGISTERS[index] } : { ...place, offset: place.offset! - saved },
  );
  for (const call of calls) {
    call.call = { ...call.call!, places: newPlaces, stackSize: fn.stackSize };
    // A register needs no extension to the size of a stack slot.
    moved.forEach((width, index) => {
      const passed = call.args[index + 1];
      if (isConstant(passed)) call.args[index + 1] = constant(passed.constant, width);
      else if (isExtension(passed) && passed.args[0].width === width) call.args[index + 1] = passed.args[0];
    });
  }
}
