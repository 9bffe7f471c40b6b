import {
  canReachNext,
  fixedTargetOf,
  flowOf,
  lastOperand,
  memoryUseOf,
  type Instruction,
} from '../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { sfrNamed } from '../../chip/sfr/table';

const BANK_ENABLE = 0x8000;
const BANK_NUMBER = 0x1ff;
const MAX_CASES = 256;
const LOCALPZ = sfrNamed('LOCALPZ')!.address;

/** Follows the constants in registers along straight code, for bank switches, indirect jumps and `switch` tables. */
export class Constants {
  /** By the code of the register's lowest byte. */
  private readonly values = new Map<number, { value: number; size: number }>();
  private lastBound: number | undefined;
  private lastTable: number | undefined;

  constructor(public bank: number | undefined) {}

  /** Where a jump or call goes, if the instruction or the constants before it say so. */
  targetOf(instruction: Instruction): number | undefined {
    const { kind, mode, register, value } = lastOperand(instruction);
    const flow = flowOf(instruction);
    const isIndirect = (flow === 'jump' || flow === 'call') && kind === 'memory' && mode === 'based';
    const base = isIndirect ? this.valueOf(register, 4) : undefined;
    return base === undefined ? fixedTargetOf(instruction) : (base + value) & ADDRESS_MASK;
  }

  /** Compilers make a `switch` of a bounds check, a load from a table of 16-bit offsets, and `jp (base+offset)`. */
  switchAt(instruction: Instruction): { table: number; base: number; cases: number } | undefined {
    const { mode, register, kind } = lastOperand(instruction);
    const { lastTable: table, lastBound } = this;
    if (instruction.mnemonic !== 'jp' || kind !== 'memory' || mode !== 'indexed') return undefined;
    const base = this.valueOf(register, 4);
    if (base === undefined || table === undefined || lastBound === undefined || lastBound >= MAX_CASES)
      return undefined;
    return { table, base, cases: lastBound + 1 };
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
    if (mnemonic === 'cp' && second.kind === 'immediate') this.lastBound = second.value;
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
