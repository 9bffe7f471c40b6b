// Liveness after allocation, as masks of the register file's bytes.
import { bytesRead, bytesWritten } from '../machine/effects';
import type { Instruction, MachineBlock, MachineFunction } from '../machine/machine';

export const liveBefore = (instruction: Instruction, after: number) =>
  (after & ~bytesWritten(instruction)) | bytesRead(instruction);

/** By a block's index. */
export function liveAtStarts({ blocks }: MachineFunction): Int32Array {
  const liveIn = new Int32Array(blocks.length);
  const written = new Int32Array(blocks.length);
  for (const { index, instructions } of blocks) {
    liveIn[index] = instructions.reduceRight((live, instruction) => liveBefore(instruction, live), 0);
    written[index] = instructions.reduce((bytes, instruction) => bytes | bytesWritten(instruction), 0);
  }
  const backwards = blocks.toReversed();
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const block of backwards) {
      const live = liveIn[block.index] | (liveAtEnd(block, liveIn) & ~written[block.index]);
      hasChanged ||= live !== liveIn[block.index];
      liveIn[block.index] = live;
    }
  }
  return liveIn;
}

export function liveAtEnd({ successors }: MachineBlock, liveIn: Int32Array): number {
  return successors.reduce((live, { index }) => live | liveIn[index], 0);
}
