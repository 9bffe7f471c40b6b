// Moves registers to the frame. An instruction takes the slot as its operand if it can, and else goes through a temporary.
import type { Slot } from '../../ir/ir';
import { forEachDefinition, forEachUse, isEncodable, mapRegisters } from '../machine/effects';
import {
  Instruction,
  isSameMemory,
  type MachineBlock,
  type MachineFunction,
  type Memory,
  type Operand,
  partOf,
  type Register,
  type RegisterPart,
} from '../machine/machine';
import { type Interval, mergeRanges, overlap } from './intervals';

/** How many instructions in a row may share a temporary. */
const MAX_RUN = 4;
const MAX_SHARING_ATTEMPTS = 32;

/** Registers that are never live together share a slot. */
function assignHomes(fn: MachineFunction, intervals: readonly Interval[]): Map<Register, Memory> {
  const shared: { slot: Slot; ranges: number[] }[] = [];
  const homes = new Map<Register, Memory>();
  for (const { register, ranges } of intervals) {
    if (register.home) {
      homes.set(register, register.home);
      continue;
    }
    let entry = shared
      .slice(-MAX_SHARING_ATTEMPTS)
      .find((other) => other.slot.size === register.width && !overlap(other.ranges, ranges));
    if (!entry) {
      shared.push((entry = { slot: { size: register.width, alignment: register.width }, ranges: [] }));
      fn.spillSlots.push(entry.slot);
    }
    entry.ranges = mergeRanges(entry.ranges, ranges);
    homes.set(register, { kind: 'memory', slot: entry.slot, offset: 0, isSpill: true });
  }
  return homes;
}

function rename(instruction: Instruction, old: Register, replacement: Register): void {
  const map = (part: RegisterPart) => (part.register === old ? partOf(replacement, part.size, part.offset) : part);
  instruction.a = mapRegisters(instruction.a, map);
  instruction.b = mapRegisters(instruction.b, map);
}

function accessOf(instruction: Instruction, register: Register): { reads: boolean; writes: boolean } {
  const access = { reads: false, writes: false };
  forEachUse(instruction, (part) => (access.reads ||= part.register === register));
  forEachDefinition(instruction, (part) => (access.writes ||= part.register === register));
  return access;
}

/** A value that was spilled for the sake of a call gets a register again in each loop that only reads it and makes none. */
function reloadBeforeLoops(fn: MachineFunction, homes: Map<Register, Memory>, candidates: Set<Register>): void {
  const loops = new Map<MachineBlock, Instruction[]>();
  for (const { preheader, instructions } of fn.blocks) {
    if (preheader && !loops.has(preheader)) loops.set(preheader, []);
    if (preheader) for (const instruction of instructions) loops.get(preheader)!.push(instruction);
  }
  for (const [preheader, instructions] of loops) {
    const read = new Set<Register>();
    for (const instruction of instructions)
      forEachUse(instruction, ({ register }) => candidates.has(register) && read.add(register));
    for (const instruction of instructions) forEachDefinition(instruction, ({ register }) => read.delete(register));
    for (const register of read) {
      const copy = fn.newRegister(register.width);
      copy.register.home = homes.get(register);
      preheader.instructions.splice(-1, 0, new Instruction('ld', copy.size, copy, homes.get(register), undefined));
      for (const instruction of instructions)
        if (instruction.op !== 'bind') rename(instruction, register, copy.register);
    }
  }
}

class Rewriter {
  /** By the instruction that they follow. */
  private readonly stores = new Map<Instruction, Instruction[]>();

  constructor(
    private readonly fn: MachineFunction,
    private readonly homes: Map<Register, Memory>,
  ) {}

  rewrite(block: MachineBlock): void {
    const { instructions } = block;
    block.instructions = [];
    instructions.forEach((instruction, index) => {
      if (instruction.op === 'bind') instruction.a = this.inFrame(instruction.a);
      else if (this.isNeedless(instruction)) return;
      for (const register of this.spilledIn(instruction)) {
        const run = this.runFrom(instructions, index, register);
        const written = run.filter((member) => accessOf(member, register).writes);
        if (written.length > 0 && run.length > 1 && !this.changesInPlace(run, register))
          this.useTemporary(block, run, register);
        else if (!this.fold(instruction, register)) this.useTemporary(block, run, register);
      }
      block.instructions.push(instruction, ...(this.stores.get(instruction) ?? []));
    });
  }

