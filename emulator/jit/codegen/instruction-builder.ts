import type { Instruction, Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { SfrAccess } from '../../../chip/sfr/access-checks';
import { CALL_STACK } from '../../cpu/call-stack';
import type { CachedInstruction } from '../../cpu/interpreter/cached-instruction';
import { MEMORY_LAYOUT } from '../../state/linear-memory';
import { TRACE_WORDS } from '../../time/trace';
import { EXCHANGE, LOCAL, sizeMask, type FunctionBuilder } from './function-builder';
import { guardAccess, type AccessKind } from './memory-guard';
import { mmioAccess } from './mmio';
import { setStatusRegister, statusRegister } from './status-register';
import {
  add,
  and,
  branchIf,
  getLocal,
  le_s,
  load,
  setLocal,
  shl,
  shr_s,
  store,
  sub,
  type Code,
  type Label,
  type WasmValue,
} from './wasm';

/** What the code of a region is specialised for. */
export interface Specialisation {
  readonly bank: number;
  readonly tracing: boolean;
  /** Whether operands, and the stack, have been seen outside the internal RAM. Until then no code is spent on it. */
  readonly farData: boolean;
  readonly farStack: boolean;
  mayBeDevice(decoded: CachedInstruction, operand: Operand): boolean;
  isStaticallyValid(access: SfrAccess): boolean;
}

/** The ways out of an instruction, which the region's layout provides. */
export interface Exits {
  /** A branch to it leaves with PC on the instruction, as if it had not begun. */
  sideExit(): Label;
  goTo(address: number): Code;
  goToComputed(address: WasmValue, isReturn: boolean): Code;
}

/** Somewhere that an operand is. Reading gives it zero-extended. */
export interface OperandAccess {
  read(): WasmValue;
  write(value: WasmValue): void;
}

export type Use = 'read' | 'write' | 'modify';

export function signExtended(value: WasmValue, size: number): WasmValue {
  return shr_s(shl(value, 32 - 8 * size), 32 - 8 * size);
}

/**
 * Writes one instruction. It first checks all its accesses, and takes a side exit to the interpreter, having changed nothing,
 * if any is to a device that was not foreseen, is watched, hits code or would overrun the deadline. After `commit` it
 * cannot fail.
 */
export class InstructionBuilder {
  readonly instruction: Instruction;
  private hasExtraStates = false;
  private pendingSteps: (() => void)[] = [];

  constructor(
    readonly fn: FunctionBuilder,
    readonly decoded: CachedInstruction,
    readonly exits: Exits,
    readonly specialisation: Specialisation,
    /** The states of the block's last instruction, which may start at the last moment; undefined for that one. */
    private readonly slack: number | undefined,
  ) {
    this.instruction = decoded.instruction!;
  }

  /** For one arm of a conditional instruction, whose extra states must not count in the other. */
  forBranch(): InstructionBuilder {
    return new InstructionBuilder(this.fn, this.decoded, this.exits, this.specialisation, this.slack);
  }

  sideExitIf(condition: WasmValue): void {
    this.fn.emit(branchIf(condition, this.exits.sideExit()));
  }

  /** The address of a memory operand or a target. An auto-step waits for `commit`. */
  addressOf({ mode, register, value, index }: Operand): WasmValue {
    if (mode === 'absolute') return value;
    const { fn } = this;
    const base = fn.register(register, 4);
    if (mode === 'based') return fn.hold(add(base, value));
    if (mode === 'indexed') return fn.hold(add(base, signExtended(fn.register(index, value), value)));
    const address = fn.hold(mode === 'increment' ? base : sub(base, value));
    this.pendingSteps.push(() => fn.setRegister(register, 4, mode === 'increment' ? add(address, value) : address));
    return address;
  }

  /** Checks the access if the operand is in memory. */
  place(operand: Operand, use: Use): OperandAccess {
    const { fn } = this;
    const { kind, register, size, value } = operand;
    if (this.specialisation.mayBeDevice(this.decoded, operand)) {
      return mmioAccess(this, { address: this.addressOf(operand), size, use });
    }
    if (kind === 'SR') return { read: () => statusRegister(fn), write: (word) => setStatusRegister(fn, word) };
    if (kind === 'memory') return this.memory(this.addressOf(operand), size, use, 'data');
    if (kind === 'F') return { read: () => fn.packedFlags(), write: (flags) => fn.unpackFlags(fn.hold(flags)) };
    return {
      read: () => (kind === 'register' ? fn.register(register, size) : value & sizeMask(size)),
      write: (result) => fn.setRegister(register, size, result),
    };
  }

  memory(address: WasmValue, size: number, use: Use, kind: AccessKind): OperandAccess {
    const far = kind === 'stack' ? this.specialisation.farStack : this.specialisation.farData;
    const { readFrom, writeTo } = guardAccess(this, { address, size, use, kind, far });
    return { read: () => load(size, readFrom), write: (value) => this.fn.emit(store(size, writeTo, value)) };
  }

  /** Before `commit`: the local that gathers states which are known only at run time. */
  extraStatesLocal(): number {
    if (!this.hasExtraStates) this.fn.emit(setLocal(LOCAL.extraStates, 0));
    this.hasExtraStates = true;
    return LOCAL.extraStates;
  }

  /** After `commit`: what the budget has paid for this instruction. */
  chargedStates(): WasmValue {
    return add(this.hasExtraStates ? getLocal(LOCAL.extraStates) : 0, this.decoded.states);
  }

  /** Takes a side exit if the extra states so far would make a later instruction of the block start too late. */
  checkExtraStates(): void {
    if (this.slack !== undefined)
      this.sideExitIf(le_s(add(getLocal(LOCAL.budget), this.slack), getLocal(LOCAL.extraStates)));
  }

  commit(): void {
    if (this.hasExtraStates) this.charge(getLocal(LOCAL.extraStates));
    for (const step of this.pendingSteps) step();
    this.pendingSteps = [];
  }

  /** The usual start of an instruction: both operands' places, checked, and the commit. */
  operands(firstUse: Use, secondUse: Use = 'read'): [OperandAccess, OperandAccess] {
    const { first, second } = this.instruction;
    const places: [OperandAccess, OperandAccess] = [this.place(first, firstUse), this.place(second, secondUse)];
    this.commit();
    return places;
  }

  /** Accounts for the finished instruction, which took `addedStates` more than its fixed and extra ones. */
  finish(step: number, addedStates = 0): void {
    if (addedStates !== 0) this.charge(addedStates);
    if (!this.specialisation.tracing) return;
    const { fn, decoded } = this;
    const at = fn.hold(load(4, EXCHANGE.trace));
    const words = [
      decoded.address | (step << 24),
      add(this.chargedStates(), addedStates),
      load(4, MEMORY_LAYOUT.callStack + CALL_STACK.depth),
      and(fn.register(REG.XSP, 4), ADDRESS_MASK),
    ];
    fn.emit(
      words.map((word, index) => store(4, at, word, MEMORY_LAYOUT.trace + 4 * index)),
      store(4, EXCHANGE.trace, add(at, 4 * TRACE_WORDS)),
    );
  }

  private charge(states: WasmValue): void {
    this.fn.emit(setLocal(LOCAL.budget, sub(getLocal(LOCAL.budget), states)));
  }
}

/** Writes an instruction that goes on to the next one, up to and including its `commit`. */
export type InstructionEmitter = (builder: InstructionBuilder) => void;
