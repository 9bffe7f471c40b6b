// The intermediate form: SSA over integers of 1, 2 and 4 bytes. Lowering takes everything wider apart.
import type { Size } from '../../../chip/isa/registers';
import type { Position } from '../common/position';
import type { FunctionSymbol, StaticData, Variable } from '../common/symbols';
import type { Condition } from './arithmetic';

export type Width = Size;

/** These belong to no block, and are made again wherever they are needed. */
export type ConstantOp = 'constant' | 'global' | 'slot' | 'undefined';
/** Operands have the result's width, but a shift count is a byte. */
export type BinaryOp = 'add' | 'sub' | 'mul' | 'udiv' | 'sdiv' | 'urem' | 'srem' | 'and' | 'or' | 'xor' | ShiftOp;
export type ShiftOp = 'shl' | 'shr' | 'sar';
export type UnaryOp = 'neg' | 'not' | 'zext' | 'sext' | 'trunc';
export type TerminatorOp =
  | 'jump'
  /** To the first successor if `condition` holds between the arguments, else to the second. */
  | 'branch'
  /** To the successor that `table` gives for the argument, which is in range. */
  | 'switch'
  /** To the successor whose label is at the argument. */
  | 'dispatch'
  | 'return'
  | 'unreachable';

export type Op =
  | ConstantOp
  | BinaryOp
  | UnaryOp
  | TerminatorOp
  /** A byte: 1 if `condition` holds, else 0. */
  | 'compare'
  /** One argument for each predecessor, in their order. */
  | 'phi'
  /** What the caller left in the register `constant`. */
  | 'parameter'
  /** What the caller left in `slot` at the offset `constant`. */
  | 'argument'
  /** At the first argument plus `constant`. */
  | 'load'
  | 'store'
  /** `constant` bytes, to the first argument from the second. */
  | 'copy'
  | 'clear'
  /** The first argument is the callee. */
  | 'call'
  | 'assembly'
  /** A further result of a call or of assembly: the register `constant`. */
  | 'result'
  /** Of the register `text`, which the allocator does not hand out. */
  | 'read-register'
  | 'write-register'
  /** Lowers XSP by the argument, and gives it. */
  | 'allocate'
  /** From here on, the part of `local` at the offset `constant` has the argument's value. It makes no code. */
  | 'bind';

/** A name in assembly. */
export interface GlobalSymbol {
  readonly name: string;
  /** It lies within a function, and the linker does not know it. */
  readonly isLabel?: boolean;
  /** The function of a label, or the target of an alias. */
  readonly owner?: GlobalSymbol;
  /** Defined in this unit, and not weak. */
  readonly isFinal: boolean;
  readonly isWeak: boolean;
  /** It is known to be no SFR. A linker script may lay a section of the user's, or the `__tiny` data, over them. */
  readonly isInMemory?: boolean;
  /** Of its address in bytes, as `__near` and `__tiny` promise it. */
  readonly addressSize: 1 | 2 | 3;
  /** The contents, if they never change. */
  readonly constantData?: StaticData;
}

/** Room in the frame. */
export interface Slot {
  readonly size: number;
  readonly alignment: number;
  /** For a parameter on the stack: its offset among the arguments. */
  incomingOffset?: number;
  local?: Local;
  /** It is to become SSA values even at `-O0`. */
  readonly isAlwaysPromoted?: boolean;
}

/** A variable in one copy of its function. */
export interface Local {
  readonly variable: Variable;
  /** Undefined for a static variable, and once the variable is in SSA values. */
  slot: Slot | undefined;
  /** The slot holds the variable's address. */
  readonly isIndirect?: boolean;
}

export interface Scope {
  readonly parent: Scope | undefined;
  readonly locals: Local[];
  /** Set on the outermost scope of an inlined copy. */
  readonly inlined?: { readonly callee: FunctionSymbol; readonly call: Origin | undefined };
}

/** One statement, or one clause of a loop. Its instructions share the object. */
export interface Origin {
  readonly position: Position;
  readonly scope: Scope;
  /** The condition of a `for` that has a third part. */
  readonly isLoopTest?: boolean;
}

/** Registers are named by their byte offset from XWA in the register file. */
export interface ArgumentPlace {
  readonly register?: number;
  /** Among the arguments on the stack. */
  readonly offset?: number;
  /** The argument is the address of this many bytes, which are passed. */
  readonly blockSize?: number;
}

export interface CallSite {
  readonly places: readonly ArgumentPlace[];
  readonly stackSize: number;
  readonly calleePops: boolean;
  /** It touches no memory, as the arithmetic helpers. */
  readonly isPure?: boolean;
}

export interface InlineAssembly {
  readonly text: string;
  /** The register for each argument. */
  readonly inputs: readonly number[];
  /** Bytes of the register file that it may change, as a mask. */
  readonly clobbers: number;
  /** Those of them that the function must save, if its callers rely on them. */
  readonly saved: number;
}

export class Value {
  block: Block | undefined = undefined;
  origin: Origin | undefined = undefined;
  /** Set when a pass drops this value. Users are updated by `resolveArguments`. */
  replacement: Value | undefined = undefined;
  /** A constant is kept unsigned, and an offset signed. */
  constant = 0;
  condition: Condition = 'eq';
  isVolatile = false;
  symbol: GlobalSymbol | undefined = undefined;
  slot: Slot | undefined = undefined;
  local: Local | undefined = undefined;
  call: CallSite | undefined = undefined;
  assembly: InlineAssembly | undefined = undefined;
  table: number[] | undefined = undefined;
  text: string | undefined = undefined;

  /** `id` is -1 for the constant kinds, and `width` is 0 where there is no result. */
  constructor(
    readonly id: number,
    public op: Op,
    public width: Width | 0,
    public args: Value[],
  ) {}
}

export class Block {
  phis: Value[] = [];
  /** The last one is the terminator. */
  instructions: Value[] = [];
  /** Neither list names a block twice. */
  predecessors: Block[] = [];
  successors: Block[] = [];
  /** Set if its address is taken. */
  label: GlobalSymbol | undefined = undefined;

  constructor(readonly id: number) {}

  get terminator(): Value {
    return this.instructions[this.instructions.length - 1];
  }
}

export class IrFunction {
  /** In the order of the code. The first is the entry, and has no predecessors. */
  blocks: Block[] = [];
  slots: Slot[] = [];
  readonly scope: Scope = { parent: undefined, locals: [] };
  /** Bytes of arguments on the stack, without variable ones. */
  stackSize = 0;
  calleePops = false;
  hasDynamicStack = false;
  callsReturnsTwice = false;
  /** It has assembly that may rely on the frame, or reads the frame itself. */
  reliesOnFrame = false;
  readonly labels: GlobalSymbol[] = [];
  valueCount = 0;
  blockCount = 0;

  constructor(
    readonly source: FunctionSymbol,
    readonly symbol: GlobalSymbol,
  ) {}

  newValue(op: Op, width: Width | 0, args: Value[], origin?: Origin): Value {
    const value = new Value(this.valueCount++, op, width, args);
    value.origin = origin;
    return value;
  }

  /** The caller puts it into `blocks`. */
  newBlock(): Block {
    return new Block(this.blockCount++);
  }

  newSlot(slot: Slot): Slot {
    this.slots.push(slot);
    return slot;
  }
}
