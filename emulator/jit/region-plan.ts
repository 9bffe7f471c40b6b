import { canReachNext, fixedTargetOf, flowOf, isRepeat, type Instruction } from '../../chip/isa/instruction';
import { RAM_END } from '../../chip/memory-map';
import type { CachedInstruction } from '../cpu/interpreter/cached-instruction';
import { usesSfr } from './codegen/mmio';
import { maySwitchBank } from './emitters/control';

const MAX_INSTRUCTIONS = 400;
/** A smaller region takes in other waiting code: each function costs time to compile, and cache to run. */
const WORTHWHILE_INSTRUCTIONS = 250;
/** A block runs only if it fits before the next event, so a long one would leave much to the interpreter. */
const MAX_BLOCK_LENGTH = 24;

/** Instructions that run one after another: only the first is jumped to, and only the last can jump. */
export interface BasicBlock {
  readonly address: number;
  readonly steps: readonly CachedInstruction[];
}

/** Blocks that become one function. */
export interface RegionPlan {
  /** In address order. Each group is entered at its first block only; one that jumps back there is a loop. */
  readonly groups: readonly (readonly BasicBlock[])[];
  /** Where the region's calls come back to. */
  readonly returnAddresses: readonly number[];
  /** False if the size limit cut it short. */
  readonly complete: boolean;
}

export interface CodeSource {
  /** Only instructions that have run are known, which keeps data and cold paths out of a region. */
  known(address: number): CachedInstruction | undefined;
  isCompilable(decoded: CachedInstruction): boolean;
  /** Takes the next address of other code that is waiting to be compiled. */
  takeWaiting(): number | undefined;
}

/** A region stays in one window of the MMU, so that a bank switch shows or hides all of it. */
function windowOf(address: number): number {
  return address < RAM_END ? -1 : address >> 21;
}

function endsBlock(instruction: Instruction): boolean {
  return flowOf(instruction) !== 'next' || isRepeat(instruction);
}

/** Control often comes back after these: from another bank, or from an event that was caused or waited for. */
function isFollowedByEntrance(decoded: CachedInstruction): boolean {
  return maySwitchBank(decoded.instruction!) || usesSfr(decoded);
}

function jumpTargetOf(instruction: Instruction): number | undefined {
  return isRepeat(instruction) ? instruction.address : fixedTargetOf(instruction);
}

export function planRegion(root: CachedInstruction, source: CodeSource): RegionPlan {
  const steps: CachedInstruction[] = [];
  const seen = new Set<number>();
  /** Addresses that control reaches other than by a jump or a fall within the region. */
  const entrances = new Set([root.address]);
  const returnAddresses: number[] = [];
  // Callees wait, so that the loop around a call is whole before the limit is reached.
  const near = [root.address];
  const callees: number[] = [];

  while (steps.length < MAX_INSTRUCTIONS) {
    if (near.length + callees.length === 0) {
      const waiting = steps.length < WORTHWHILE_INSTRUCTIONS ? source.takeWaiting() : undefined;
      if (waiting === undefined) break;
      if (seen.has(waiting)) continue;
      entrances.add(waiting);
      near.push(waiting);
    }
    const address = near.pop() ?? callees.shift()!;
    const decoded =
      seen.has(address) || windowOf(address) !== windowOf(root.address) ? undefined : source.known(address);
    seen.add(address);
    if (!decoded?.instruction) continue;
    const { instruction, next } = decoded;
    const isCall = flowOf(instruction) === 'call';
    const target = jumpTargetOf(instruction);
    const compilable = source.isCompilable(decoded);
    if (compilable) steps.push(decoded);
    if (target !== undefined) {
      if (isCall) callees.push(target);
      else near.unshift(target);
      if (isCall || !compilable) entrances.add(target);
    }
    if (!canReachNext(instruction)) continue;
    near.push(next);
    if (isCall || !compilable || isFollowedByEntrance(decoded)) entrances.add(next);
    if (isCall) returnAddresses.push(next);
  }

  steps.sort((a, b) => a.address - b.address);
  const blocks = formBlocks(steps, entrances);
  const starts = new Set(blocks.map(({ address }) => address));
  return {
    groups: groupLoops(blocks, entrances),
    returnAddresses: returnAddresses.filter((address) => starts.has(address)).sort((a, b) => a - b),
    complete: near.length + callees.length === 0,
  };
}

function formBlocks(steps: readonly CachedInstruction[], entrances: ReadonlySet<number>): BasicBlock[] {
  const leaders = new Set(entrances);
  steps.forEach(({ instruction, next }, index) => {
    if (endsBlock(instruction!) || steps.at(index + 1)?.address !== next) leaders.add(next);
    leaders.add(jumpTargetOf(instruction!) ?? -1);
  });
  const blocks: { address: number; steps: CachedInstruction[] }[] = [];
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
    const addresses = [jumpTargetOf(instruction!), canReachNext(instruction!) ? next : undefined];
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
