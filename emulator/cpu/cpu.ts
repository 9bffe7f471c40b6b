import { Emitter } from '../../base/emitter';
import type { Operand } from '../../chip/isa/instruction';
import {
  CONTROL,
  CONTROL_REGISTERS,
  CURRENT_BANK,
  FLAG_BITS,
  INDEX_REGISTERS,
  PREVIOUS_BANK,
  REG,
  SR_BANK_SHIFT,
  SR_FIXED_BITS,
  SR_IFF_SHIFT,
} from '../../chip/isa/registers';
import { ADDRESS_MASK, VECTOR_TABLE } from '../../chip/memory-map';
import { RESET_VECTOR } from '../../chip/vectors';
import type { Bus } from '../bus/bus';
import { MEMORY_LAYOUT, type LinearMemory } from '../state/linear-memory';
import type { StateRegistry } from '../state/registry';
import type { Scheduler } from '../time/scheduler';
import { STEP } from '../time/trace';
import { CallStack } from './call-stack';

const REGISTER_FILE_SIZE = 80;
const CONTROL_FILE = MEMORY_LAYOUT.registers + REGISTER_FILE_SIZE;
const CONTROL_FILE_SIZE = 128;
/** Unverified: the 900/L1 has 100H. */
const XSP_AFTER_RESET = 0;
const NO_REQUEST = -1;

/** A register's offset in the register file: the four banks, then XIX to XSP. */
export function registerOffset(code: number, bank: number): number {
  if (code < PREVIOUS_BANK) return code;
  const row = code >= INDEX_REGISTERS ? 4 : code >= CURRENT_BANK ? bank : (bank - 1) & 3;
  return 16 * row + (code & 15);
}

export function signExtend(value: number, size: number): number {
  return (value << (32 - 8 * size)) >> (32 - 8 * size);
}

/** The registers, and the ways in which instructions reach them and memory. Longs are held as signed numbers. */
export class Cpu {
  pc = 0;
  /** F. */
  flags = 0;
  /** F'. */
  alternateFlags = 0;
  bank = 0;
  /** PC is on a repeat that has done some of its elements. */
  repeating = false;
  /** Completed since power-on; a repeat counts once. */
  instructions = 0;
  readonly calls: CallStack;
  readonly halted = new Emitter();
  /** The frame at `calls.awaited` has ended. */
  readonly unwound = new Emitter();

  // Of the instruction being interpreted.
  /** Its own address; PC is already past it. */
  instructionAddress = 0;
  /** The address that its prefix names. */
  effectiveAddress = 0;
  /** States that it takes beyond its fixed ones. */
  extraStates = 0;
  step: number = STEP.plain;

  private readonly requestLevels = { interrupt: 0, 'micro DMA': 0 };

  constructor(
    private readonly linearMemory: LinearMemory,
    readonly bus: Bus,
    private readonly scheduler: Scheduler,
    registry: StateRegistry,
  ) {
    linearMemory.words[MEMORY_LAYOUT.requestLevel / 4] = NO_REQUEST;
    this.calls = new CallStack(linearMemory, this);
    registry.add('call stack', this.calls);
    registry.add('tasks', this.calls.tasks);
    registry.add('cpu', {
      save: () => {
        const { pc, flags, alternateFlags, bank, iff, repeating, instructions } = this;
        const registers = linearMemory.bytes.slice(MEMORY_LAYOUT.registers, CONTROL_FILE + CONTROL_FILE_SIZE);
        return { pc, flags, alternateFlags, bank, iff, repeating, instructions, registers };
      },
      restore: ({ registers, ...fields }) => {
        Object.assign(this, fields);
        linearMemory.bytes.set(registers, MEMORY_LAYOUT.registers);
      },
    });
  }

  /** In the linear memory, so that compiled code can change it. */
  get iff(): number {
    return this.linearMemory.words[MEMORY_LAYOUT.interruptMask / 4];
  }

  set iff(level: number) {
    this.linearMemory.words[MEMORY_LAYOUT.interruptMask / 4] = level;
  }

  get sr(): number {
    return SR_FIXED_BITS | (this.iff << SR_IFF_SHIFT) | (this.bank << SR_BANK_SHIFT) | this.flags;
  }

  set sr(value: number) {
    this.flags = value & FLAG_BITS;
    this.bank = (value >> SR_BANK_SHIFT) & 3;
    this.setInterruptMask((value >> SR_IFF_SHIFT) & 7);
  }

  get stackPointer(): number {
    return this.register(REG.XSP, 4);
  }

  set stackPointer(value: number) {
    this.setRegister(REG.XSP, 4, value);
  }

  setInterruptMask(level: number): void {
    if (level <= this.linearMemory.words[MEMORY_LAYOUT.requestLevel / 4]) this.scheduler.endTimeSlice();
    this.iff = level;
  }

  /** The level at which a kind of request now waits for the CPU; 0 if none does. */
  showRequest(kind: 'interrupt' | 'micro DMA', level: number): void {
    const levels = this.requestLevels;
    if (level === levels[kind]) return;
    levels[kind] = level;
    this.linearMemory.words[MEMORY_LAYOUT.requestLevel / 4] =
      Math.max(levels.interrupt, levels['micro DMA']) || NO_REQUEST;
    if (level > 0 && level >= this.iff) this.scheduler.endTimeSlice();
  }

