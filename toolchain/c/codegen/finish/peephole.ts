// Improves short runs of instructions, once their registers are known.
import { cut, signed } from '../../ir/arithmetic';
import { maskOf } from '../../ir/registers';
import { bytesIn, bytesWritten, isAlu, isEncodable, writesFirst } from '../machine/effects';
import {
  bytesOf,
  immediate,
  Instruction,
  isNumber,
  isPlain,
  isSameMemory,
  type MachineBlock,
  type MachineFunction,
  type Memory,
  type Operand,
  placeOf,
  type RegisterPart,
} from '../machine/machine';
import { liveAtEnd, liveAtStarts, liveBefore } from './liveness';

const MAX_STEP = 8;
const MAX_HOISTED_MOVES = 2;

const isRegister = (operand: Operand | undefined): operand is RegisterPart => operand?.kind === 'register';
const isSameRegister = (a: Operand | undefined, b: Operand | undefined) =>
  isRegister(a) && isRegister(b) && bytesOf(a) === bytesOf(b);
const isSelfMove = ({ op, a, b }: Instruction) => op === 'ld' && isSameRegister(a, b);
/** It only gives a register a value, and may be dropped or done in vain. */
const isPlainLoad = ({ op, a, b }: Instruction) =>
  isRegister(a) && (op === 'lda' || (op === 'ld' && (b!.kind !== 'memory' || b!.isSpill === true)));

interface Holding {
  readonly register: RegisterPart;
  readonly value: Operand;
}

/** Uses a register that already holds a slot's value or a constant. Gives what the registers hold at the end. */
function reuseValues(block: MachineBlock, atStart: readonly Holding[]): Holding[] {
  let known = [...atStart];
  const isEqual = (a: Operand, b: Operand, size: number) =>
    a.kind === 'memory' && b.kind === 'memory'
      ? isSameMemory(a, b)
      : a.kind === 'immediate' &&
        b.kind === 'immediate' &&
        a.symbol === b.symbol &&
        cut(a.value, size) === cut(b.value, size);
  const isTracked = (operand: Operand | undefined): operand is Operand =>
    operand?.kind === 'immediate' || (operand?.kind === 'memory' && operand.isSpill === true);
  block.instructions = block.instructions.filter((instruction) => {
    const { op, a, b, size } = instruction;
    if (op === 'bind') return true;
    if (isTracked(b) && (op === 'ld' || (b.kind === 'memory' && op !== 'lda'))) {
      const holders = known.filter(({ register, value }) => register.size === size && isEqual(value, b, size));
      if (op === 'ld' && holders.some(({ register }) => isSameRegister(register, a))) return false;
      const isShorter = b.kind === 'memory' || (size === 4 && !(isNumber(b) && cut(b.value, 4) < MAX_STEP));
      if (holders.length > 0 && isShorter && isEncodable(instruction, a, holders[0].register))
        instruction.b = holders[0].register;
    }
    const written = op === 'assembly' || op === 'text' ? -1 : bytesWritten(instruction);
    const slot = a?.kind === 'memory' && writesFirst(instruction) ? a.slot : undefined;
    if (known.length > 0)
      known = known.filter(
        ({ register, value }) =>
          !(bytesOf(register) & written) && !(slot && value.kind === 'memory' && value.slot === slot),
      );
    if (op === 'ld' && isRegister(a) && isTracked(b)) known.push({ register: a, value: b });
    else if (op === 'ld' && isRegister(b) && isTracked(a)) known.push({ register: b, value: a });
    return true;
  });
  return known;
}

/** Works backwards through a block, and looks at each instruction together with the one before it. */
class Combiner {
  /** Those that are still to be looked at. */
  private readonly pending: Instruction[];
  private readonly done: Instruction[] = [];

  constructor(
    private readonly block: MachineBlock,
    private live: number,
  ) {
    this.pending = block.instructions;
  }

  run(): void {
    for (let current; (current = this.pending.pop());) {
      if (isPlainLoad(current) && (isSelfMove(current) || !(bytesIn(current.a) & this.live))) continue;
      if (current.op !== 'bind' && this.combine(current)) continue;
      this.live = liveBefore(current, this.live);
      this.done.push(current);
    }
    this.block.instructions = this.done.reverse();
  }

