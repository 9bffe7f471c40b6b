import { getOrAdd } from '../../../base/collections';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { RuleContext } from './rule';

// As in firmware/c/stdlib/heap.c: a block's header is its size with flags, then the size that was asked for.
const GRAIN = 8;
export const HEADER = 8;
const MIN_BLOCK = 16;
export const IN_USE = 1;
const FOLLOWS_FREE = 2;
const POINTER = 4;

export interface Block {
  /** What `malloc` gave. */
  readonly pointer: number;
  readonly requested: number;
  /** Where the next header is. */
  readonly end: number;
}

/** The C library's heap, read from the machine's memory. */
export class Heap {
  private readonly isOfAllocator = new Map<number, boolean>();

  private constructor(
    private readonly context: RuleContext,
    private readonly topAt: number,
    readonly startsAt: number,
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

  /** Where the layout lets the heap end. */
  get limit(): number {
    return this.context.firmware.symbols.named('_heap_end')?.value ?? this.top;
  }

  /** Whether `malloc` has been called yet. */
  get isInUse(): boolean {
    return this.long(this.topAt) === this.top;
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
    const place = view.placeOf(chip.cpu.instructionAddress);
    const { symbols } = firmware;
    const isInFile = () => symbols.routineAt(place)?.definedAt?.file === symbols.named('_heap_top')!.definedAt?.file;
    return getOrAdd(this.isOfAllocator, place, isInFile);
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
    const isPlausible =
      header >= this.startsAt && header % GRAIN === 0 && word >= MIN_BLOCK && header + word <= this.limit + GRAIN;
    return isPlausible && (word & IN_USE) === 0;
  }

  /** Whether an address above the top is in the block that was given back there last. */
  isInFreedTop(address: number): boolean {
    const { top } = this;
    const word = this.long(top);
    return this.wasFreed(top + HEADER) && address < top + word - (word % GRAIN);
  }

  private long(address: number): number {
    return this.context.chip.bus.peekValue(address, POINTER);
  }
}
