import { addressH } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import { ADDRESS_MASK, RAM_END } from '../../../chip/memory-map';
import { stackUseOf } from '../session/stack-use';
import type { Rule, RuleContext } from './rule';

// As in firmware/c/stdlib/heap.c: a block's header is its size with flags, then the size that was asked for.
const GRAIN = 8;
const HEADER = 8;
const MIN_BLOCK = 16;
const IN_USE = 1;
const FOLLOWS_FREE = 2;
const POINTER = 4;

interface Block {
  /** What `malloc` gave. */
  readonly pointer: number;
  readonly requested: number;
  /** Where the next header is. */
  readonly end: number;
}

/** The C library's heap, read from the machine's memory. */
class Heap {
  private constructor(
    private readonly context: RuleContext,
    private readonly topAt: number,
    private readonly startsAt: number,
  ) {}

  /** Undefined for a program that does not use our `malloc`. */
  static of(context: RuleContext): Heap | undefined {
    const [top, start, given] = ['_heap_top', '_heap_start', '_heap_given'].map((name) =>
      context.firmware.symbols.named(name),
    );
    return top && start && given && new Heap(context, top.value, Math.ceil(start.value / GRAIN) * GRAIN);
  }

  /** Before the start-up code has cleared it, the variable holds anything. */
  get top(): number {
    const top = this.long(this.topAt);
    return top > this.startsAt && top <= ADDRESS_MASK ? top : this.startsAt;
  }

  holds(address: number): boolean {
    return address >= this.startsAt && address < this.top;
  }

  onWrite(variable: string, listener: (pointer: number) => void): void {
    const start = this.context.firmware.symbols.named(variable)?.value;
    if (start === undefined) return;
    const hit = ({ size, value }: { size: number; value: number }) =>
      size === POINTER && value !== 0 && this.isAllocating && listener(value);
    this.context.chip.bus.watches.add({ start, end: start + POINTER, reads: false, writes: true, hit });
  }

  /** The allocator writes headers as it likes. */
  get isAllocating(): boolean {
    const { view, chip, firmware } = this.context;
    const file = firmware.symbols.named('_heap_top')!.definedAt?.file;
    return view.routineAt(chip.cpu.instructionAddress)?.definedAt?.file === file;
  }

  /** Undefined unless a header of a block in use lies before the pointer. */
  blockAt(pointer: number): Block | undefined {
    const header = pointer - HEADER;
    if (!this.holds(header) || header % GRAIN !== 0) return undefined;
    const [word, requested] = [this.long(header), this.long(header + POINTER)];
    const end = header + word - (word % GRAIN);
    const spare = end - pointer - requested;
    const fits =
      (word & IN_USE) !== 0 && end <= this.top && spare >= 0 && spare < MIN_BLOCK + GRAIN + Number(requested === 0);
    return fits && (end === this.top || (this.long(end) & FOLLOWS_FREE) === 0)
      ? { pointer, requested, end }
      : undefined;
  }

  *blocks(): Generator<Block> {
    for (let header = this.startsAt, size; header < this.top; header += size) {
      size = this.long(header) - (this.long(header) % GRAIN);
      if (size < MIN_BLOCK) return;
      const block = this.blockAt(header + HEADER);
      if (block) yield block;
    }
  }

  /** Whether it looks like a block that was given back: its header stays, or the heap has shrunk below it. */
  wasFreed(pointer: number): boolean {
    const header = pointer - HEADER;
    const word = this.long(header);
    const isPlausible = header >= this.startsAt && header % GRAIN === 0 && word >= MIN_BLOCK && word < RAM_END;
    return isPlausible && (word & IN_USE) === 0;
  }

  private long(address: number): number {
    return this.context.chip.bus.peekValue(address, POINTER);
  }
}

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
  summary: 'A write just past the end of a heap block',
  watch(context) {
    const { bus, registry, cpu } = context.chip;
    const heap = Heap.of(context);
    if (!heap) return;
    // The guard of a block is its spare bytes and the next header. It follows from memory, so it is made again after a restore.
    const guarded = new Map<number, Block>();
    const setGuard = (block: Block, isOn: boolean) => {
      const { pointer, requested, end } = block;
      bus.watches.trapWrites(pointer + requested, end + HEADER, isOn);
      for (let at = end + HEADER - GRAIN; at + GRAIN > pointer + requested; at -= GRAIN) {
        if (isOn) guarded.set(at, block);
        else guarded.delete(at);
      }
    };
    const follow = (isOn: boolean) => (pointer: number) => {
      const block = heap.blockAt(pointer);
      if (block) setGuard(block, isOn);
    };
    const guardAll = () => {
      for (const block of new Set(guarded.values())) setGuard(block, false);
      for (const block of heap.blocks()) setGuard(block, true);
    };
    heap.onWrite('_heap_given', follow(true));
    heap.onWrite('_heap_returned', follow(false));
    registry.restored.on(guardAll);
    guardAll();
    bus.slowAccess.on(({ address, size, write }) => {
      const last = address + size - 1;
      const block = write ? guarded.get(last - (last % GRAIN)) : undefined;
      if (!block || last < block.pointer + block.requested || heap.isAllocating) return;
      // A reset leaves guards behind, and a stack has its own rule.
      if (!heap.blockAt(block.pointer) || address === (cpu.stackPointer & ADDRESS_MASK)) return;
      context.report(`This writes to offset ${address - block.pointer} of ${describeBlock(block)}, past its end`);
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
