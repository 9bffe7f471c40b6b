import type { Unsubscribe } from '../../base/emitter';
import { ADDRESS_SPACE } from '../../chip/memory-map';
import { MEMORY_LAYOUT, TRAP, type LinearMemory } from '../state/linear-memory';

export type BusMaster = 'CPU' | `micro DMA ${number}` | `HDMA ${number}`;

export interface BusAccess {
  readonly address: number;
  readonly size: number;
  readonly write: boolean;
  /** Unsigned. */
  readonly value: number;
  readonly master: BusMaster;
}

export interface Watch {
  readonly start: number;
  /** One past the last byte. */
  readonly end: number;
  readonly reads: boolean;
  readonly writes: boolean;
  /** Called after a read and before a write, in the middle of the instruction. It must not change the machine. */
  hit(access: BusAccess): void;
}

/** Watched ranges of logical addresses. Bytes outside them keep the fast path. */
export class Watches {
  private all: readonly Watch[] = [];

  constructor(private readonly linearMemory: LinearMemory) {}

  add(watch: Watch): Unsubscribe {
    this.all = [...this.all, watch];
    this.mark(watch, watch.start, watch.end);
    return () => {
      this.all = this.all.filter((other) => other !== watch);
      const { bytes } = this.linearMemory;
      const end = Math.min(watch.end, ADDRESS_SPACE);
      for (let at = watch.start; at < end; at++) bytes[MEMORY_LAYOUT.traps + at] &= ~(TRAP.readWatch | TRAP.writeWatch);
      for (const other of this.all) this.mark(other, watch.start, watch.end);
    };
  }

  /** Sends accesses to some addresses down the slow path, or no longer. Thousands of these cost nothing elsewhere. */
  trap(start: number, end: number, accesses: 'none' | 'writes' | 'all'): void {
    const { bytes } = this.linearMemory;
    const both = TRAP.readWatch | TRAP.writeWatch;
    const traps = { none: 0, writes: TRAP.writeWatch, all: both }[accesses];
    for (let at = MEMORY_LAYOUT.traps + start; at < MEMORY_LAYOUT.traps + Math.min(end, ADDRESS_SPACE); at++) {
      bytes[at] = (bytes[at] & ~both) | traps;
    }
    if (traps !== both) for (const watch of this.all) this.mark(watch, start, end);
  }

  isTrapped(start: number, length: number, write: boolean): boolean {
    const trap = write ? TRAP.writeWatch : TRAP.readWatch;
    for (let at = start; at < start + length; at++)
      if (this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] & trap) return true;
    return false;
  }

  covers(start: number, length: number, write: boolean): boolean {
    for (const watch of this.all) if (applies(watch, start, length, write)) return true;
    return false;
  }

  notify(access: BusAccess): void {
    for (const watch of this.all) if (applies(watch, access.address, access.size, access.write)) watch.hit(access);
  }

  private mark(watch: Watch, from: number, to: number): void {
    const traps = (watch.reads ? TRAP.readWatch : 0) | (watch.writes ? TRAP.writeWatch : 0);
    const end = Math.min(watch.end, to, ADDRESS_SPACE);
    for (let at = Math.max(watch.start, from); at < end; at++)
      this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] |= traps;
  }
}

function applies(watch: Watch, start: number, length: number, write: boolean): boolean {
  return (write ? watch.writes : watch.reads) && start < watch.end && start + length > watch.start;
}
