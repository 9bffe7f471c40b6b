// What the code and the memory around a load of XSP tell about it.
import { decode } from '../../chip/isa/decode';
import { conditionOf, fixedTargetOf, flowOf, lastOperand, loadsStackPointer } from '../../chip/isa/instruction';
import { ALWAYS } from '../../chip/isa/registers';
import { ADDRESS_MASK, RAM_END, RAM_START } from '../../chip/memory-map';
import { MEMORY_LAYOUT, type LinearMemory } from '../state/linear-memory';
import type { Cpu } from './cpu';

/** Enough for a routine that pops every register. */
const MAX_LOOK_AHEAD = 24;
/** The four banks, XIX, XIY and XIZ. */
const REGISTER_BYTES_BEFORE_XSP = 76;

export type Sequel =
  | { readonly kind: 'jump'; readonly target: number | undefined }
  /** `popped` bytes leave the stack before it. */
  | { readonly kind: 'reti'; readonly popped: number }
  | { readonly kind: 'other' };

/** The first transfer that is sure to follow an address. A return to an address that was just pushed is a jump. */
export function sequelAt(cpu: Cpu, start: number): Sequel {
  const peek = (at: number) => cpu.bus.peek(at, 'fetch');
  let popped = 0;
  let mayChangeRegisters = false;
  for (let address = start, count = 0; count < MAX_LOOK_AHEAD; count++) {
    const instruction = decode(peek, address);
    if (instruction.mnemonic === undefined || loadsStackPointer(instruction)) break;
    const { mnemonic, size, first, length } = instruction;
    const flow = flowOf(instruction);
    if (flow === 'next') {
      if (mnemonic === 'pop') popped += size;
      if (mnemonic === 'push') popped -= size;
      mayChangeRegisters ||= first.kind === 'register' && mnemonic !== 'push';
      address = (address + length) & ADDRESS_MASK;
      continue;
    }
    if (flow === 'call' || mnemonic === 'djnz' || conditionOf(instruction) !== ALWAYS) break;
    if (flow === 'return' && popped < 0) return { kind: 'jump', target: undefined };
    if (flow === 'return') return mnemonic === 'reti' ? { kind: 'reti', popped } : { kind: 'other' };
    const { mode, register, value } = lastOperand(instruction);
    const isKnown = mode === 'based' && !mayChangeRegisters;
    const target =
      fixedTargetOf(instruction) ?? (isKnown ? (cpu.register(register, 4) + value) & ADDRESS_MASK : undefined);
    const isLoop = target !== undefined && target >= start && target <= address;
    return isLoop ? { kind: 'other' } : { kind: 'jump', target };
  }
  return { kind: 'other' };
}

export function isAtReti({ bus, instructionAddress }: Cpu): boolean {
  return decode((at) => bus.peek(at, 'fetch'), instructionAddress).mnemonic === 'reti';
}

/**
 * Whether a register, or the internal RAM outside a stack, holds an address in that stack: without one, firmware cannot
 * come back to it. External memory is too large to search, so a stack there counts as pointed to.
 */
export function isPointedTo({ view }: LinearMemory, low: number, top: number): boolean {
  if (low >= RAM_END) return true;
  const holdsOne = (from: number, to: number) => {
    for (let at = from; at <= to - 4; at++) {
      const value = view.getInt32(at, true);
      if (value >= low && value < top) return true;
    }
    return false;
  };
  const { registers } = MEMORY_LAYOUT;
  return (
    holdsOne(registers, registers + REGISTER_BYTES_BEFORE_XSP) ||
    holdsOne(RAM_START, low) ||
    holdsOne(Math.max(top, RAM_START), RAM_END)
  );
}
