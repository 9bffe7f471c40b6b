import { ARENA } from '../bus/arena';
import { SR_BANK_SHIFT, SR_FIXED_BITS, SR_IFF_SHIFT } from '../cpu/cpu';
import { EXCHANGE, type Frame } from './frame';
import { and, atMost, load, or, shiftLeft, shiftRight, store, type Value } from './wasm';

export const interruptMaskIn = (status: Value) => and(shiftRight(status, SR_IFF_SHIFT), 7);
export const bankIn = (status: Value) => and(shiftRight(status, SR_BANK_SHIFT), 3);

/** Whether this IFF would let in a request that is waiting. The interpreter must then set it. */
export function admitsRequest(mask: Value): Value {
  return atMost(mask, load(4, ARENA.requestLevel));
}

export function setInterruptMask(frame: Frame, mask: Value): void {
  frame.emit(store(4, ARENA.interruptMask, mask));
}

/** If it is another bank than the frame's, the function must return next. */
export function setBank(frame: Frame, bank: Value): void {
  frame.emit(store(4, EXCHANGE.bank, bank));
}

export function statusRegister(frame: Frame): Value {
  const mask = shiftLeft(load(4, ARENA.interruptMask), SR_IFF_SHIFT);
  return or(or(mask, SR_FIXED_BITS | (frame.bank << SR_BANK_SHIFT)), frame.packedFlags());
}

export function setStatusRegister(frame: Frame, value: Value): void {
  const status = frame.hold(value);
  frame.unpackFlags(status);
  setInterruptMask(frame, interruptMaskIn(status));
  setBank(frame, bankIn(status));
}
