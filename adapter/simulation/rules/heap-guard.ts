import { Emitter } from '../../../base/emitter';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { BusAccess } from '../../../emulator/bus/watches';
import type { Machine } from '../../../emulator/machine';
import { targetOf } from '../session/emulator-target';
import { Heap, HEADER, IN_USE, type Block } from './c-heap';
import type { RuleContext } from './rule';

/** How far above the heap's top a stray access is still noticed. */
const REACH = 1024;
/** XSP may move after the write of a push. */
const PUSH_BYTES = 4;

/** An access to memory of the heap that belongs to no block. */
export interface StrayAccess {
  readonly access: BusAccess;
  /** The nearest block below it. */
  readonly below: Block | undefined;
  readonly isInFreed: boolean;
}

/**
 * Traps accesses to all of the heap that is not the program's. The traps only save time: memory decides whether an access
 * is stray, so a replay finds the same.
 */
export class HeapGuard {
  private static readonly byMachine = new WeakMap<Machine, HeapGuard>();
  readonly strayed = new Emitter<StrayAccess>();
  /** By the address of their headers. */
  private readonly blocks = new Map<number, Block>();
  /** No trap is set from here on. */
  private end: number;

  /** Undefined for a program that does not use our `malloc`. */
  static of(context: RuleContext): HeapGuard | undefined {
    const heap = Heap.of(context);
    if (heap && !this.byMachine.has(context.machine)) this.byMachine.set(context.machine, new HeapGuard(context, heap));
    return this.byMachine.get(context.machine);
  }

  private constructor(
    private readonly context: RuleContext,
    private readonly heap: Heap,
  ) {
    const { bus, registry, wasReset } = context.chip;
    this.end = heap.startsAt;
    heap.onWrite('_heap_given', (pointer) => this.given(pointer));
    bus.slowAccess.on((access) => this.check(access));
    registry.restored.on(() => this.guardAll());
    // Start-up code may well test or clear all of the RAM.
    wasReset.on(() => this.clear());
    this.guardAll();
  }

  private trap(start: number, end: number, accesses: 'none' | 'writes' | 'all'): void {
    this.context.chip.bus.watches.trap(start, end, accesses);
  }

  private clear(): void {
    this.trap(this.heap.startsAt, this.end, 'none');
    this.end = this.heap.startsAt;
    this.blocks.clear();
  }

  private guardAll(): void {
    this.clear();
    if (!this.heap.isInUse) return;
    this.guardNewGround();
    for (const block of this.heap.blocks()) this.open(block);
  }

  private guardNewGround(): void {
    const end = Math.min(this.heap.top + REACH, this.heap.limit + HEADER);
    this.trap(this.end, end, 'all');
    this.end = Math.max(this.end, end);
  }

  private given(pointer: number): void {
    const block = this.heap.blockAt(pointer);
    if (!block) return;
    this.guardNewGround();
    const resized = this.blocks.get(pointer - HEADER);
    if (resized) this.trap(block.end, resized.end, 'all');
    this.open(block);
  }

  /** A string function may read a few bytes too many, so headers and spare bytes trap only writes. */
  private open(block: Block): void {
    const { pointer, requested, end } = block;
    this.blocks.set(pointer - HEADER, block);
    this.trap(pointer - HEADER, pointer, 'writes');
    this.trap(pointer, pointer + requested, 'none');
    this.trap(pointer + requested, end + HEADER, 'writes');
  }

  private check(access: BusAccess): void {
    const { address, size, write, value, master } = access;
    const { heap } = this;
    if (address < heap.startsAt || address >= this.end || (!write && master !== 'CPU')) return;
    if (master === 'CPU' && heap.isAllocating) {
      const freed = write && (value & IN_USE) === 0 ? this.blocks.get(address) : undefined;
      if (!freed) return;
      this.blocks.delete(address);
      return this.trap(freed.pointer, freed.end, 'all');
    }
    // Other rules send accesses down the slow path too.
    if (!this.context.chip.bus.watches.isTrapped(address, size, write)) return;
    if (this.isOnStack(address)) return this.trap(address, address + size, 'none');
    const stray = this.strayOf(access);
    if (stray) this.strayed.emit(stray);
  }

  /** A stack that meets the heap has its own rule. */
  private isOnStack(address: number): boolean {
    const { machine, chip } = this.context;
    if (address === (chip.cpu.stackPointer & ADDRESS_MASK)) return true;
    const { task, waitingTasks } = targetOf(machine);
    return [task, ...waitingTasks].some(
      ({ stackPointer, stackTop }) => address >= stackPointer - PUSH_BYTES && address < stackTop,
    );
  }

  private strayOf(access: BusAccess): StrayAccess | undefined {
    const { address, size, write } = access;
    const { heap } = this;
    const { top } = heap;
    if (!heap.isInUse || address >= top + REACH) return undefined;
    let below: Block | undefined;
    let nextHeader = top;
    for (const block of heap.blocks()) {
      if (block.pointer <= address) below = block;
      else {
        nextHeader = block.pointer - HEADER;
        break;
      }
    }
    if (below && address + size <= below.pointer + below.requested) return undefined;
    const isPastGuard = address >= (below?.end ?? heap.startsAt) + HEADER;
    const isInFreed = isPastGuard && (address < top ? address < nextHeader : heap.isInFreedTop(address));
    return write || isInFreed ? { access, below, isInFreed } : undefined;
  }
}
