import { SR_BANK_SHIFT, SR_FIXED_BITS, SR_IFF_SHIFT } from '../../../chip/isa/registers';
import { MEMORY_LAYOUT } from '../../state/linear-memory';
import type { FunctionBuilder } from './function-builder';
import { EXCHANGE } from './layout';
import { and, le_s, load, or, shl, shr_u, store, type WasmValue } from './wasm';

export const interruptMaskIn = (status: WasmValue) => and(shr_u(status, SR_IFF_SHIFT), 7);
export const bankIn = (status: WasmValue) => and(shr_u(status, SR_BANK_SHIFT), 3);

/** Whether this IFF would let in a request that is waiting. The interpreter must then set it. */
export function admitsRequest(mask: WasmValue): WasmValue {
  return le_s(mask, load(4, MEMORY_LAYOUT.requestLevel));
}

export function setInterruptMask(fn: FunctionBuilder, mask: WasmValue): void {
  fn.emit(store(4, MEMORY_LAYOUT.interruptMask, mask));
}

/** If it is another bank than before, `Exits.changeBank` must follow. */
export function setBank(fn: FunctionBuilder, bank: WasmValue): void {
  fn.emit(store(4, EXCHANGE.bank, bank));
}

export function statusRegister(fn: FunctionBuilder): WasmValue {
  const mask = shl(load(4, MEMORY_LAYOUT.interruptMask), SR_IFF_SHIFT);
  return or(or(mask, or(shl(fn.bank, SR_BANK_SHIFT), SR_FIXED_BITS)), fn.packedFlags());
}

export function setStatusRegister(fn: FunctionBuilder, value: WasmValue): void {
  const status = fn.hold(value);
  fn.unpackFlags(status);
  setInterruptMask(fn, interruptMaskIn(status));
  setBank(fn, bankIn(status));
}
