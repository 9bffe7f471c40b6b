import type { CallFrame, StoredFrames } from './call-stack';

/** An address, with the MMU's program banks that go with it. */
export interface CodeAddress {
  readonly address: number;
  readonly banks: number;
}

/** A task's stay on a stack that is not its own, such as one for interrupt handlers. */
export interface Borrowing {
  /** Frames up to this depth are on the stacks before it. */
  readonly depth: number;
  /** XSP before the load, and after it. */
  readonly left: number;
  readonly top: number;
  /** The instruction after the load. */
  readonly entry: CodeAddress;
}

/** It is replaced and never changed, so snapshots share it. */
export interface Task {
  readonly id: number;
  /** Its first instruction. Null for what runs from reset, and where a computed jump led to it. */
  readonly entry: CodeAddress | null;
  /** One past the highest byte of its own stack. */
  readonly top: number;
  readonly borrowings: readonly Borrowing[];
  /** It began from a prepared frame, or has been resumed. */
  readonly isScheduled: boolean;
  /** XSP came here with no call under way, so a return from here on starts the task afresh. */
  readonly arrivedAt: number | null;
  /** Outermost frames that there was no room for. */
  readonly forgottenCalls: number;
}

export interface SuspendedTask {
  readonly task: Task;
  readonly stackPointer: number;
  /** The instruction after the load of XSP that suspended it. */
  readonly resumeAt: CodeAddress;
  readonly frames: StoredFrames;
}

/** A task, for those who look at it. */
export interface TaskView {
  readonly id: number;
  readonly entry: CodeAddress | undefined;
  readonly isScheduled: boolean;
  readonly forgottenCalls: number;
  /** Of the stack that it is on now. */
  readonly stackTop: number;
  readonly stackPointer: number;
  /** Outermost first. One is live until XSP rises past its return address. */
  readonly calls: readonly (CallFrame & { readonly isLive: boolean })[];
  /** Undefined for the running task. */
  readonly resumeAt: CodeAddress | undefined;
}

/** The part of one stack that a task has in use. */
export interface Stack {
  /** 0 for the task's own, then one for each borrowing. */
  readonly index: number;
  readonly low: number;
  readonly top: number;
  /** Frames up to this depth are on the stacks before it. */
  readonly depth: number;
}

export const NO_FRAMES: StoredFrames = [];

export function newTask(id: number, top: number): Task {
  return { id, entry: null, top, borrowings: [], isScheduled: false, arrivedAt: null, forgottenCalls: 0 };
}

export function stackOf({ top, borrowings }: Task, stackPointer: number, index: number): Stack {
  const low = index < borrowings.length ? borrowings[index].left : stackPointer;
  if (index === 0) return { index, low, top, depth: 0 };
  return { index, low, top: borrowings[index - 1].top, depth: borrowings[index - 1].depth };
}

export function stacksOf(task: Task, stackPointer: number): Stack[] {
  return Array.from({ length: task.borrowings.length + 1 }, (_, index) => stackOf(task, stackPointer, index));
}
