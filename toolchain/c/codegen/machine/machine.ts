// Instructions of the CPU over virtual registers.
import type { GlobalSymbol, IrFunction, Local, Origin, Slot, Width } from '../../ir/ir';
import { maskOf, XIX } from '../../ir/registers';

export const UNASSIGNED = -1;

/** A byte lives in one of W, A, B, C, D, E, H and L. A word or a long has a whole 32-bit register. */
export class Register {
  /** Its byte offset from XWA, once it has one. */
  at = UNASSIGNED;
  /** An instruction or the calling convention has chosen `at`. */
  isFixed = false;
  /** It stands in for a spilled register for a few instructions, and cannot be spilled itself. */
  isTemporary = false;
  /** Where its value is in the frame already. */
  home: Memory | undefined = undefined;

  constructor(
    readonly id: number,
    public width: Width,
  ) {}
}

/** `size` bytes of a register, from its byte `offset` up. */
export interface RegisterPart {
  readonly kind: 'register';
  readonly register: Register;
  readonly size: Width;
  readonly offset: number;
}

export interface Immediate {
  readonly kind: 'immediate';
  readonly value: number;
  readonly symbol?: GlobalSymbol;
}

/** At `offset` from a base register, a slot, a symbol, or zero. */
export interface Memory {
  readonly kind: 'memory';
  readonly offset: number;
  readonly base?: RegisterPart;
  /** A signed byte or word, in place of an offset. */
  readonly index?: RegisterPart;
  readonly slot?: Slot;
  readonly symbol?: GlobalSymbol;
  readonly isVolatile?: boolean;
  /** Nothing but the register allocator's own code touches it. */
  readonly isSpill?: boolean;
  /** The base is raised by this much after the access. */
  readonly increment?: number;
}

export type Operand = RegisterPart | Immediate | Memory;

export type AluOp = 'add' | 'sub' | 'and' | 'or' | 'xor';
export type MachineOp =
  | AluOp
  | 'ld'
  | 'lda'
  | 'cp'
  | 'neg'
  | 'cpl'
  | 'extz'
  | 'exts'
  | 'mul'
  | 'muls'
  | 'div'
  | 'divs'
  /** By a constant, or by A from 0 up. */
  | 'sll'
  | 'srl'
  | 'sra'
  | 'res'
  | 'set'
  | 'chg'
  | 'bit'
  | 'scc'
  | 'push'
  | 'pop'
  | 'call'
  /** Adds 1 to 8 to a word or long register, or takes it away, and leaves the flags alone. */
  | 'step'
  /** Adds to XSP. */
  | 'release'
  /** `text` as it is, with the first operand in place of `%`. The first reads the operand, the second writes it. */
  | 'text'
  | 'text-result'
  /** The user's text. */
  | 'assembly'
  /** These make no code: the first gives registers a value from nowhere, and the second is as in the intermediate form. */
  | 'define'
  | 'bind'
  | 'jump'
  | 'branch'
  /** `jp (a)`. */
  | 'indirect'
  | 'return'
  | 'unreachable';

const NONE: readonly RegisterPart[] = [];

/** `a` is the destination, whatever the order of the operands in assembly. */
export class Instruction {
  /** As in assembly. */
  condition = '';
  text = '';
  /** Registers that it reads and writes without naming them. */
  uses = NONE;
  defines = NONE;
  /** Masks as for `InlineAssembly`. */
  clobbers = 0;
  saved = 0;
  /** The next branch tests its flags. On `cp` of a long with 0: only S and Z are needed. */
  setsFlags = false;
  /** A move on an edge. */
  isPhiMove = false;
  /** Of a call: the bytes of arguments that the callee removes. Of a `bind`: the offset in the variable. Of a shift by A: the highest count. */
  amount = 0;
  local: Local | undefined = undefined;

  constructor(
    public op: MachineOp,
    public size: Width,
    public a: Operand | undefined,
    public b: Operand | undefined,
    public origin: Origin | undefined,
  ) {}
}

export class MachineBlock {
  instructions: Instruction[] = [];
  predecessors: MachineBlock[] = [];
  successors: MachineBlock[] = [];
  /** The entries are indexes of successors. */
  table: { readonly symbol: GlobalSymbol; readonly entries: readonly number[] } | undefined = undefined;
  label: GlobalSymbol | undefined = undefined;
  /** A guess at how often it runs for each call. */
  frequency = 1;
  /** Of the outermost loop around it that makes no call. */
  preheader: MachineBlock | undefined = undefined;

  /** `index` is its position in the function. */
  constructor(readonly index: number) {}

  get terminator(): Instruction {
    return this.instructions[this.instructions.length - 1];
  }
}

export class MachineFunction {
  blocks: MachineBlock[] = [];
  readonly registers: Register[] = [];
  readonly spillSlots: Slot[] = [];

  constructor(
    readonly ir: IrFunction,
    readonly optimises: boolean,
  ) {}

  newRegister(width: Width): RegisterPart {
    const register = new Register(this.registers.length, width);
    this.registers.push(register);
    return partOf(register, width);
  }

  fixedRegister(at: number, width: Width): RegisterPart {
    const part = this.newRegister(width);
    part.register.at = at;
    part.register.isFixed = true;
    return part;
  }
}

export const partOf = (register: Register, size: Width, offset = 0): RegisterPart => ({
  kind: 'register',
  register,
  size,
  offset,
});
export const narrowed = ({ register, offset }: RegisterPart, size: Width, skipped = 0) =>
  partOf(register, size, offset + skipped);
export const immediate = (value: number): Immediate => ({ kind: 'immediate', value });
export const isNumber = (operand: Operand | undefined): operand is Immediate =>
  operand?.kind === 'immediate' && !operand.symbol;

/** After allocation. */
export const placeOf = ({ register, offset }: RegisterPart) => register.at + offset;
export const bytesOf = (part: RegisterPart) => maskOf(placeOf(part), part.size);

/** It has a 3-bit code, as a register must that goes with a memory operand. */
export function isPlain(part: RegisterPart): boolean {
  if (part.register.at === UNASSIGNED) return part.offset === 0 && (part.size > 1 || part.register.width === 1);
  const at = placeOf(part);
  return part.size === 1 ? at < XIX && at % 4 < 2 : at % 4 === 0;
}

export function isSameMemory(a: Memory, b: Memory): boolean {
  return a.slot !== undefined && a.slot === b.slot && a.offset === b.offset;
}