  register(code: number, size: number): number {
    return this.linearMemory.load(MEMORY_LAYOUT.registers + registerOffset(code, this.bank), size);
  }

  setRegister(code: number, size: number, value: number): void {
    this.linearMemory.store(MEMORY_LAYOUT.registers + registerOffset(code, this.bank), size, value);
  }

  /** Codes that name no control register read as 0 and ignore writes. */
  control(code: number, size: number): number {
    return isControlRegister(code) ? this.linearMemory.load(CONTROL_FILE + code, size) : 0;
  }

  setControl(code: number, size: number, value: number): void {
    if (isControlRegister(code)) this.linearMemory.store(CONTROL_FILE + code, size, value);
  }

  /** The address of a memory operand. An auto-step happens here, so call it once. */
  resolve({ mode, register, value, index }: Operand): number {
    if (mode === 'absolute') return value;
    const base = this.register(register, 4);
    if (mode === 'based') return (base + value) | 0;
    if (mode === 'indexed') return (base + signExtend(this.register(index, value), value)) | 0;
    const stepped = (mode === 'increment' ? base + value : base - value) | 0;
    this.setRegister(register, 4, stepped);
    return mode === 'increment' ? base : stepped;
  }

  read(operand: Operand): number {
    switch (operand.kind) {
      case 'register':
        return this.register(operand.register, operand.size);
      case 'memory':
        return this.bus.read(this.addressOf(operand), operand.size);
      case 'control':
        return this.control(operand.value, operand.size);
      case 'F':
        return this.flags;
      case "F'":
        return this.alternateFlags;
      case 'SR':
        return this.sr;
      default:
        return operand.value | 0;
    }
  }

  write(operand: Operand, value: number): void {
    if (operand.kind === 'register') this.setRegister(operand.register, operand.size, value);
    else if (operand.kind === 'memory') this.bus.write(this.addressOf(operand), operand.size, value);
    else if (operand.kind === 'control') this.setControl(operand.value, operand.size, value);
    else if (operand.kind === 'SR') this.sr = value;
    else if (operand.kind === 'F') this.flags = value & FLAG_BITS;
    else this.alternateFlags = value & FLAG_BITS;
  }

  /** Of a memory operand or a target. */
  addressOf(operand: Operand): number {
    return operand.mode === 'absolute' ? operand.value : this.effectiveAddress;
  }

  push(size: number, value: number): void {
    this.stackPointer -= size;
    this.bus.write(this.stackPointer, size, value);
  }

  pop(size: number): number {
    const value = this.bus.read(this.stackPointer, size);
    this.stackPointer += size;
    return value;
  }

  call(target: number): void {
    this.push(4, this.pc);
    this.calls.enter(this.stackPointer, this.instructionAddress, target & ADDRESS_MASK, this.pc);
    this.pc = target & ADDRESS_MASK;
    this.step = STEP.called;
  }

  returnToCaller(): void {
    this.calls.leave(this.stackPointer);
    this.pc = this.pop(4) & ADDRESS_MASK;
    this.step = STEP.returned;
  }

  /** The steps that interrupts, SWI and illegal instructions share (p.68-69). */
  enterHandler(vector: number): void {
    const returnAddress = this.pc;
    this.push(4, returnAddress);
    const slot = this.stackPointer;
    this.push(2, this.sr);
    this.addToNesting(1);
    this.pc = this.readVector(vector);
    this.calls.enter(slot, this.instructionAddress, this.pc, returnAddress, vector);
    this.repeating = false;
    this.step = STEP.called;
  }

  addToNesting(change: number): void {
    this.setControl(CONTROL.INTNEST, 2, this.control(CONTROL.INTNEST, 2) + change);
  }

  /** Continues somewhere else, from outside the program. */
  jumpTo(address: number): void {
    this.pc = address & ADDRESS_MASK;
    this.repeating = false;
  }

  /** Sets XSP from outside the program. */
  moveStack(address: number): void {
    const before = this.stackPointer;
    this.stackPointer = address;
    this.calls.tasks.stackPointerSet(before & ADDRESS_MASK, address & ADDRESS_MASK);
  }

  /** The general and the control registers, as when they lose power. */
  fillRegisters(byte: number): void {
    this.linearMemory.bytes.fill(byte, MEMORY_LAYOUT.registers, CONTROL_FILE + CONTROL_FILE_SIZE);
  }

  reset(): void {
    this.iff = 7;
    this.bank = 0;
    this.stackPointer = XSP_AFTER_RESET;
    this.setControl(CONTROL.INTNEST, 2, 0);
    this.calls.clear();
    this.jumpTo(this.bus.peekValue(VECTOR_TABLE + RESET_VECTOR, 3, 'vector'));
  }

  private readVector(vector: number): number {
    return this.bus.read(VECTOR_TABLE + vector, 4, 'vector') & ADDRESS_MASK;
  }
}

const CONTROL_CODES = new Set(CONTROL_REGISTERS.map(({ code }) => code));

function isControlRegister(code: number): boolean {
  return CONTROL_CODES.has(code);
}
