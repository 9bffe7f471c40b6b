import type { Instruction, Operand } from '../../chip/isa/instruction';
import { REG } from '../../chip/isa/registers';
import { ADDRESS_MASK } from '../../chip/memory-map';
import type { SfrAccess } from '../../chip/sfr/access-checks';
import { ARENA } from '../bus/arena';
import { CALL_STACK } from '../cpu/call-stack';
import type { Decoded } from '../cpu/decoded';
import { TRACE_WORDS } from '../trace';
import { devicePlace } from './device-access';
import { EXCHANGE, LOCAL, sizeMask, type Frame } from './frame';
import { guardAccess, type AccessKind } from './memory-guard';
import { setStatusRegister, statusRegister } from './status-register';
import {
  add,
  and,
  atMost,
  getLocal,
  load,
  setLocal,
  shiftLeft,
  shiftRightSigned,
  store,
  subtract,
  branchIf,
  type Label,
  type Code,
  type Value,
} from './wasm';

/** What the code of a region is specialised for. */
export interface Specialisation {
  readonly bank: number;
  readonly tracing: boolean;
  /** Whether operands, and the stack, have been seen outside the internal RAM. Until then no code is spent on it. */
  readonly farData: boolean;
  readonly farStack: boolean;
  mayBeDevice(decoded: Decoded, operand: Operand): boolean;
  isBlameless(access: SfrAccess): boolean;
}

/** The ways out of an instruction, which the region's layout provides. */
export interface Exits {
  /** A branch to it leaves with PC on the instruction, as if it had not begun. */
  retreat(): Label;
  goTo(address: number): Code;
  goToComputed(address: Value, isReturn: boolean): Code;
}

/** Somewhere that an operand is. Reading gives it zero-extended. */
export interface Place {
  read(): Value;
  write(value: Value): void;
}

export type Use = 'read' | 'write' | 'modify';

export function signExtended(value: Value, size: number): Value {
  return shiftRightSigned(shiftLeft(value, 32 - 8 * size), 32 - 8 * size);
}

/**
 * Writes one instruction. It first checks all its accesses, and retreats to the interpreter, having changed nothing,
 * if any is to a device that was not foreseen, is watched, hits code or would overrun the deadline. After `commit` it
 * cannot fail.
 */
export class StepWriter {
  readonly instruction: Instruction;
  private hasExtraStates = false;
  private pendingSteps: (() => void)[] = [];

  constructor(
    readonly frame: Frame,
    readonly decoded: Decoded,
    readonly exits: Exits,
    readonly specialisation: Specialisation,
    /** The states of the block's last instruction, which may start at the last moment; undefined for that one. */
    private readonly slack: number | undefined,
  ) {
    this.instruction = decoded.instruction!;
  }

  /** For one arm of a conditional instruction, whose extra states must not count in the other. */
  forBranch(): StepWriter {
    return new StepWriter(this.frame, this.decoded, this.exits, this.specialisation, this.slack);
  }

  retreatIf(condition: Value): void {
    this.frame.emit(branchIf(condition, this.exits.retreat()));
  }

  /** The address of a memory operand or a target. An auto-step waits for `commit`. */
  addressOf({ mode, register, value, index }: Operand): Value {
    if (mode === 'absolute') return value;
    const { frame } = this;
    const base = frame.register(register, 4);
    if (mode === 'based') return frame.hold(add(base, value));
    if (mode === 'indexed') return frame.hold(add(base, signExtended(frame.register(index, value), value)));
    const address = frame.hold(mode === 'increment' ? base : subtract(base, value));
    this.pendingSteps.push(() => frame.setRegister(register, 4, mode === 'increment' ? add(address, value) : address));
    return address;
  }

  /** Checks the access if the operand is in memory. */
  place(operand: Operand, use: Use): Place {
    const { frame } = this;
    const { kind, register, size, value } = operand;
    if (this.specialisation.mayBeDevice(this.decoded, operand)) {
      return devicePlace(this, { address: this.addressOf(operand), size, use });
    }
    if (kind === 'SR') return { read: () => statusRegister(frame), write: (word) => setStatusRegister(frame, word) };
    if (kind === 'memory') return this.memory(this.addressOf(operand), size, use, 'data');
    if (kind === 'F')
      return { read: () => frame.packedFlags(), write: (flags) => frame.unpackFlags(frame.hold(flags)) };
    return {
      read: () => (kind === 'register' ? frame.register(register, size) : value & sizeMask(size)),
      write: (result) => frame.setRegister(register, size, result),
    };
  }

  memory(address: Value, size: number, use: Use, kind: AccessKind): Place {
    const far = kind === 'stack' ? this.specialisation.farStack : this.specialisation.farData;
    const { readFrom, writeTo } = guardAccess(this, { address, size, use, kind, far });
    return { read: () => load(size, readFrom), write: (value) => this.frame.emit(store(size, writeTo, value)) };
  }

  /** Before `commit`: the local that gathers states which are known only at run time. */
  extraStatesLocal(): number {
    if (!this.hasExtraStates) this.frame.emit(setLocal(LOCAL.extraStates, 0));
    this.hasExtraStates = true;
    return LOCAL.extraStates;
  }

  /** After `commit`: what the budget has paid for this instruction. */
  chargedStates(): Value {
    return add(this.hasExtraStates ? getLocal(LOCAL.extraStates) : 0, this.decoded.states);
  }

  /** Retreats if the extra states so far would make a later instruction of the block start too late. */
  checkExtraStates(): void {
    if (this.slack !== undefined)
      this.retreatIf(atMost(add(getLocal(LOCAL.budget), this.slack), getLocal(LOCAL.extraStates)));
  }

  commit(): void {
    if (this.hasExtraStates) this.charge(getLocal(LOCAL.extraStates));
    for (const step of this.pendingSteps) step();
    this.pendingSteps = [];
  }

  /** The usual start of an instruction: both operands' places, checked, and the commit. */
  operands(firstUse: Use, secondUse: Use = 'read'): [Place, Place] {
    const { first, second } = this.instruction;
    const places: [Place, Place] = [this.place(first, firstUse), this.place(second, secondUse)];
    this.commit();
    return places;
  }

  /** Accounts for the finished instruction, which took `addedStates` more than its fixed and extra ones. */
  finish(step: number, addedStates = 0): void {
    if (addedStates !== 0) this.charge(addedStates);
    if (!this.specialisation.tracing) return;
    const { frame, decoded } = this;
    const at = frame.hold(load(4, EXCHANGE.trace));
    const words = [
      decoded.address | (step << 24),
      add(this.chargedStates(), addedStates),
      load(4, ARENA.callStack + CALL_STACK.depth),
      and(frame.register(REG.XSP, 4), ADDRESS_MASK),
    ];
    frame.emit(
      words.map((word, index) => store(4, at, word, ARENA.trace + 4 * index)),
      store(4, EXCHANGE.trace, add(at, 4 * TRACE_WORDS)),
    );
  }

  private charge(states: Value): void {
    this.frame.emit(setLocal(LOCAL.budget, subtract(getLocal(LOCAL.budget), states)));
  }
}

/** Writes an instruction that goes on to the next one, up to and including its `commit`. */
export type Template = (writer: StepWriter) => void;
