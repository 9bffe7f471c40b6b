import {
  canReachNext,
  fixedTargetOf,
  flowOf,
  lastOperand,
  memoryUseOf,
  type Instruction,
} from '../../chip/isa/instruction';
import { ADDRESS_MASK, RAM_END } from '../../chip/memory-map';
import { sfrNamed } from '../../chip/sfr/table';

const BANK_ENABLE = 0x8000;
const BANK_NUMBER = 0x1ff;
const MAX_CASES = 256;
const LOCALPZ = sfrNamed('LOCALPZ')!.address;

export interface Switch {
  readonly table: number;
  /** With it, the table holds 16-bit offsets; without, addresses. */
  readonly base: number | undefined;
  readonly cases: number;
}

/** Follows the constants in registers along straight code, for bank switches, indirect jumps and `switch` tables. */
export class Constants {
  /** By the code of the register's lowest byte. */
  private readonly values = new Map<number, { value: number; size: number }>();
  private lastBound: number | undefined;
  private lastTable: number | undefined;
  private lastPointer: number | undefined;

  constructor(public bank: number | undefined) {}

  /** Where a jump or call goes, if the instruction or the constants before it say so. */
  targetOf(instruction: Instruction): number | undefined {
    const { kind, mode, register, value } = lastOperand(instruction);
    const flow = flowOf(instruction);
    const isIndirect = (flow === 'jump' || flow === 'call') && kind === 'memory' && mode === 'based';
    const base = isIndirect ? this.valueOf(register, 4) : undefined;
    return base === undefined ? fixedTargetOf(instruction) : (base + value) & ADDRESS_MASK;
  }

  /** Compilers make a `switch` of a bounds check and a jump through a table: of addresses, or of offsets from a base. */
  switchAt(instruction: Instruction): Switch | undefined {
    const { mode, register, kind } = lastOperand(instruction);
    const { lastTable, lastPointer, lastBound = MAX_CASES } = this;
    if (instruction.mnemonic !== 'jp' || kind !== 'memory' || mode === 'absolute' || lastBound >= MAX_CASES)
      return undefined;
    const base = this.valueOf(register, 4);
    const table = mode === 'indexed' ? base && lastTable : base === undefined && lastPointer;
    return table ? { table, base, cases: lastBound + 1 } : undefined;
  }

  pass(instruction: Instruction): void {
    const { mnemonic, first, second } = instruction;
    const isLoad = mnemonic === 'ld';
    const source =
      (isLoad && second.kind === 'immediate') || (/^ldar?$/.test(mnemonic) && second.mode === 'absolute')
        ? second.value
        : isLoad && second.kind === 'register'
          ? this.valueOf(second.register, second.size)
          : undefined;
    if (mnemonic === 'cp' && second.kind === 'immediate') {
      this.lastBound = second.value;
      this.lastPointer = undefined;
    } else if (first.size === 4 && (source ?? (second.kind === 'immediate' ? second.value : 0)) >= RAM_END) {
      this.lastPointer = source ?? second.value;
    }
    if (isLoad && second.kind === 'memory' && second.mode === 'indexed' && first.size === 2) {
      this.lastTable = this.valueOf(second.register, 4);
    }
    if (first.mode === 'absolute' && first.value === LOCALPZ && memoryUseOf(instruction, first) === 'write') {
      const isEnabled = source !== undefined && first.size === 2 && (source & BANK_ENABLE) !== 0;
      this.bank = isEnabled ? source & BANK_NUMBER : undefined;
    }
    if (flowOf(instruction) === 'call' || !canReachNext(instruction)) this.values.clear();
    if (mnemonic === 'cp' || mnemonic === 'push') return;
    for (const operand of isLoad ? [first] : [first, second]) {
      if (operand.kind === 'register') this.values.delete(operand.register & ~3);
    }
    if (second.mode === 'increment' || second.mode === 'decrement') this.values.delete(second.register & ~3);
    if (first.kind === 'register' && source !== undefined && first.register % 4 === 0) {
      this.values.set(first.register, { value: source, size: first.size });
    }
  }

  private valueOf(register: number, size: number): number | undefined {
    const known = this.values.get(register);
    return known && known.size >= size ? known.value % 2 ** (8 * size) : undefined;
  }
}
