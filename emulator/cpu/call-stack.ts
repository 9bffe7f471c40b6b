import { Emitter, type Unsubscribe } from '../../base/emitter';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { MEMORY_LAYOUT, type LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';
import type { Cpu } from './cpu';
import { Tasks } from './tasks';

export interface CallFrame {
  /** Where the return address is stored. */
  readonly returnAddressAt: number;
  /** The calling instruction, or the one that an interrupt came before. */
  readonly from: number;
  readonly target: number;
  readonly returnAddress: number;
  /** For an interrupt or SWI: the vector's offset. */
  readonly vector: number | undefined;
  /** The MMU's program banks when the frame began, as `Mmu.banksFor` gives them. */
  readonly banks: number;
}

/** Frames that are out of the linear memory: the words of each, then its banks. A typed array is slow to make. */
export type StoredFrames = readonly number[];

/** By a return instruction, or because XSP has left it behind. */
export type FrameEnd = 'returned' | 'dropped';

/** Byte offsets of the stack's header words and, from `frames` on, of each frame's. */
export const CALL_STACK = { depth: 0, stopDepth: 4, floor: 8, frames: 16 } as const;
/** The top byte of `from` is the vector's offset plus 1, or 0 for a call. */
export const FRAME = { returnAddressAt: 0, from: 4, target: 8, returnAddress: 12, size: 16 } as const;
/** More return addresses than the internal RAM can hold. */
export const MAX_CALL_DEPTH = 80_000;

const DEPTH = (MEMORY_LAYOUT.callStack + CALL_STACK.depth) / 4;
const STOP_DEPTH = (MEMORY_LAYOUT.callStack + CALL_STACK.stopDepth) / 4;
const FLOOR = (MEMORY_LAYOUT.callStack + CALL_STACK.floor) / 4;
const FRAME_WORDS = FRAME.size / 4;
const STORED_WORDS = FRAME_WORDS + 1;
/** Frame 0 is a sentinel above every address, so that there is always a top frame to compare with. */
const SENTINEL = (MEMORY_LAYOUT.callStack + CALL_STACK.frames) / 4;
/** In `returnAddressAt`: the frame is on a stack that XSP has left, so no call or return can end it. */
const ON_OTHER_STACK = ADDRESS_MASK + 1;
/** In `target`: the banks have changed since the frame began, and `earlierBanks` has its own. */
const HAS_BANKS = 1 << 31;

const startOf = (depth: number) => SENTINEL + FRAME_WORDS * depth;

function frameAt(words: ArrayLike<number>, at: number, banks: number): CallFrame {
  const from = words[at + 1];
  return {
    returnAddressAt: words[at] & ADDRESS_MASK,
    from: from & ADDRESS_MASK,
    target: words[at + 2] & ADDRESS_MASK,
    returnAddress: words[at + 3],
    vector: from >>> 24 === 0 ? undefined : (from >>> 24) - 1,
    banks,
  };
}

export function depthOf(frames: StoredFrames): number {
  return frames.length / STORED_WORDS;
}

/** The outermost is at depth 1. */
export function storedFrame(frames: StoredFrames, depth: number): CallFrame {
  return frameAt(frames, STORED_WORDS * (depth - 1), frames[STORED_WORDS * depth - 1]);
}

/** Outermost first. */
export function unpackFrames(frames: StoredFrames): CallFrame[] {
  return Array.from({ length: depthOf(frames) }, (_, index) => storedFrame(frames, index + 1));
}

/** Those above one depth, up to and including another. */
export function sliceFrames(frames: StoredFrames, from: number, to = depthOf(frames)): StoredFrames {
  return frames.slice(STORED_WORDS * from, STORED_WORDS * to);
}

/**
 * The calls and interrupts in progress in the running task. A frame lasts as long as the stack slot of its return
 * address does, not until a matching return: so dropped return addresses and jumps by PUSH and RET leave it right.
 */
export class CallStack implements Savable<Int32Array> {
  readonly tasks: Tasks;
  /** An instruction has left XSP below `floor`. */
  readonly belowFloor = new Emitter();
  /** How the frame that the machine was to stop for has ended; undefined until it has. */
  stopEnd: FrameEnd | undefined;
  private readonly words: Int32Array;
  private readonly handlerChanged = new Emitter<number>();
  private stop = { task: 0, depth: 0 };
  private presentBanks = 0;
  /** By depth. Calls do not write it, which keeps them cheap: a change of bank does. */
  private earlierBanks: number[] = [0];

  constructor(
    linearMemory: LinearMemory,
    private readonly cpu: Cpu,
  ) {
    this.words = linearMemory.words;
    this.words[SENTINEL] = ON_OTHER_STACK;
    this.tasks = new Tasks(this, cpu, linearMemory);
  }

  get depth(): number {
    return this.words[DEPTH];
  }

  /** Outermost first. Frames whose slot XSP has risen past are still listed until the next call or return. */
  get frames(): CallFrame[] {
    return Array.from({ length: this.depth }, (_, index) => this.frame(index + 1));
  }

  /** The outermost is at depth 1. */
  frame(depth: number): CallFrame {
    return frameAt(this.words, startOf(depth), this.banksAt(depth));
  }

  /** The lowest XSP that passes unreported. 0 for any. Not part of the state. */
  get floor(): number {
    return this.words[FLOOR];
  }

  set floor(address: number) {
    this.words[FLOOR] = address;
  }

  floorPassed(): void {
    this.belowFloor.emit();
  }

  get banks(): number {
    return this.presentBanks;
  }

  /** The MMU says which program banks it shows from now on. */
  setBanks(banks: number): void {
    const { words } = this;
    if (banks === this.presentBanks) return;
    for (let depth = this.depth; depth > 0 && words[startOf(depth) + 2] >= 0; depth--) {
      words[startOf(depth) + 2] |= HAS_BANKS;
      this.earlierBanks[depth] = this.presentBanks;
    }
    this.presentBanks = banks;
  }

  /** The frame that the machine stops for. Not part of the state. */
  get awaited(): { readonly task: number; readonly depth: number } {
    return this.stop;
  }

  /** The machine stops after the instruction that ends a task's frame at this depth. 0 for never. */
  stopOnEnd(depth: number, task = this.tasks.currentId): void {
    this.stop = { task, depth };
    this.stopEnd = undefined;
    this.guard();
  }

  endAwaited(how: FrameEnd): void {
    this.stopEnd = how;
    this.cpu.unwound.emit();
  }

  /** Tells of the vector's offset whenever a handler's frame begins, ends, or changes tasks, but for a restore. */
  watchHandlers(listener: (vector: number) => void): Unsubscribe {
    const stop = this.handlerChanged.on(listener);
    this.guard();
    return stop;
  }

  isInHandler(vector: number): boolean {
    for (let depth = this.depth; depth > 0; depth--) if (this.vectorAt(depth) === vector) return true;
    return false;
  }

  enter(returnAddressAt: number, from: number, target: number, returnAddress: number, vector = -1): void {
    const { words } = this;
    this.endUpTo(returnAddressAt & ADDRESS_MASK, 'dropped');
    if (words[DEPTH] === MAX_CALL_DEPTH) this.tasks.forgetOutermost(MAX_CALL_DEPTH / 2);
    const at = startOf(++words[DEPTH]);
    words[at] = returnAddressAt & ADDRESS_MASK;
    words[at + 1] = from | ((vector + 1) << 24);
    words[at + 2] = target;
    words[at + 3] = returnAddress;
    if (vector >= 0 && this.handlerChanged.hasListeners) this.tellOfHandler(vector);
  }

  /** A return is about to take its address from this slot. */
  leave(returnAddressAt: number): void {
    const slot = returnAddressAt & ADDRESS_MASK;
    if (this.words[startOf(this.depth)] !== slot) this.tasks.returningWithoutCall(slot);
    this.endUpTo(slot, 'returned');
  }

  /** Ends every frame whose slot is at or below this one. */
  endUpTo(slot: number, how: FrameEnd): void {
    const { words } = this;
    while (words[startOf(words[DEPTH])] <= slot) {
      if (words[DEPTH]-- <= words[STOP_DEPTH]) this.guardedFrameEnded(how);
    }
  }

  /**
   * Call after each instruction that `loadsStackPointer`, with the address of the next. It may replace all frames and
   * end the time slice.
   */
  stackPointerLoaded(before: number, after: number, next: number): void {
    this.tasks.stackPointerLoaded(before & ADDRESS_MASK, after & ADDRESS_MASK, next);
  }

  /** Says that the frames above this depth are on the stack that XSP is on, and that the others are not. */
  setStackStart(depth: number): void {
    const { words } = this;
    for (let each = 1; each <= this.depth; each++) {
      words[startOf(each)] = (words[startOf(each)] & ADDRESS_MASK) | (each > depth ? 0 : ON_OTHER_STACK);
    }
  }

  /** A copy of the frames, for a task that is being suspended. */
  store(): StoredFrames {
    const { words } = this;
    const frames = [];
    for (let depth = 1, at = startOf(1); depth <= words[DEPTH]; depth++, at += FRAME_WORDS) {
      frames.push(words[at], words[at + 1], words[at + 2] & ADDRESS_MASK, words[at + 3], this.banksAt(depth));
    }
    return frames;
  }

  /** Puts in the frames of the task that now runs. */
  replace(frames: StoredFrames): void {
    const { words } = this;
    const before = this.handlerChanged.hasListeners ? this.frames : undefined;
    words[DEPTH] = depthOf(frames);
    for (let depth = 1, from = 0; from < frames.length; depth++, from += STORED_WORDS) {
      for (let word = 0; word < FRAME_WORDS; word++) words[startOf(depth) + word] = frames[from + word];
      words[startOf(depth) + 2] |= HAS_BANKS;
      this.earlierBanks[depth] = frames[from + FRAME_WORDS];
    }
    this.guard();
    if (!before) return;
    for (const { vector } of [...before, ...this.frames]) if (vector !== undefined) this.handlerChanged.emit(vector);
  }

  clear(): void {
    this.tasks.clear();
  }

  save(): Int32Array {
    return this.words.slice(startOf(1), startOf(this.depth + 1));
  }

  restore(frames: Int32Array): void {
    this.words.set(frames, startOf(1));
    this.words[DEPTH] = frames.length / FRAME_WORDS;
    this.guard();
  }

  saveBanks(): Int32Array {
    const banks = new Int32Array(this.depth);
    for (let index = 0; index < banks.length; index++) banks[index] = this.banksAt(index + 1);
    return banks;
  }

  restoreBanks(banks: Int32Array, present = this.presentBanks): void {
    this.earlierBanks = [0, ...banks];
    this.presentBanks = present;
  }

  /** Compiled code leaves the ending of frames up to this depth to `leave`. */
  guard(): void {
    let depth = this.handlerChanged.hasListeners ? this.depth : 0;
    while (depth > 0 && this.vectorAt(depth) < 0) depth--;
    this.words[STOP_DEPTH] = Math.max(depth, this.awaitedDepth);
  }

  private get awaitedDepth(): number {
    return this.stop.task === this.tasks.currentId ? this.stop.depth : 0;
  }

  private banksAt(depth: number): number {
    return this.words[startOf(depth) + 2] < 0 ? this.earlierBanks[depth] : this.presentBanks;
  }

  /** -1 for a call. */
  private vectorAt(depth: number): number {
    return (this.words[startOf(depth) + 1] >>> 24) - 1;
  }

  private guardedFrameEnded(how: FrameEnd): void {
    const vector = this.vectorAt(this.depth + 1);
    if (this.depth < this.awaitedDepth) this.endAwaited(how);
    if (vector >= 0) this.tellOfHandler(vector);
  }

  private tellOfHandler(vector: number): void {
    this.guard();
    this.handlerChanged.emit(vector);
  }
}
