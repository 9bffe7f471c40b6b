// Follows where the values of variables are. A place is known only if it is right on every path.
import type { Local, Origin } from '../../ir/ir';
import { maskOf } from '../../ir/registers';
import { bytesWritten, writesFirst } from '../machine/effects';
import { type Instruction, type MachineFunction, type Operand, placeOf } from '../machine/machine';
import type { FrameLayout } from './frame';

/** Part of a variable is in one place. It may be in several. */
export interface Fact {
  readonly local: Local;
  readonly offset: number;
  readonly size: number;
  readonly kind: Operand['kind'];
  /** The register, the offset in the frame, or the constant. */
  readonly at: number;
}

export type Facts = readonly Fact[];

/** Beyond this many, the oldest facts are forgotten. */
const MAX_FACTS = 48;

const isSameFact = (a: Fact, b: Fact) =>
  a === b || (a.local === b.local && a.offset === b.offset && a.size === b.size && a.kind === b.kind && a.at === b.at);

/** Gives the same array if nothing is dropped. */
function without(facts: Facts, isDropped: (fact: Fact) => boolean): Facts {
  return facts.some(isDropped) ? facts.filter((fact) => !isDropped(fact)) : facts;
}

class Tracker {
  constructor(private readonly frame: FrameLayout) {}

  /** Undefined for memory that is not the allocator's. */
  private locate(operand: Operand | undefined): number | undefined {
    if (operand?.kind !== 'memory') return operand?.kind === 'register' ? placeOf(operand) : operand?.value;
    return operand.isSpill ? this.frame.offsetOf(operand.slot!) + operand.offset : undefined;
  }

  after(instruction: Instruction, facts: Facts): Facts {
    const { op, a, b, size, local, amount: offset } = instruction;
    const target = this.locate(a);
    if (op === 'bind') {
      const others = without(facts, (fact) => fact.local === local && fact.offset === offset);
      return target === undefined
        ? others
        : [...others.slice(-MAX_FACTS), { local: local!, offset, size, kind: a!.kind, at: target }];
    }
    if (facts.length === 0) return facts;
    const written = bytesWritten(instruction);
    const writesFrame = a?.kind === 'memory' && target !== undefined && writesFirst(instruction);
    const kept = without(facts, ({ kind, at, size: length }) =>
      kind === 'register'
        ? (maskOf(at, length) & written) !== 0
        : kind === 'memory' && writesFrame && at < target + size && target < at + length,
    );
    const source = op === 'ld' && b!.kind !== 'immediate' ? this.locate(b) : undefined;
    if (source === undefined || target === undefined) return kept;
    const moved = facts.filter(({ kind, at, size: length }) => kind === b!.kind && at === source && length <= size);
    return moved.length === 0
      ? kept
      : [...kept.slice(-MAX_FACTS), ...moved.map((fact) => ({ ...fact, kind: a!.kind, at: target }))];
  }
}

/**
 * A statement's code may come after its own binds, or after those of later statements. At its first instruction, where a
 * debugger stops, those variables get their earlier places if no code has run since, and otherwise none.
 */
function hideEarlyBinds(instructions: readonly Instruction[], before: Map<Instruction, Facts>): void {
  const firstBinds = new Map<Origin | undefined, number>();
  const begun = new Set<Origin | undefined>([undefined]);
  let lastCode = -1;
  instructions.forEach((instruction, index) => {
    const { op, origin } = instruction;
    if (op === 'bind' && !firstBinds.has(origin)) firstBinds.set(origin, index);
    if (op === 'bind' || op === 'define') return;
    const first = firstBinds.get(origin);
    // What holds at a call is also shown while the callee runs.
    if (first !== undefined && !begun.has(origin) && op !== 'call') {
      const early = new Set(instructions.slice(first, index).map(({ local }) => local));
      const isEarly = (fact: Fact) => early.has(fact.local);
      const restored = lastCode < first ? before.get(instructions[first])!.filter(isEarly) : [];
      before.set(instruction, [...without(before.get(instruction)!, isEarly), ...restored]);
    }
    begun.add(origin);
    lastCode = index;
  });
}

/** What holds before each instruction. For a call, only what still holds while the callee runs. */
export function trackVariables({ blocks }: MachineFunction, frame: FrameLayout): Map<Instruction, Facts> {
  const tracker = new Tracker(frame);
  const atStart = new Array<Facts | undefined>(blocks.length);
  const before = new Map<Instruction, Facts>();
  const isStale = new Uint8Array(blocks.length);
  [atStart[0], isStale[0]] = [[], 1];
  while (isStale.includes(1)) {
    for (const { index, instructions, successors } of blocks) {
      if (!isStale[index]) continue;
      isStale[index] = 0;
      let facts = atStart[index]!;
      for (const instruction of instructions) {
        const next = tracker.after(instruction, facts);
        before.set(instruction, instruction.clobbers === 0 ? facts : next);
        facts = next;
      }
      for (const { index } of successors) {
        const known = atStart[index];
        atStart[index] = known ? without(known, (fact) => !facts.some((other) => isSameFact(fact, other))) : facts;
        if (atStart[index] !== known) isStale[index] = 1;
      }
    }
  }
  for (const { index, instructions } of blocks) if (atStart[index]) hideEarlyBinds(instructions, before);
  return before;
}
