import { addressH, hexBytes } from '../../../base/hex';
import { decode } from '../../../chip/isa/decode';
import { ADDRESS_MASK, SFR_END, VECTOR_TABLE } from '../../../chip/memory-map';
import { ILLEGAL_INSTRUCTION_VECTOR } from '../../../chip/vectors';
import type { StopCause } from './stops';
import type { DebugTarget, TargetFault } from './target';

const ERASED = 0xffffffff;
const SWI_7_VECTOR = 4 * 7;
const PLACES = { unmapped: 'unmapped memory', erased: 'erased memory', sfr: 'the SFR area' };

/** The two usual reasons for a fault in place of the first instruction. */
function startHint(address: number): string {
  if (address === 0) return ': a source needs an org, such as org 3000h';
  return address === ADDRESS_MASK ? `: the reset vector at ${addressH(VECTOR_TABLE)} is empty` : '';
}

export type FaultCause = StopCause & {
  readonly exceptionId: string;
  readonly description: string;
  readonly fault: TargetFault;
};

export function faultCause(target: DebugTarget, fault: TargetFault): FaultCause {
  const { problem, address } = fault;
  const peek = (at: number) => target.peek(at, 1, 'fetch');
  const opcode = Array.from({ length: decode(peek, address).length }, (_, i) => peek(address + i));
  const what = problem === 'illegal' ? `Illegal opcode ${hexBytes(opcode)}` : `Execution reached ${PLACES[problem]}`;
  const exceptionId = problem === 'illegal' ? 'illegal' : 'unmapped';
  const hint = target.states === 0 ? startHint(address) : '';
  return { reason: 'exception', exceptionId, description: `${what} at ${addressH(address)}${hint}`, fault };
}

/** Where a vector leads, unless nothing can run there. */
export function handlerAt(target: DebugTarget, vector: number): number | undefined {
  const handler = target.peek(VECTOR_TABLE + vector, 3, 'vector');
  const isCode = handler >= SFR_END && handler !== ADDRESS_MASK && target.isMapped(handler, 'fetch');
  return isCode && target.peek(handler, 4, 'fetch') !== ERASED ? handler : undefined;
}

/** The firmware has a handler for the trap that the fault leads to. Memory that is not there reads as SWI 7. */
export function hasHandlerFor(target: DebugTarget, { problem, address }: TargetFault): boolean {
  if (problem === 'sfr') return false;
  const handler = handlerAt(target, problem === 'illegal' ? ILLEGAL_INSTRUCTION_VECTOR : SWI_7_VECTOR);
  return handler !== undefined && handler !== address;
}