  /** Such as `inc` and then `cp`, which are shorter on memory than with a load and a store. */
  private changesInPlace(run: readonly Instruction[], register: Register): boolean {
    const code = run.filter(({ op }) => op !== 'bind');
    return (
      code.length <= 2 && accessOf(code[0], register).reads && code.every((member) => this.folded(member, register))
    );
  }

  private inFrame(operand: Operand | undefined, only?: Register): Operand | undefined {
    if (operand?.kind !== 'register' || (only && operand.register !== only)) return operand;
    const home = this.homes.get(operand.register);
    return home ? { ...home, offset: home.offset + operand.offset } : operand;
  }

  private isNeedless(instruction: Instruction): boolean {
    const [a, b] = [this.inFrame(instruction.a), this.inFrame(instruction.b)];
    if (a?.kind !== 'memory' || !a.isSpill) return false;
    return instruction.op === 'define' || (instruction.op === 'ld' && b?.kind === 'memory' && isSameMemory(a, b));
  }

  private spilledIn(instruction: Instruction): Set<Register> {
    const found = new Set<Register>();
    const note = ({ register }: RegisterPart) => this.homes.has(register) && found.add(register);
    forEachDefinition(instruction, note);
    forEachUse(instruction, note);
    return found;
  }

  /** The instructions in a row that work on one value of the register, with the `bind`s among them. */
  private runFrom(instructions: readonly Instruction[], start: number, register: Register): Instruction[] {
    let end = start + 1;
    for (let index = end, count = 1; index < instructions.length - 1 && count < MAX_RUN; index++) {
      const next = instructions[index];
      if (next.op === 'bind') continue;
      // A temporary must not live beside the registers that a call or a shift has fixed.
      if (instructions[end - 1].clobbers !== 0 || next.clobbers !== 0 || !accessOf(next, register).reads) break;
      if (this.isNeedless(next)) break;
      [end, count] = [index + 1, count + 1];
    }
    return instructions.slice(start, end);
  }

  private folded(instruction: Instruction, register: Register): [Operand | undefined, Operand | undefined] | undefined {
    const [a, b] = [this.inFrame(instruction.a, register), this.inFrame(instruction.b, register)];
    const isInAddress = (operand: Operand | undefined) =>
      operand?.kind === 'memory' && (operand.base?.register === register || operand.index?.register === register);
    return isInAddress(a) || isInAddress(b) || !isEncodable(instruction, a, b) ? undefined : [a, b];
  }

  private fold(instruction: Instruction, register: Register): boolean {
    const operands = this.folded(instruction, register);
    if (operands) [instruction.a, instruction.b] = operands;
    return operands !== undefined;
  }

  private useTemporary(block: MachineBlock, run: readonly Instruction[], register: Register): void {
    const home = this.homes.get(register)!;
    const temporary = this.fn.newRegister(register.width);
    const move = (to: Operand, from: Operand, beside: Instruction) =>
      new Instruction('ld', temporary.size, to, from, beside.origin);
    temporary.register.isTemporary = true;
    if (accessOf(run[0], register).reads) block.instructions.push(move(temporary, home, run[0]));
    const lastWrite = run.findLast((member) => accessOf(member, register).writes);
    if (lastWrite)
      this.stores.set(lastWrite, [...(this.stores.get(lastWrite) ?? []), move(home, temporary, lastWrite)]);
    // From the store on, a variable is better known by its slot.
    const stored = lastWrite ? run.indexOf(lastWrite) : -1;
    run.forEach(
      (member, index) => (member.op !== 'bind' || index < stored) && rename(member, register, temporary.register),
    );
  }
}

export function spill(fn: MachineFunction, intervals: readonly Interval[]): void {
  const homes = assignHomes(fn, intervals);
  const acrossCalls = new Set(intervals.filter(({ crossesCall }) => crossesCall).map(({ register }) => register));
  if (acrossCalls.size > 0) reloadBeforeLoops(fn, homes, acrossCalls);
  const rewriter = new Rewriter(fn, homes);
  for (const block of fn.blocks) rewriter.rewrite(block);
}
