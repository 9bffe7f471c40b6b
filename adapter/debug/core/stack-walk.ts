// Follows a routine's code without running it, to see what it does with XSP.
import { decode } from '../../../chip/isa/decode';
import {
  canReachNext,
  fixedTargetOf,
  flowOf,
  loadsStackPointer,
  type Instruction,
} from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { DebugTarget } from '../core/target';

const MAX_INSTRUCTIONS = 1000;

export interface WalkedInstruction {
  readonly instruction: Instruction;
  /** How far XSP has risen since the start of the walk, before it and after it. NaN where that is not known. */
  readonly before: number;
  readonly after: number;
}

export function instructionAt(target: DebugTarget, address: number): Instruction | undefined {
  const decoded = decode((at) => target.peek(at, 1, 'fetch'), address);
  return decoded.mnemonic === undefined ? undefined : decoded;
}

/** What an instruction adds to XSP, not counting a call; NaN if that depends on a register. */
export function riseOf(instruction: Instruction): number {
  const { mnemonic, size, first, second } = instruction;
  if (loadsStackPointer(instruction) || mnemonic === 'unlk') return NaN;
  if (mnemonic === 'push') return -size;
  if (mnemonic === 'pop') return size;
  if (mnemonic === 'link') return second.value - 4;
  const [changed, amount] = mnemonic === 'inc' || mnemonic === 'dec' ? [second, first] : [first, second];
  if (changed.kind === 'register' && changed.register === REG.XSP && mnemonic !== 'cp') {
    const isConstant = amount.kind === 'immediate' || (mnemonic === 'lda' && amount.mode === 'based');
    if (!isConstant) return NaN;
    if (mnemonic === 'inc' || mnemonic === 'add' || mnemonic === 'lda') return amount.value | 0;
    return mnemonic === 'dec' || mnemonic === 'sub' ? -(amount.value | 0) : NaN;
  }
  const pointer = [first, second].find(({ kind, register }) => kind === 'memory' && register === REG.XSP);
  return pointer?.mode === 'increment' ? pointer.value : pointer?.mode === 'decrement' ? -pointer.value : 0;
}

/** What can be reached from an address by the jumps that `follows` allows. Calls are passed over. */
export function walk(
  target: DebugTarget,
  start: number,
  follows: (jump: Instruction) => boolean = () => true,
): Map<number, WalkedInstruction> {
  const walked = new Map<number, WalkedInstruction>();
  const waiting = [{ address: start, before: 0 }];
  for (let next; (next = waiting.shift()) && walked.size < MAX_INSTRUCTIONS;) {
    const { address, before } = next;
    const instruction = walked.has(address) ? undefined : instructionAt(target, address);
    if (!instruction) continue;
    const after = before + riseOf(instruction);
    walked.set(address, { instruction, before, after });
    if (canReachNext(instruction))
      waiting.push({ address: (address + instruction.length) & ADDRESS_MASK, before: after });
    const goal = flowOf(instruction) === 'jump' && follows(instruction) ? fixedTargetOf(instruction) : undefined;
    if (goal !== undefined) waiting.push({ address: goal, before: after });
  }
  return walked;
}

export function isComputedJump(instruction: Instruction): boolean {
  return flowOf(instruction) === 'jump' && fixedTargetOf(instruction) === undefined;
}

/** The instructions ahead that may take XSP past a slot, and the computed jumps behind which there may be more. */
export function possibleReleases(target: DebugTarget, slot: number): number[] {
  const room = slot - target.stackPointer;
  const mayRelease = ({ instruction, before, after }: WalkedInstruction) => {
    if (isComputedJump(instruction)) return true;
    return Number.isNaN(after) ? !(riseOf(instruction) <= 0) : before <= room && after > room;
  };
  return [...walk(target, target.pc)].filter(([, walked]) => mayRelease(walked)).map(([address]) => address);
}
