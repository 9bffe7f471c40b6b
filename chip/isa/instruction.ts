import { ALU, SHIFTS, type Form, type Mnemonic } from './forms';
import { ALWAYS, REG } from './registers';

export const MAX_INSTRUCTION_LENGTH = 7;

export type OperandKind =
  | 'none'
  /** `register` is its code. */
  | 'register'
  /** `value`, unsigned but for the `d16` slot; counts and moduli as they are written. */
  | 'immediate'
  | 'memory'
  /** `value` is the address that a jump or call goes to. */
  | 'target'
  /** `value` is the condition code. */
  | 'condition'
  /** `value` is the control register's code. */
  | 'control'
  | 'F'
  | "F'"
  | 'SR';

export type AddressMode =
  /** `value`; LDAR's is already resolved. */
  | 'absolute'
  /** `register` + signed `value`. */
  | 'based'
  /** `register` + the signed register `index`, whose size is `value`. */
  | 'indexed'
  /** `register` falls by `value` before the access. */
  | 'decrement'
  /** `register` grows by `value` after the access. A block instruction that goes down has a negative step. */
  | 'increment';

/** All operands have one shape, which keeps the interpreter's property reads fast. */
export interface Operand {
  readonly kind: OperandKind;
  /** Of the register, constant or memory access, in bytes. */
  readonly size: number;
  readonly register: number;
  readonly value: number;
  readonly mode: AddressMode;
  readonly index: number;
  /** Bytes that the address or displacement takes in the encoding. */
  readonly width: number;
}

export interface Instruction {
  readonly address: number;
  readonly length: number;
  readonly mnemonic: Mnemonic;
  readonly form: Form;
  readonly size: number;
  /** In the order they are written; of kind `none` where there are fewer than two. */
  readonly first: Operand;
  readonly second: Operand;
  /** Estimated, from internal RAM; for a repeat, of its last element; for a shift by A, without the count's share. */
  readonly states: number;
  /** Added when a conditional transfer is taken. */
  readonly takenStates: number;
}

export interface UndefinedOpcode {
  readonly address: number;
  /** The bytes read before it proved undefined. */
  readonly length: number;
  readonly mnemonic: undefined;
}

export type Flow = 'next' | 'jump' | 'call' | 'return';

const FLOW: Partial<Record<Mnemonic, Flow>> = {
  jp: 'jump',
  jr: 'jump',
  jrl: 'jump',
  djnz: 'jump',
  call: 'call',
  calr: 'call',
  swi: 'call',
  ret: 'return',
  retd: 'return',
  reti: 'return',
};

export function flowOf(instruction: Instruction): Flow {
  return FLOW[instruction.mnemonic] ?? 'next';
}

/** The condition code of a transfer; `ALWAYS` when it has none. */
export function conditionOf({ first }: Instruction): number {
  return first.kind === 'condition' ? first.value : ALWAYS;
}

/** True for a transfer that can go either way. */
export function isBranch(instruction: Instruction): boolean {
  return instruction.mnemonic === 'djnz' || (flowOf(instruction) !== 'next' && conditionOf(instruction) % ALWAYS !== 0);
}

/** Whether the instruction after it can run next, or when a call has returned. */
export function canReachNext(instruction: Instruction): boolean {
  const flow = flowOf(instruction);
  return flow === 'next' || flow === 'call' || instruction.mnemonic === 'djnz' || conditionOf(instruction) !== ALWAYS;
}

/** The operand written last: the destination of a transfer, or what a bit operation or shift works on. */
export function lastOperand({ first, second }: Instruction): Operand {
  return second.kind === 'none' ? first : second;
}

/** Where a jump or call goes, if the instruction alone says so. */
export function fixedTargetOf(instruction: Instruction): number | undefined {
  const flow = flowOf(instruction);
  const { kind, mode, value } = lastOperand(instruction);
  const fixed = kind === 'target' || (kind === 'memory' && mode === 'absolute');
  return fixed && (flow === 'jump' || flow === 'call') ? value : undefined;
}

export function isRepeat({ mnemonic }: Instruction): boolean {
  return mnemonic === 'ldir' || mnemonic === 'lddr' || mnemonic === 'cpir' || mnemonic === 'cpdr';
}

/** Whether XSP gets a value that need not lie on the present stack, as in a task switch or `longjmp`. */
export function loadsStackPointer({ mnemonic, first, second }: Instruction): boolean {
  const isStackPointer = ({ kind, register }: Operand) => kind === 'register' && register >= REG.XSP;
  if (mnemonic === 'ex') return isStackPointer(first) || isStackPointer(second);
  if (!isStackPointer(first)) return false;
  if (mnemonic === 'lda') return second.mode === 'absolute' || second.register < REG.XSP;
  return mnemonic === 'ld' || mnemonic === 'ldc' || mnemonic === 'ldar' || mnemonic === 'pop';
}

export type MemoryUse = 'none' | 'read' | 'write' | 'modify';

const MODIFY_FIRST = new Set<Mnemonic>([...ALU.filter((name) => name !== 'cp'), ...SHIFTS, 'ex']);
const MODIFY_SECOND = new Set<Mnemonic>(['inc', 'dec', 'res', 'set', 'chg', 'tset', 'rld', 'rrd', 'stcf']);
const WRITE_FIRST = new Set<Mnemonic>(['ld', 'pop', 'ldi', 'ldir', 'ldd', 'lddr']);

/** What an instruction does to the memory that one of its operands names. `modify` is a read-modify-write. */
export function memoryUseOf(instruction: Instruction, operand: Operand): MemoryUse {
  const { mnemonic, form, first } = instruction;
  if (operand.kind !== 'memory' || form.slots.includes('address')) return 'none';
  if (operand !== first) return MODIFY_SECOND.has(mnemonic) ? 'modify' : 'read';
  if (WRITE_FIRST.has(mnemonic)) return 'write';
  return MODIFY_FIRST.has(mnemonic) ? 'modify' : 'read';
}

export function modifiesMemory(instruction: Instruction): boolean {
  return [instruction.first, instruction.second].some((operand) => memoryUseOf(instruction, operand) === 'modify');
}
