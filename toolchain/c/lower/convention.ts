// Where arguments and results go, in both ABIs and both of cc900's conventions.
import { alignUp, sizeOf, type Target } from '../common/layout';
import type { FunctionType, Type } from '../common/types';
import type { Width } from '../ir/ir';
import { ARGUMENT_REGISTERS } from '../ir/registers';

export const ADDRESS_TYPE: Type = { kind: 'pointer', target: { kind: 'void' }, size: 4 };

/** The values that a scalar is made of, the lowest first. */
export function wordsOf(type: Type): Width[] {
  const size = sizeOf(type);
  return size > 4 ? [4, 4] : [size as Width];
}

export const stackSizeOf = (type: Type, target: Target) => alignUp(sizeOf(type), target.int.size);

/** The caller passes the address for the result as a first argument, and gets it back in XHL. */
export function isReturnedInMemory(type: Type, target: Target): boolean {
  return (type.kind === 'record' || (type.kind === 'float' && target.abi === 'cc900')) && sizeOf(type) > 4;
}

/** What XHL, and then XDE, hold after the return. */
export function resultWords(type: Type, target: Target): Width[] {
  if (type.kind === 'void' || sizeOf(type) === 0) return [];
  return isReturnedInMemory(type, target) || sizeOf(type) === 3 ? [4] : wordsOf(type);
}

export type Passing = { readonly register: number; offset?: never } | { register?: never; readonly offset: number };

export interface ArgumentLayout {
  readonly passing: readonly Passing[];
  readonly stackSize: number;
  readonly calleePops: boolean;
}

/** `types` begins with the result's address, if there is one. */
export function layOutArguments(types: readonly Type[], callee: FunctionType, target: Target): ArgumentLayout {
  const isAdecl = callee.convention === 'adecl' && !callee.isVariadic;
  const passing = new Array<Passing>(types.length);
  let stackSize = 0;
  // `__adecl` pushes in the order of the source, so the last argument is the lowest.
  for (const [index, type] of isAdecl ? [...types.entries()].reverse() : types.entries()) {
    if (isAdecl && index < ARGUMENT_REGISTERS.length && type.kind !== 'record' && sizeOf(type) <= 4) {
      passing[index] = { register: ARGUMENT_REGISTERS[index] };
    } else {
      passing[index] = { offset: stackSize };
      stackSize += stackSizeOf(type, target);
    }
  }
  return { passing, stackSize, calleePops: isAdecl };
}
