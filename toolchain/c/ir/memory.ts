// Which accesses can touch the same bytes. Types play no part, so code that breaks C's aliasing rules keeps working.
import type { Value } from './ir';
import { areSame, hasEffect, isAddress } from './values';

const MAX_DEPTH = 4;

/** The variable that an address lies in, if that shows. */
function objectOf(address: Value, depth = 0): object | undefined {
  if (isAddress(address)) {
    // Another unit may give two names to one place.
    return address.slot ?? (address.symbol!.isFinal ? (address.symbol!.owner ?? address.symbol) : undefined);
  }
  if (address.op !== 'add' || depth > MAX_DEPTH) return undefined;
  return objectOf(address.args[1], depth + 1) ?? objectOf(address.args[0], depth + 1);
}

export const accessWidth = (access: Value) => (access.op === 'store' ? access.args[1].width : access.width);

export function isSamePlace(a: Value, b: Value): boolean {
  return a.constant === b.constant && accessWidth(a) === accessWidth(b) && areSame(a.args[0], b.args[0]);
}

/** Whether an instruction may change what a load or store has accessed. */
export function mayChange(instruction: Value, access: Value): boolean {
  const { op, args } = instruction;
  if (op !== 'store' && op !== 'copy' && op !== 'clear')
    return op === 'assembly' || op === 'write-register' || (op === 'call' && hasEffect(instruction));
  // A write to a port may switch banks or start a transfer.
  if (instruction.isVolatile && !isAddress(args[0])) return true;
  if (op === 'store' && areSame(args[0], access.args[0])) {
    const distance = (access.constant - instruction.constant) | 0;
    return distance < accessWidth(instruction) && -distance < accessWidth(access);
  }
  const written = objectOf(args[0]);
  const accessed = objectOf(access.args[0]);
  return !written || !accessed || written === accessed;
}
