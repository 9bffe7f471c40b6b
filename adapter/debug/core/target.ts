import type { Unsubscribe } from '../../../base/emitter';
import type { Sfr } from '../../../chip/sfr/table';
import type { InterruptSource } from '../../../chip/vectors';

/** The MMU can map one address differently for each. */
export type TargetAccess = 'read' | 'fetch' | 'vector';

export interface TargetCall {
  /** Where the return address is stored. */
  readonly returnAddressAt: number;
  /** The calling instruction, or the one that an interrupt came before. */
  readonly from: number;
  readonly target: number;
  readonly returnAddress: number;
  /** For an interrupt or SWI: the vector's offset. */
  readonly vector: number | undefined;
}

/** The CPU is about to execute something that the program cannot have meant. */
export interface TargetFault {
  readonly problem: 'illegal' | 'unmapped' | 'erased' | 'sfr';
  readonly address: number;
}

export interface WatchedAccess {
  readonly address: number;
  readonly size: number;
  readonly write: boolean;
  readonly value: number;
  /** "CPU", or a DMA channel. */
  readonly master: string;
}

export interface Watchpoint {
  readonly start: number;
  /** One past the last byte. */
  readonly end: number;
  readonly reads: boolean;
  readonly writes: boolean;
  /** Called after a read and before a write, in the middle of the instruction. */
  hit(access: WatchedAccess): void;
}

/** Asked before the instruction runs. Returning true stops the target there. */
export interface StopHandlers {
  breakpoint(address: number): boolean;
  fault(fault: TargetFault): boolean;
}

/** A change that the user makes. The session applies it, so that history can record it. */
export type Edit =
  { kind: 'memory'; address: number; bytes: number[] } | { kind: 'register'; name: string; value: number };

/** All that the debugger knows of the machine. Reading has no side effect. */
export interface DebugTarget {
  readonly pc: number;
  readonly stackPointer: number;
  /** Within an instruction, such as in a watchpoint's `hit`: its own address. */
  readonly instructionAddress: number;
  /** fSYS cycles since power-on. It names a point in the run. */
  readonly states: number;
  readonly instructions: number;
  readonly microseconds: number;
  readonly isHalted: boolean;
  /** PC is on a block instruction that has done some of its elements. */
  readonly isRepeating: boolean;
  /** False while the CPU is halted or waits for the bus, and when an interrupt or DMA comes first. */
  readonly isAboutToExecute: boolean;
  /** Outermost first. It may still list calls whose return address has been dropped from the stack. */
  readonly calls: readonly TargetCall[];
  readonly callDepth: number;
  readonly interruptSources: readonly InterruptSource[];

  register(name: string): { readonly size: number; readonly get: () => number } | undefined;
  sfr(sfr: Sfr): () => number;
  /** Unsigned, little-endian. */
  peek(address: number, size: number, access?: TargetAccess): number;
  isMapped(address: number, access?: TargetAccess): boolean;

  setStopHandlers(handlers: StopHandlers): void;
  setBreakpoints(addresses: readonly number[]): void;
  addWatchpoint(watchpoint: Watchpoint): Unsubscribe;
  /** Stops after the instruction that ends the call at this depth; 0 for never. */
  stopOnReturn(depth: number): void;
  /** From a listener: stops once the current instruction is over. */
  requestStop(): void;

  onInterrupt(listener: (source: InterruptSource) => void): Unsubscribe;
  onReset(listener: (kind: string) => void): Unsubscribe;
  /** The target has jumped to another point of its history. */
  onRestore(listener: () => void): Unsubscribe;
}