  private previous(before = this.pending.length): number {
    let index = before - 1;
    while (index >= 0 && this.pending[index].op === 'bind') index--;
    return index;
  }

  /** True if the instruction is gone, or has been put back to be looked at again. */
  private combine(current: Instruction): boolean {
    const index = this.previous();
    if (index < 0) return false;
    const before = this.pending[index];
    if (this.takeOperand(before, current) || this.loadAddress(before, current)) {
      this.pending.splice(index, 1);
      this.pending.push(current);
      return true;
    }
    return this.dropTest(before, current) || this.postIncrement(index, current) || this.clearFirst(index, current);
  }

  /** `ld t,x` and then a last use of `t`. */
  private takeOperand({ op, a: temporary, b: source }: Instruction, current: Instruction): boolean {
    if (op !== 'ld' || !isRegister(temporary) || source!.kind === 'immediate') return false;
    const bytes = bytesOf(temporary);
    const isDead = !(bytes & this.live & ~(current.op === 'ld' && isRegister(current.a) ? bytesOf(current.a) : 0));
    if (!isDead || (source!.kind === 'memory' && (source!.increment || source!.isVolatile))) return false;
    let { a, b } = current;
    const takesSecond = current.op === 'ld' || current.op === 'cp' || isAlu(current.op);
    if (takesSecond && isSameRegister(b, temporary) && !(bytesIn(a) & bytes && (current.op !== 'ld' || !isRegister(a))))
      b = source;
    else if (['push', 'cp', 'bit'].includes(current.op) && isSameRegister(a, temporary) && !(bytesIn(b) & bytes))
      a = source;
    else if (isRegister(source) && current.op === 'ld' && b!.kind === 'memory' && isSameRegister(b!.base, temporary)) {
      if (b!.increment || bytesIn(b!.index) & bytes) return false;
      b = { ...b!, base: source };
    } else return false;
    if (!isEncodable(current, a, b) || (current.op === 'cp' && current.setsFlags && !isRegister(a))) return false;
    [current.a, current.b] = [a, b];
    return true;
  }

  /** `ld d,s` and `add d,n`. */
  private loadAddress(before: Instruction, current: Instruction): boolean {
    const { op, a, b, size, setsFlags } = current;
    if (op !== 'add' || size !== 4 || setsFlags || !isNumber(b) || before.op !== 'ld') return false;
    if (!isSameRegister(before.a, a) || !isRegister(before.b) || signed(b.value, 2) !== (b.value | 0)) return false;
    current.op = 'lda';
    current.b = { kind: 'memory', base: before.b, offset: b.value | 0 };
    return true;
  }

  /** The operation has set Z and S already. */
  private dropTest(before: Instruction, { op, a, b, size }: Instruction): boolean {
    if (op !== 'cp' || !isNumber(b) || b.value !== 0 || !isAlu(before.op) || !isSameRegister(before.a, a)) return false;
    const user = this.done.findLast((next) => next.op === 'branch' || next.op === 'scc');
    // `inc` and a test are shorter than an addition of 32 bits.
    const isLongStep = size === 4 && before.op === 'add' && isNumber(before.b);
    if (!user || !['z', 'nz', 'mi', 'pl'].includes(user.condition) || isLongStep) return false;
    return (before.setsFlags = true);
  }

