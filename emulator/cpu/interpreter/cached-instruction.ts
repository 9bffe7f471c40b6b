import { loadsStackPointer, type Instruction, type Operand, type UndefinedOpcode } from '../../../chip/isa/instruction';
import { TIMING } from '../../../chip/isa/timing';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { ILLEGAL_INSTRUCTION_VECTOR } from '../../../chip/vectors';
import type { Cpu } from '../cpu';
import { OPERATIONS } from '../semantics';
import type { Semantics } from '../semantics/operation';

/** Why executing here is surely not what the program meant. */
export type FetchProblem = 'illegal' | 'unmapped' | 'erased' | 'sfr';

/** An instruction at one address, ready to be interpreted. */
export class CachedInstruction {
  readonly address: number;
  readonly next: number;
  readonly instruction: Instruction | undefined;
  /** Fixed states, with the time that fetching it takes. */
  readonly states: number;
  breakpoint = false;
  /** The memory operand of the prefix, if its address must be computed. */
  readonly computed: Operand | undefined;
  private readonly operation: Semantics | undefined;

  constructor(
    decoded: Instruction | UndefinedOpcode,
    statesPerByte: number,
    readonly problem: FetchProblem | undefined,
  ) {
    const instruction = decoded.mnemonic === undefined ? undefined : decoded;
    this.address = decoded.address;
    this.next = (decoded.address + decoded.length) & ADDRESS_MASK;
    this.instruction = instruction;
    this.states = fixedStates(instruction?.states ?? TIMING.softwareInterrupt.states[0], decoded.length, statesPerByte);
    this.computed = instruction && computedOperandOf(instruction);
    this.operation =
      instruction && (loadsStackPointer(instruction) ? loadStackPointer : OPERATIONS[instruction.mnemonic]);
  }

  execute(cpu: Cpu): void {
    cpu.instructionAddress = this.address;
    cpu.pc = this.next;
    if (this.computed) cpu.effectiveAddress = cpu.resolve(this.computed);
    if (this.instruction) this.operation!(cpu, this.instruction);
    else cpu.enterHandler(ILLEGAL_INSTRUCTION_VECTOR);
  }
}

/** The queue fetches while instructions execute, so the slower of the two sets the pace. */
export function fixedStates(states: number, length: number, statesPerByte: number): number {
  return Math.max(states, Math.ceil(length * statesPerByte));
}

const loadStackPointer: Semantics = (cpu, instruction) => {
  const before = cpu.stackPointer;
  OPERATIONS[instruction.mnemonic](cpu, instruction);
  cpu.calls.stackPointerLoaded(before, cpu.stackPointer, cpu.pc);
};

export function computedOperandOf({ form, first, second }: Instruction): Operand | undefined {
  const at = form.slots.findIndex((slot) => slot === 'mem' || slot === 'address');
  const operand = at === 0 ? first : second;
  return at < 0 || operand.mode === 'absolute' ? undefined : operand;
}
