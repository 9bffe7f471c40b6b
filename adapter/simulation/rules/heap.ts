import { addressH } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { stackUseOf } from '../session/stack-use';
import { Heap, type Block } from './c-heap';
import { HeapGuard } from './heap-guard';
import type { Rule } from './rule';

const describeBlock = ({ pointer, requested }: Block) =>
  `the block of ${counted(requested, 'byte')} at ${addressH(pointer)}`;

export const badFree: Rule = {
  id: 'bad-free',
  summary: '`free` or `realloc` of what is no block in use',
  watch(context) {
    const heap = Heap.of(context);
    heap?.onWrite('_heap_returned', (pointer) => {
      if (heap.blockAt(pointer)) return;
      const around = [...heap.blocks()].find((block) => pointer > block.pointer && pointer < block.end);
      const cause = around
        ? `lies inside ${describeBlock(around)}`
        : heap.wasFreed(pointer)
          ? 'was freed already'
          : 'did not come from malloc, or the header before it was overwritten';
      context.report(`The pointer ${context.view.describe(pointer)} is given back to the heap, but it ${cause}`);
    });
  },
};

export const heapOverrun: Rule = {
  id: 'heap-overrun',
  summary: 'A write outside the bounds of a heap block',
  watch(context) {
    HeapGuard.of(context)?.strayed.on(({ access: { address }, below, isInFreed }) => {
      if (isInFreed) return;
      context.report(
        below
          ? `This writes to offset ${address - below.pointer} of ${describeBlock(below)}, past its end`
          : `This writes to ${addressH(address)}, which is in the heap but in no block`,
      );
    });
  },
};

export const useAfterFree: Rule = {
  id: 'use-after-free',
  summary: 'A read or write of heap memory that was freed',
  watch(context) {
    HeapGuard.of(context)?.strayed.on(({ access: { address, write }, isInFreed }) => {
      if (isInFreed)
        context.report(
          `This ${write ? 'writes to' : 'reads'} ${addressH(address)}, which is heap memory that was freed`,
        );
    });
  },
};

export const stackMeetsHeap: Rule = {
  id: 'stack-meets-heap',
  summary: 'A stack that grows into the heap, or a heap that grows into the stack',
  watch(context) {
    const { machine, firmware, chip, report } = context;
    const heap = Heap.of(context);
    if (!heap) return;
    const check = () => {
      const stackPointer = chip.cpu.stackPointer & ADDRESS_MASK;
      // A task's stack may well be a block of the heap.
      if (!heap.holds(stackPointer) || chip.cpu.calls.tasks.stackTop <= heap.top) return;
      report(
        `The stack has met the heap: XSP is ${addressH(stackPointer)}, and the heap reaches ${addressH(heap.top)}`,
        {
          subject: 'stack',
        },
      );
    };
    stackUseOf(machine, firmware).deepened.on(check);
    heap.onWrite('_heap_given', check);
    // The stack may have been deeper before the heap grew. It then writes over the guards of the blocks.
    chip.bus.slowAccess.on(
      ({ address, write }) => write && address === (chip.cpu.stackPointer & ADDRESS_MASK) && check(),
    );
  },
};
