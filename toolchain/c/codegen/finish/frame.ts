// The frame: the return address, then the saved registers, then the slots. XSP moves with each argument that is pushed.
import { alignUp } from '../../common/layout';
import type { Slot } from '../../ir/ir';
import { BANKED, maskOf, SCRATCH, XIZ } from '../../ir/registers';
import { bytesWritten } from '../machine/effects';
import { type Immediate, immediate, Instruction, type MachineBlock, type MachineFunction } from '../machine/machine';

const RETURN_ADDRESS_SIZE = 4;
const STATUS_SIZE = 2;
/** Arguments are left on the stack until a block ends, or until there are this many bytes of them. */
const MAX_UNRELEASED = 32;

function writtenBytes({ blocks }: MachineFunction): { all: number; toSave: number } {
  let all = 0;
  let toSave = 0;
  for (const { instructions } of blocks) {
    for (const instruction of instructions) {
      if (instruction.op === 'define') continue;
      all |= bytesWritten(instruction);
      toSave |= instruction.op === 'assembly' ? instruction.saved : bytesWritten(instruction);
    }
  }
  return { all, toSave };
}

/** Offsets count from the base, which is XSP at the function's first instruction. */
export class FrameLayout {
  /** In the order in which they are pushed. */
  readonly savedRegisters: number[] = [];
  readonly savesStatus: boolean;
  /** XIZ points at the last saved register. */
  readonly hasFramePointer: boolean;
  readonly savedSize: number;
  readonly slotsSize: number;
  /** What a call of the function may change. */
  readonly clobbers: number;
  private readonly offsets = new Map<Slot, number>();

  constructor(fn: MachineFunction, stackAlignment: number) {
    const { source, slots, hasDynamicStack } = fn.ir;
    const { isInterrupt, registerBank } = source.type;
    const { all, toSave } = writtenBytes(fn);
    let kept = maskOf(XIZ);
    if (isInterrupt) kept |= registerBank === undefined ? SCRATCH : SCRATCH & ~BANKED;
    if (source.isNaked || registerBank === -1) kept = 0;
    const saved = kept & (toSave | (hasDynamicStack ? maskOf(XIZ) : 0));
    for (let register = XIZ; register >= 0; register -= 4)
      if (saved & maskOf(register)) this.savedRegisters.push(register);
    this.clobbers = source.isNaked || fn.ir.reliesOnFrame ? SCRATCH : all & SCRATCH;
    this.hasFramePointer = hasDynamicStack;
    this.savesStatus = Boolean(source.disablesInterrupts) && !source.isNaked;
    this.savedSize = 4 * this.savedRegisters.length + (this.savesStatus ? STATUS_SIZE : 0);

    // Small slots are nearest to XSP or to the frame pointer, where an offset of one byte reaches them.
    const own = [...fn.spillSlots, ...slots].filter(({ incomingOffset }) => incomingOffset === undefined);
    let size = 0;
    for (const slot of own.sort((a, b) => (hasDynamicStack ? b.size - a.size : a.size - b.size))) {
      size = alignUp(size, Math.min(slot.alignment, stackAlignment));
      this.offsets.set(slot, size);
      size += slot.size;
    }
    this.slotsSize = size === 0 ? 0 : alignUp(size + this.savedSize, stackAlignment) - this.savedSize;
  }

  offsetOf(slot: Slot): number {
    if (slot.incomingOffset !== undefined) return RETURN_ADDRESS_SIZE + slot.incomingOffset;
    return this.offsets.get(slot)! - this.slotsSize - this.savedSize;
  }
}

/** Removes the arguments of several calls at once. */
export function deferReleases(block: MachineBlock): void {
  const { instructions, terminator } = block;
  let pending = 0;
  block.instructions = [];
  for (const instruction of instructions) {
    const { op, a } = instruction;
    const released = op === 'release' ? (a as Immediate).value : 0;
    if (released > 0) pending += released;
    const needsStack = op === 'assembly' || op === 'text' || op === 'text-result';
    const isBetweenCalls = released > 0 && pending >= MAX_UNRELEASED;
    if (pending > 0 && (instruction === terminator || isBetweenCalls)) {
      block.instructions.push(new Instruction('release', 4, immediate(pending), undefined, undefined));
      pending = 0;
    }
    if (needsStack && pending > 0) return void (block.instructions = instructions);
    if (released <= 0) block.instructions.push(instruction);
  }
}
