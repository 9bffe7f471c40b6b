import type { Mnemonic } from '../../../chip/isa/forms';
import type { Instruction } from '../../../chip/isa/instruction';
import type { Cpu } from '../cpu';

/** What an instruction does, for all its sizes and operand kinds. PC is already past it. */
export type Semantics = (cpu: Cpu, instruction: Instruction) => void;
export type Operations = Partial<Record<Mnemonic, Semantics>>;

/** Takes the flags in `mask` from `flags`, and keeps the rest. */
export function setFlags(cpu: Cpu, mask: number, flags: number): void {
  cpu.flags = (cpu.flags & ~mask) | (flags & mask);
}
