import type { Instruction, Operand, UndefinedOpcode } from '../../chip/isa/instruction';
import { TIMING } from '../../chip/isa/timing';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { ILLEGAL_INSTRUCTION_VECTOR } from '../../chip/vectors';
import type { Entry } from '../translator/regions';
import type { Cpu } from './cpu';
import { OPERATIONS } from './semantics';
import type { Operation } from './semantics/operation';

/** Something that was built from decoded instructions, and dies with any of them. */
export interface Dependant {
  discard(): void;
}

/** Why executing here is surely not what the program meant. */
export type FetchProblem = 'illegal' | 'unmapped' | 'erased' | 'sfr';

/** An instruction at one address, ready to be interpreted. */
export class Decoded {
  readonly address: number;
  readonly next: number;
  readonly instruction: Instruction | undefined;
  /** Fixed states, with the time that fetching it takes. */
  readonly states: number;
  breakpoint = false;
  /** How often it must run before it may be translated: it keeps being rewritten, or cannot be cached at all. */
  probation = 0;
  /** How often it was interpreted. */
  heat = 0;
  /** Its pointer has been seen to lead to an SFR that is more than memory. */
  pointsAtDevice = false;
  /** By register bank. */
  entries: (Entry | undefined)[] | undefined = undefined;
  dependants: Dependant[] | undefined = undefined;
  /** The memory operand of the prefix, if its address must be computed. */
  readonly computed: Operand | undefined;
  private readonly operation: Operation | undefined;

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
    this.operation = instruction && OPERATIONS[instruction.mnemonic];
  }

  execute(cpu: Cpu): void {
    cpu.instructionAddress = this.address;
    cpu.pc = this.next;
    if (this.computed) cpu.effectiveAddress = cpu.resolve(this.computed);
    if (this.instruction) this.operation!(cpu, this.instruction);
    else cpu.enterHandler(ILLEGAL_INSTRUCTION_VECTOR);
  }

  discardDependants(): void {
    const { dependants } = this;
    this.dependants = undefined;
    dependants?.forEach((dependant) => dependant.discard());
  }
}

function computedOperandOf({ form, first, second }: Instruction): Operand | undefined {
  const at = form.slots.findIndex((slot) => slot === 'mem' || slot === 'address');
  const operand = at === 0 ? first : second;
  return at < 0 || operand.mode === 'absolute' ? undefined : operand;
}
