import { canReachNext, fixedTargetOf, flowOf, isRepeat, type Instruction } from '../../../chip/isa/instruction';
import { RAM_END } from '../../../chip/memory-map';
import { WINDOW_SHIFT } from '../../bus/page-table';
import { maySwitchBank } from '../emitters/control';
import type { Shape } from '../handlers/shape';

/** The engine's time to optimise a function grows faster than its size. */
const MAX_INSTRUCTIONS = 200;
/** A block runs only if it fits before the next event, so a long one would leave much to the handlers. */
const MAX_BLOCK_LENGTH = 24;

/** An instruction that has run, with what its record has learnt. */
export interface Step {
  readonly address: number;
  readonly next: number;
  readonly instruction: Instruction;
  /** Fixed states. */
  readonly states: number;
  readonly record: number;
  /** Undefined for one that must stay outside the region. */
  readonly shape: Shape | undefined;
  readonly mayBeFar: boolean;
}

/** Instructions that run one after another: only the first is jumped to, and only the last can jump. */
export interface BasicBlock {
  readonly address: number;
  readonly steps: readonly Step[];
}

/** Blocks that become one function. */
export interface RegionPlan {
  /** In address order. Each group is entered at its first block only; one that jumps back there is a loop. */
  readonly groups: readonly (readonly BasicBlock[])[];
  /** Where the region's calls come back to. */
  readonly returnAddresses: readonly number[];
}

/** A region stays in one window of the MMU, so that a bank switch shows or hides all of it. */
function windowOf(address: number): number {
  return address < RAM_END ? -1 : address >> WINDOW_SHIFT;
}

function endsBlock(instruction: Instruction): boolean {
  return flowOf(instruction) !== 'next' || isRepeat(instruction);
}

/** Control often comes back after these: from another bank, or from an event that was caused or waited for. */
function isFollowedByEntrance({ instruction, shape }: Step): boolean {
  return !shape || shape.usesDevice || maySwitchBank(instruction);
}

function jumpTargetOf(instruction: Instruction): number | undefined {
  return isRepeat(instruction) ? instruction.address : fixedTargetOf(instruction);
}

/**
 * Collects what the first of `roots` leads to, and then the others while there is room. `known` gives only instructions
 * that have run, which keeps data and cold paths out.
 */
export function planRegion(roots: readonly number[], known: (address: number) => Step | undefined): RegionPlan {
  const steps: Step[] = [];
  const seen = new Set<number>();
  /** Addresses that control reaches other than by a jump or a fall within the region. */
  const entrances = new Set<number>();
  const returnAddresses: number[] = [];
  // Callees wait, so that the loop around a call is whole before the limit is reached.
  const near: number[] = [];
  const callees: number[] = [];
  const waiting = [...roots];

  while (steps.length < MAX_INSTRUCTIONS) {
    if (near.length + callees.length === 0) {
      const root = waiting.shift();
      if (root === undefined) break;
      if (seen.has(root)) continue;
      entrances.add(root);
      near.push(root);
    }
    // An operand's value may be held as a double, which would slow down every function that it passed through.
    const address = (near.pop() ?? callees.shift()!) | 0;
    const step = seen.has(address) || windowOf(address) !== windowOf(roots[0]) ? undefined : known(address);
    seen.add(address);
    if (!step) continue;
    const { instruction, next, shape } = step;
    const isCall = flowOf(instruction) === 'call';
    const target = jumpTargetOf(instruction);
    if (shape) steps.push(step);
    if (target !== undefined) {
      if (isCall) callees.push(target);
      else near.unshift(target);
      if (isCall || !shape) entrances.add(target);
    }
    if (!canReachNext(instruction)) continue;
    near.push(next);
    if (isCall || isFollowedByEntrance(step)) entrances.add(next);
    if (isCall) returnAddresses.push(next);
  }

  steps.sort((a, b) => a.address - b.address);
  const blocks = formBlocks(steps, entrances);
  const starts = new Set(blocks.map(({ address }) => address));
  return {
    groups: groupLoops(blocks, entrances),
    returnAddresses: returnAddresses.filter((address) => starts.has(address)).sort((a, b) => a - b),
  };
}

function formBlocks(steps: readonly Step[], entrances: ReadonlySet<number>): BasicBlock[] {
  const leaders = new Set(entrances);
  steps.forEach(({ instruction, next }, index) => {
    if (endsBlock(instruction) || steps.at(index + 1)?.address !== next) leaders.add(next);
    leaders.add(jumpTargetOf(instruction) ?? -1);
  });
  const blocks: { address: number; steps: Step[] }[] = [];
  for (const step of steps) {
    const open = blocks.at(-1)?.steps;
    const continues = open?.at(-1)?.next === step.address && open.length < MAX_BLOCK_LENGTH;
    if (continues && !leaders.has(step.address)) open.push(step);
    else blocks.push({ address: step.address, steps: [step] });
  }
  return blocks;
}

/** Finds the innermost loops that have one way in. They become real loops, which the compiler optimises best. */
function groupLoops(blocks: readonly BasicBlock[], entrances: ReadonlySet<number>): BasicBlock[][] {
  const indexOf = new Map(blocks.map(({ address }, index) => [address, index]));
  const successors = blocks.map(({ steps }) => {
    const { instruction, next } = steps[steps.length - 1];
    const addresses = [jumpTargetOf(instruction), canReachNext(instruction) ? next : undefined];
    return addresses.flatMap((address) => indexOf.get(address ?? -1) ?? []);
  });
  const isLoop = (first: number, last: number) =>
    blocks.slice(first + 1, last + 1).every(({ address }) => !entrances.has(address)) &&
    successors.every((targets, from) =>
      targets.every((to) => to <= first || to > last || (from >= first && from < to)),
    );

  const groups: BasicBlock[][] = [];
  for (let first = 0; first < blocks.length;) {
    const last = successors.findLastIndex(
      (targets, from) => from > first && targets.includes(first) && isLoop(first, from),
    );
    const end = Math.max(last, first) + 1;
    groups.push(blocks.slice(first, end));
    first = end;
  }
  return groups;
}
