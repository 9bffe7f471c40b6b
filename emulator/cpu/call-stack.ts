import { Emitter, type Unsubscribe } from '../../base/emitter';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { MEMORY_LAYOUT, type LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';

export interface CallFrame {
  /** Where the return address is stored. */
  readonly returnAddressAt: number;
  /** The calling instruction, or the one that an interrupt came before. */
  readonly from: number;
  readonly target: number;
  readonly returnAddress: number;
  /** For an interrupt or SWI: the vector's offset. */
  readonly vector: number | undefined;
}

/** Byte offsets of the stack's header words and, from `frames` on, of each frame's. */
export const CALL_STACK = { depth: 0, stopDepth: 4, frames: 16 } as const;
/** The top byte of `from` is the vector's offset plus 1, or 0 for a call. */
export const FRAME = { returnAddressAt: 0, from: 4, target: 8, returnAddress: 12, size: 16 } as const;
/** More return addresses than the internal RAM can hold. */
export const MAX_CALL_DEPTH = 80_000;

const DEPTH = (MEMORY_LAYOUT.callStack + CALL_STACK.depth) / 4;
const STOP_DEPTH = (MEMORY_LAYOUT.callStack + CALL_STACK.stopDepth) / 4;
const FRAME_WORDS = FRAME.size / 4;
/** Frame 0 is a sentinel above every address, so that there is always a top frame to compare with. */
const SENTINEL = (MEMORY_LAYOUT.callStack + CALL_STACK.frames) / 4;

/**
 * The calls and interrupts in progress. A frame lasts as long as the stack slot of its return address does, not until
 * a matching return: so dropped return addresses, jumps by PUSH and RET, and a reloaded XSP leave it right.
 */
export class CallStack implements Savable<Int32Array> {
  private readonly words: Int32Array;
  private readonly handlerChanged = new Emitter<number>();
  readonly loaded = new Emitter<{ before: number; after: number; next: number }>();
  private stopsAt = 0;

  constructor(
    linearMemory: LinearMemory,
    private readonly onUnwound: () => void,
  ) {
    this.words = linearMemory.words;
    this.words[SENTINEL] = ADDRESS_MASK + 1;
  }

  get depth(): number {
    return this.words[DEPTH];
  }

  /** The machine stops after the instruction that ends the frame at this depth. 0 for never. Not part of the state. */
  set stopDepth(depth: number) {
    this.stopsAt = depth;
    this.guard();
  }

  /** Outermost first. Frames whose slot XSP has risen past are still listed until the next call or return. */
  get frames(): CallFrame[] {
    return Array.from({ length: this.depth }, (_, index) => {
      const at = SENTINEL + FRAME_WORDS * (index + 1);
      const [returnAddressAt, from, target, returnAddress] = this.words.subarray(at, at + FRAME_WORDS);
      const vector = from >>> 24 === 0 ? undefined : (from >>> 24) - 1;
      return { returnAddressAt, from: from & ADDRESS_MASK, target, returnAddress, vector };
    });
  }

  /** Tells of the vector's offset whenever a handler's frame begins or ends, but for a restore. */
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
    this.leave(returnAddressAt);
    if (words[DEPTH] === MAX_CALL_DEPTH) this.forgetOutermostHalf();
    const at = SENTINEL + FRAME_WORDS * ++words[DEPTH];
    words[at] = returnAddressAt & ADDRESS_MASK;
    words[at + 1] = from | ((vector + 1) << 24);
    words[at + 2] = target;
    words[at + 3] = returnAddress;
    if (vector >= 0 && this.handlerChanged.hasListeners) this.tellOfHandler(vector);
  }

  /** Ends every frame whose slot is at or below this one. */
  leave(returnAddressAt: number): void {
    const { words } = this;
    while (words[SENTINEL + FRAME_WORDS * words[DEPTH]] <= (returnAddressAt & ADDRESS_MASK)) {
      if (words[DEPTH]-- <= words[STOP_DEPTH]) this.guardedFrameEnded();
    }
  }

  /**
   * Call after each instruction that `loadsStackPointer`, with the address of the next. It may replace all frames and
   * end the time slice.
   */
  stackPointerLoaded(before: number, after: number, next: number): void {
    this.loaded.emit({ before, after, next });
  }

  clear(): void {
    this.leave(ADDRESS_MASK);
  }

  save(): Int32Array {
    return this.words.slice(SENTINEL + FRAME_WORDS, SENTINEL + FRAME_WORDS * (this.depth + 1));
  }

  restore(frames: Int32Array): void {
    this.words.set(frames, SENTINEL + FRAME_WORDS);
    this.words[DEPTH] = frames.length / FRAME_WORDS;
    this.guard();
  }

  /** -1 for a call. */
  private vectorAt(depth: number): number {
    return (this.words[SENTINEL + FRAME_WORDS * depth + 1] >>> 24) - 1;
  }

  /** Compiled code leaves the ending of frames up to this depth to `leave`. */
  private guard(): void {
    let depth = this.handlerChanged.hasListeners ? this.depth : 0;
    while (depth > 0 && this.vectorAt(depth) < 0) depth--;
    this.words[STOP_DEPTH] = Math.max(depth, this.stopsAt);
  }

  private guardedFrameEnded(): void {
    const vector = this.vectorAt(this.depth + 1);
    if (this.depth < this.stopsAt) this.onUnwound();
    if (vector >= 0) this.tellOfHandler(vector);
  }

  private tellOfHandler(vector: number): void {
    this.guard();
    this.handlerChanged.emit(vector);
  }

  private forgetOutermostHalf(): void {
    const half = MAX_CALL_DEPTH / 2;
    this.restore(this.save().subarray(FRAME_WORDS * half));
    this.stopDepth = Math.max(this.stopsAt - half, 0);
  }
}
