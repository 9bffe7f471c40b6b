// Joins the two registers of a move wherever they are never live together.
import { mapRegisters } from '../machine/effects';
import { type MachineFunction, partOf, type Register, type RegisterPart } from '../machine/machine';
import { type Interval, type Liveness, mergeRanges, overlap } from './intervals';

export interface Move {
  readonly to: RegisterPart;
  readonly from: RegisterPart;
  readonly frequency: number;
  readonly isPhiMove: boolean;
}

/** The most frequent first. */
export function movesOf(fn: MachineFunction): Move[] {
  const moves: Move[] = [];
  for (const { instructions, frequency } of fn.blocks) {
    for (const { op, a, b, isPhiMove } of instructions)
      if (op === 'ld' && a!.kind === 'register' && b!.kind === 'register')
        moves.push({ to: a, from: b, frequency, isPhiMove } as Move);
  }
  return moves.sort((a, b) => b.frequency - a.frequency || Number(b.isPhiMove) - Number(a.isPhiMove));
}

/** What lives across a call is likely to be spilled, and should not take busier values with it. */
function pays({ frequency, isPhiMove }: Move, a: Interval, b: Interval): boolean {
  if (a.crossesCall === b.crossesCall) return true;
  return isPhiMove && (a.crossesCall ? b : a).maxFrequency <= frequency;
}

export function coalesce(fn: MachineFunction, { intervals }: Liveness): void {
  const leaders = [...fn.registers];
  function leaderOf(register: Register): Register {
    let leader = register;
    while (leaders[leader.id] !== leader) leader = leaders[leader.id];
    return (leaders[register.id] = leader);
  }

  for (const move of movesOf(fn)) {
    const [kept, joined] = [leaderOf(move.from.register), leaderOf(move.to.register)];
    if (kept === joined || kept.isFixed || joined.isFixed || move.from.offset !== 0) continue;
    if ((kept.width === 1) !== (joined.width === 1)) continue;
    const [a, b] = [intervals[kept.id]!, intervals[joined.id]!];
    if (!pays(move, a, b) || overlap(a.ranges, b.ranges)) continue;
    a.ranges = mergeRanges(a.ranges, b.ranges);
    a.crossesCall ||= b.crossesCall;
    a.maxFrequency = Math.max(a.maxFrequency, b.maxFrequency);
    if (joined.width > kept.width) [kept.width, kept.home] = [joined.width, undefined];
    if (joined.width === kept.width) kept.home ??= joined.home;
    leaders[joined.id] = kept;
  }

  const rename = (part: RegisterPart) =>
    leaders[part.register.id] === part.register ? part : partOf(leaderOf(part.register), part.size, part.offset);
  for (const block of fn.blocks) {
    block.instructions = block.instructions.filter((instruction) => {
      const a = (instruction.a = mapRegisters(instruction.a, rename));
      const b = (instruction.b = mapRegisters(instruction.b, rename));
      const isSelfMove =
        a?.kind === 'register' && b?.kind === 'register' && a.register === b.register && a.offset === b.offset;
      return instruction.op !== 'ld' || !isSelfMove;
    });
  }
}
