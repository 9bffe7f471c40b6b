import type { Unsubscribe } from '../../../base/emitter';
import type { Guard } from '../../../base/guard';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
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
  /** The MMU's program banks when it began, for `locate`. */
  readonly banks: number;
  /** False once XSP has risen past its return address. */
  readonly isLive: boolean;
}

/** An address, with the MMU's program banks that go with it. */
export interface CodeAddress {
  readonly address: number;
  readonly banks: number;
}

/** A stack with the calls on it. Firmware without a scheduler is one task. */
export interface TargetTask {
  readonly id: number;
  /** Its first instruction, where that is known. */
  readonly entry: CodeAddress | undefined;
  /** A scheduler has started or resumed it. */
  readonly isScheduled: boolean;
  /** One past the highest byte of the stack that it is on. */
  readonly stackTop: number;
  readonly stackPointer: number;
  /** Outermost first. */
  readonly calls: readonly TargetCall[];
  /** Outermost calls that there was no room for. */
  readonly forgottenCalls: number;
  /** Where it was suspended; undefined for the running task. */
  readonly resumeAt: CodeAddress | undefined;
}

/** A memory part of the board. */
export interface TargetMemory {
  readonly name: string;
  readonly size: number;
}

export interface MemoryOffset {
  readonly memory: string;
  readonly offset: number;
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
  | { kind: 'memory'; address: number; bytes: number[] }
  | { kind: 'memory-part'; memory: string; offset: number; bytes: number[] }
  | { kind: 'register'; name: string; value: number };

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
  /** The one that runs. `taskId` and `callDepth` are quick ways to its id and the number of its calls. */
  readonly task: TargetTask;
  readonly taskId: number;
  readonly callDepth: number;
  /** The suspended tasks that firmware can come back to. */
  readonly waitingTasks: readonly TargetTask[];
  /** The call that `stopOnReturn` named, and how it has ended, if it has: by a return, or because XSP has left it. */
  readonly awaitedCall: { readonly task: number; readonly depth: number };
  readonly awaitedEnd: 'returned' | 'dropped' | undefined;
  readonly memories: readonly TargetMemory[];
  /** The one that holds the image's external addresses. */
  readonly bootMemory: TargetMemory | undefined;
  /** The address ranges in which the MMU shows banks. */
  readonly windows: readonly { readonly start: number; readonly size: number }[];
  /** With the project's corrections. */
  readonly facts: CorrectedChip;
  readonly interruptSources: readonly InterruptSource[];

  register(name: string): { readonly size: number; readonly get: () => number } | undefined;
  sfr(sfr: Sfr): () => number;
  /** Unsigned, little-endian. */
  peek(address: number, size: number, access?: TargetAccess): number;
  isMapped(address: number, access?: TargetAccess): boolean;

  /** Undefined in the chip's own memory, and where nothing answers. `banks` stands in for the MMU's registers. */
  locate(address: number, access: TargetAccess, banks?: number): MemoryOffset | undefined;
  /** Where an address of a window leads in one bank; else why there is no such place. */
  locateInBank(address: number, bank: number): MemoryOffset | string;
  /** As `peek`, whether or not the memory is mapped. The bytes must be within it. */
  peekStored(at: MemoryOffset, size: number): number;
  hasTask(id: number): boolean;
  setStopHandlers(handlers: StopHandlers): void;
  /** A target may pass a breakpoint whose guard is 0 without a word. */
  setBreakpoints(addresses: readonly number[], guards: ReadonlyMap<number, Guard>): void;
  addWatchpoint(watchpoint: Watchpoint): Unsubscribe;
  /** Stops after the instruction that ends the running task's call at this depth; 0 for never. */
  stopOnReturn(depth: number): void;
  /** From a listener: stops once the current instruction is over. */
  requestStop(): void;

  onInterrupt(listener: (source: InterruptSource) => void): Unsubscribe;
  /** Within the instruction that switches. */
  onTaskSwitch(listener: () => void): Unsubscribe;
  onReset(listener: (kind: string) => void): Unsubscribe;
  /** The target has jumped to another point of its history. */
  onRestore(listener: () => void): Unsubscribe;
}
