import { addressH, hexBytes } from '../../chip/hex';
import { decode } from '../../chip/isa/decode';
import { ADDRESS_MASK, SFR_END, VECTOR_TABLE } from '../../chip/memory-map';
import { ILLEGAL_INSTRUCTION_VECTOR } from '../../chip/vectors';
import type { Fault } from '../../emulator/cpu/executor';
import type { Machine } from '../../emulator/machine';
import { describePlace, interruptOf, liveCalls } from './frames';
import { lastInstruction } from './history/step-back';
import type { Motion, Session } from './session';
import type { StopCause } from './stops';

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
  readonly fault: Fault;
};

function faultCause({ chip }: Machine, fault: Fault): FaultCause {
  const { problem, address } = fault;
  const peek = (at: number) => chip.bus.peek(at, 'fetch');
  const opcode = Array.from({ length: decode(peek, address).length }, (_, i) => peek(address + i));
  const what = problem === 'illegal' ? `Illegal opcode ${hexBytes(opcode)}` : `Execution reached ${PLACES[problem]}`;
  const exceptionId = problem === 'illegal' ? 'illegal' : 'unmapped';
  const hint = chip.scheduler.states === 0 ? startHint(address) : '';
  return { reason: 'exception', exceptionId, description: `${what} at ${addressH(address)}${hint}`, fault };
}

/** Where a vector leads, unless nothing can run there. */
export function handlerAt({ chip: { bus } }: Machine, vector: number): number | undefined {
  const target = bus.peekValue(VECTOR_TABLE + vector, 3, 'vector');
  const isCode = target >= SFR_END && target !== ADDRESS_MASK && bus.isMapped(target, 'fetch');
  return isCode && bus.peekValue(target, 4, 'fetch') !== ERASED ? target : undefined;
}

/** The firmware has a handler for the trap that the fault leads to. Memory that is not there reads as SWI 7. */
export function hasHandlerFor(machine: Machine, { problem, address }: Fault): boolean {
  if (problem === 'sfr') return false;
  const handler = handlerAt(machine, problem === 'illegal' ? ILLEGAL_INSTRUCTION_VECTOR : SWI_7_VECTOR);
  return handler !== undefined && handler !== address;
}

/** Adds how the CPU got to the fault that it stands on, which is what the user has to mend. */
function* explainFault(session: Session, cause: StopCause): Motion {
  const { machine, timeline } = session;
  const call = liveCalls(machine).at(0);
  const entered = call?.target === machine.chip.cpu.pc ? call : undefined;
  const interrupt = entered && interruptOf(machine, entered);
  if (interrupt) return { ...cause, description: `${cause.description}, through the vector of ${interrupt}` };
  let from = entered?.from;
  try {
    from ??= timeline.recording && (yield* lastInstruction(session));
  } finally {
    session.stops.passFault();
  }
  if (from === undefined) return cause;
  return { ...cause, description: `${cause.description}, coming from ${describePlace(session, from)}` };
}

/** A fault that does not stop the session takes its course as on the chip. */
export function stopAtFaults(session: Session, shouldStop: (cause: FaultCause) => boolean): void {
  session.explain = (cause) => (cause.fault ? explainFault(session, cause) : undefined);
  session.stops.onFault = (fault) => {
    const cause = faultCause(session.machine, fault);
    return shouldStop(cause) ? cause : undefined;
  };
}
