import type { Instruction, Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { CALL_STACK } from '../../cpu/call-stack';
import { MEMORY_LAYOUT } from '../../state/linear-memory';
import { TRACE_WORDS } from '../../time/trace';
import { DEVICE_USE, type Use } from './device-use';
import { sizeMask, type FunctionBuilder, type Register } from './function-builder';
import { EXCHANGE, LOCAL } from './layout';
import { guardAccess } from './memory-guard';
import { mmioAccess } from './mmio';
import { setStatusRegister, statusRegister } from './status-register';
import {
  add,
  and,
  branchIf,
  getLocal,
  le_s,
  load,
  or,
  setLocal,
  shl,
  shr_s,
  store,
  sub,
  type Code,
  type Label,
  type WasmValue,
} from './wasm';

/** The numbers of an instruction. A region knows them as constants, and a handler reads them from the record. */
export interface Site {
  /** In a handler it stands for all of its shape, so its registers and values must not be used. */
  readonly instruction: Instruction;
  readonly address: WasmValue;
  readonly next: WasmValue;
  /** Fixed states. */
  readonly states: WasmValue;
  readonly tracing: boolean;
  /** If not, no code is spent on external memory, and an access to it takes a side exit. */
  readonly mayBeFar: boolean;
  /** Runs when an access leaves the internal RAM. */
  readonly noteFar: Code;
  /** An immediate, address or displacement. */
  constantOf(operand: Operand): WasmValue;
  registerOf(operand: Operand): Register;
  indexOf(operand: Operand): Register;
  /** A `DEVICE_USE`. */
  deviceUseOf(operand: Operand): number;
}

/** The ways out of an instruction, which the function's layout provides. */
export interface Exits {
  /** A branch to it leaves with PC on the instruction, as if it had not begun. */
  sideExit(): Label;
  goTo(address: WasmValue, isReturn: boolean): Code;
  /** To the instruction itself. */
  repeat(): Code;
  /** To the next instruction, in another register bank. */
  changeBank(): Code;
}

/** Somewhere that an operand is. Reading gives it zero-extended. */
export interface OperandAccess {
  read(): WasmValue;
  write(value: WasmValue): void;
}

export function signExtended(value: WasmValue, size: number): WasmValue {
  return shr_s(shl(value, 32 - 8 * size), 32 - 8 * size);
}

/**
 * Writes one instruction. It first checks all its accesses, and takes a side exit, having changed nothing,
 * if any is to a device that was not foreseen, is watched, hits code or would overrun the deadline. After `commit` it
 * cannot fail.
 */
export class InstructionBuilder {
  readonly instruction: Instruction;
  private hasExtraStates = false;
  private pendingSteps: (() => void)[] = [];

  constructor(
    readonly fn: FunctionBuilder,
    readonly site: Site,
    readonly exits: Exits,
    /** The states of the block's last instruction, which may start at the last moment; undefined for that one. */
    private readonly slack: number | undefined,
  ) {
    this.instruction = site.instruction;
  }

  /** For one arm of a conditional instruction, whose extra states must not count in the other. */
  forBranch(): InstructionBuilder {
    return new InstructionBuilder(this.fn, this.site, this.exits, this.slack);
  }

  sideExitIf(condition: WasmValue): void {
    this.fn.emit(branchIf(condition, this.exits.sideExit()));
  }

  /** The address of a memory operand or a target. An auto-step waits for `commit`. */
  addressOf(operand: Operand): WasmValue {
    const { fn, site } = this;
    const { mode, value } = operand;
    if (mode === 'absolute') return fn.hold(site.constantOf(operand));
    const register = site.registerOf(operand);
    const base = fn.register(register, 4);
    if (mode === 'based') return fn.hold(operand.width === 0 ? base : add(base, site.constantOf(operand)));
    if (mode === 'indexed') return fn.hold(add(base, signExtended(fn.register(site.indexOf(operand), value), value)));
    const address = fn.hold(mode === 'increment' ? base : sub(base, value));
    this.pendingSteps.push(() => fn.setRegister(register, 4, mode === 'increment' ? add(address, value) : address));
    return address;
  }

  /** Checks the access if the operand is in memory. */
  place(operand: Operand, use: Use): OperandAccess {
    const { fn, site } = this;
    const { kind, size } = operand;
    if (kind === 'memory') {
      const address = this.addressOf(operand);
      const deviceUse = site.deviceUseOf(operand);
      if (deviceUse === DEVICE_USE.none) return this.memory(address, size, use);
      const isUnchecked = deviceUse === DEVICE_USE.unchecked;
      return mmioAccess(this, { address, size, use, isUnchecked, isAbsolute: operand.mode === 'absolute' });
    }
    if (kind === 'SR') return { read: () => statusRegister(fn), write: (word) => setStatusRegister(fn, word) };
    if (kind === 'F') return { read: () => fn.packedFlags(), write: (flags) => fn.unpackFlags(fn.hold(flags)) };
    return {
      read: () =>
        kind === 'register'
          ? fn.register(site.registerOf(operand), size)
          : and(site.constantOf(operand), sizeMask(size)),
      write: (result) => fn.setRegister(site.registerOf(operand), size, result),
    };
  }

  memory(address: WasmValue, size: number, use: Use): OperandAccess {
    const { readFrom, writeTo } = guardAccess(this, { address, size, use });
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
    return add(this.site.states, this.hasExtraStates ? getLocal(LOCAL.extraStates) : 0);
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
    if (!this.site.tracing) return;
    const { fn, site } = this;
    const at = fn.hold(load(4, EXCHANGE.trace));
    const words = [
      or(site.address, step << 24),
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
