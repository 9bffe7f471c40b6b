import { loadsStackPointer, type Instruction, type Operand, type UndefinedOpcode } from '../../../chip/isa/instruction';
import { TIMING } from '../../../chip/isa/timing';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { ILLEGAL_INSTRUCTION_VECTOR } from '../../../chip/vectors';
import type { Cpu } from '../cpu';
import { OPERATIONS } from '../semantics';
import type { Semantics } from '../semantics/operation';

/** What a faster tier keeps about an instruction. */
export interface Attachment {
  /** The instruction's bytes or its breakpoint have changed, so what was built from it is out of date. */
  invalidate(): void;
}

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
  /** It keeps being rewritten, or cannot be cached at all. */
  isVolatile = false;
  attachment: Attachment | undefined = undefined;
  /** The memory operand of the prefix, if its address must be computed. */
  readonly computed: Operand | undefined;
  private readonly operation: Semantics | undefined;

  constructor(
    decoded: Instruction | UndefinedOpcode,
    fetchStates: number,
    readonly problem: FetchProblem | undefined,
  ) {
    const instruction = decoded.mnemonic === undefined ? undefined : decoded;
    this.address = decoded.address;
    this.next = (decoded.address + decoded.length) & ADDRESS_MASK;
    this.instruction = instruction;
    // The queue fetches while instructions execute, so the slower of the two sets the pace.
    this.states = Math.max(instruction?.states ?? TIMING.softwareInterrupt.states[0], fetchStates);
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

const loadStackPointer: Semantics = (cpu, instruction) => {
  const before = cpu.stackPointer;
  OPERATIONS[instruction.mnemonic](cpu, instruction);
  cpu.calls.stackPointerLoaded(before, cpu.stackPointer, cpu.pc);
};

function computedOperandOf({ form, first, second }: Instruction): Operand | undefined {
  const at = form.slots.findIndex((slot) => slot === 'mem' || slot === 'address');
  const operand = at === 0 ? first : second;
  return at < 0 || operand.mode === 'absolute' ? undefined : operand;
}