  /** An access through a pointer, and a step of the pointer by its size. */
  private postIncrement(index: number, { op, a: pointer, b: step, size, setsFlags }: Instruction): boolean {
    if ((op !== 'add' && op !== 'step') || size !== 4 || setsFlags || !isNumber(step) || !isRegister(pointer))
      return false;
    for (let at = index, passed = 0; at >= 0 && passed < 4; at = this.previous(at), passed++) {
      const access = this.pending[at];
      const side = access.a?.kind === 'memory' ? 'a' : 'b';
      if (!((bytesIn(access.a) | bytesIn(access.b)) & bytesOf(pointer))) {
        if (access.clobbers !== 0 || access.uses.length + access.defines.length > 0) return false;
        continue;
      }
      const memory = access[side] as Memory;
      const isThrough =
        memory?.kind === 'memory' && isSameRegister(memory.base, pointer) && memory.offset === 0 && !memory.index;
      if (
        !isThrough ||
        memory.increment ||
        access.size !== step.value ||
        bytesIn(side === 'a' ? access.b : access.a) & bytesOf(pointer)
      )
        return false;
      if (!['ld', 'cp', 'mul', 'muls'].includes(access.op) && !isAlu(access.op)) return false;
      access[side] = { ...memory, increment: step.value };
      for (const later of this.pending.slice(at + 1))
        if (later.op === 'bind' && bytesIn(later.a) & bytesOf(pointer)) later.a = undefined;
      return true;
    }
    return false;
  }

  /** A byte that is loaded and extended twice goes into a cleared register. */
  private clearFirst(index: number, { op, a, size }: Instruction): boolean {
    const middle = this.pending[index];
    if (op !== 'extz' || size !== 4 || middle.op !== 'extz' || middle.size !== 2) return false;
    const at = this.previous(index);
    const load = this.pending[at];
    const place = placeOf(a as RegisterPart);
    if (load?.op !== 'ld' || bytesIn(middle.a) !== maskOf(place, 2) || !isRegister(load.a)) return false;
    if (bytesOf(load.a) !== maskOf(place, 1) || bytesIn(load.b) & maskOf(place)) return false;
    this.pending.splice(index, 1);
    this.pending.splice(at, 0, new Instruction('ld', 4, a, immediate(0), load.origin));
    return true;
  }
}

/** A block of a few moves is done before the branch to it, if the other way does not mind. That saves its jump. */
function hoistMoves(block: MachineBlock, liveIn: Int32Array): void {
  if (block.terminator.op !== 'branch') return;
  for (const [
    index,
    { instructions, predecessors, terminator, successors, index: own },
  ] of block.successors.entries()) {
    const other = block.successors[1 - index];
    const moves = instructions.slice(0, -1).filter(({ op }) => op !== 'bind');
    if (predecessors.length > 1 || terminator.op !== 'jump' || moves.length === 0 || moves.length > MAX_HOISTED_MOVES)
      continue;
    if (successors[0] === other || instructions.some(({ op, a }) => op === 'bind' && a?.kind !== 'immediate' && a))
      continue;
    if (
      !moves.every(
        (move) => isPlainLoad(move) && isPlain(move.a as RegisterPart) && !(bytesIn(move.a) & liveIn[other.index]),
      )
    )
      continue;
    for (const move of moves) move.origin = undefined;
    block.instructions.splice(-1, 0, ...moves);
    block.successors[index].instructions = instructions.filter((instruction) => !moves.includes(instruction));
    liveIn[own] = liveIn[successors[0].index];
    return;
  }
}

/** A register that nothing reads any more may have lost the instruction that gave it its value. */
function dropDeadBinds(fn: MachineFunction): void {
  const liveIn = liveAtStarts(fn);
  for (const block of fn.blocks) {
    block.instructions.reduceRight(
      (live, instruction) => {
        if (instruction.op === 'bind' && bytesIn(instruction.a) & ~live) instruction.a = undefined;
        return liveBefore(instruction, live);
      },
      liveAtEnd(block, liveIn),
    );
  }
}

export function improveInstructions(fn: MachineFunction): void {
  for (const block of fn.blocks)
    block.instructions = block.instructions.filter((instruction) => !isSelfMove(instruction));
  if (!fn.optimises) return;
  const holdings: Holding[][] = [];
  for (const block of fn.blocks) {
    const [from, other] = block.predecessors;
    holdings.push(reuseValues(block, (from && !other && holdings[from.index]) || []));
  }
  const liveIn = liveAtStarts(fn);
  for (const block of fn.blocks) new Combiner(block, liveAtEnd(block, liveIn)).run();
  const afterwards = liveAtStarts(fn);
  for (const block of fn.blocks) hoistMoves(block, afterwards);
  dropDeadBinds(fn);
}
