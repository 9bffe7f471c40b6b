import { Emitter } from '../../base/emitter';
import { ADDRESS_MASK, RAM_END } from '../../chip/memory-map';
import type { LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';
import {
  depthOf,
  sliceFrames,
  storedFrame,
  unpackFrames,
  type CallFrame,
  type CallStack,
  type FrameEnd,
  type StoredFrames,
} from './call-stack';
import type { Cpu } from './cpu';
import { isAtReti, isPointedTo, sequelAt } from './stack-switch';
import {
  newTask,
  NO_FRAMES,
  stackOf,
  stacksOf,
  type Borrowing,
  type CodeAddress,
  type Stack,
  type SuspendedTask,
  type Task,
  type TaskView,
} from './task';

/** Firmware may save XSP a call or two deeper than where it switches. */
const SLACK = 16;
const RETURN_ADDRESS_BYTES = 4;
const SR_BYTES = 2;
/** A routine may move its return address past some inline data. */
const MAX_RETURN_ADJUSTMENT = 16;
const MAX_SUSPENDED = 256;
const MAX_BORROWINGS = 16;
/** The debugger may lower XSP this far and stay on the same stack. */
const MAX_EDIT_DISTANCE = 4096;

interface FoundStack {
  /** Undefined for the running task. */
  readonly owner: SuspendedTask | undefined;
  readonly stack: Stack;
}

interface SavedTasks {
  readonly current: Task;
  readonly suspended: readonly SuspendedTask[];
  readonly lastId: number;
  readonly banks: number;
  readonly frameBanks: Int32Array;
}

/**
 * Finds the tasks of any scheduler from what it does with XSP. A load of XSP leads:
 * - within the running task's stack: a frame pointer, `longjmp` or a restart;
 * - into a suspended task's stack: a task switch;
 * - anywhere else: the task borrows that stack, as a handler may. A task begins there only when the CPU returns to an
 *   address that no call put there, or jumps away.
 * A call or a return that simply adds or ends a frame changes nothing here, so every tier gives the same tasks.
 */
export class Tasks implements Savable<SavedTasks> {
  /** XSP is on another stack. With `true`, the frames have been replaced too. It fires within the instruction. */
  readonly stackChanged = new Emitter<boolean>();
  private current = newTask(1, 0);
  private suspended: SuspendedTask[] = [];
  private lastId = 1;

  constructor(
    private readonly calls: CallStack,
    private readonly cpu: Cpu,
    private readonly linearMemory: LinearMemory,
  ) {}

  get currentId(): number {
    return this.current.id;
  }

  /** Where the stack that XSP is on begins. */
  get stackTop(): number {
    return this.current.borrowings.at(-1)?.top ?? this.ownTop(this.stackPointer);
  }

  get running(): TaskView {
    const { stackPointer, calls } = this;
    const task = { ...this.current, top: this.ownTop(stackPointer) };
    return this.viewOf(task, stackPointer, calls.frames, undefined);
  }

  /** The suspended tasks that firmware can come back to. */
  get waiting(): TaskView[] {
    return this.suspended
      .filter((suspended) => this.canResume(suspended))
      .map(({ task, stackPointer, frames, resumeAt }) =>
        this.viewOf(task, stackPointer, unpackFrames(frames), resumeAt),
      );
  }

  /** Every suspended task, leftovers too: unlike `waiting`, it takes no search. */
  get allSuspended(): readonly SuspendedTask[] {
    return this.suspended;
  }

  exists(id: number): boolean {
    return id === this.current.id || this.suspended.some(({ task }) => task.id === id);
  }

  stackPointerLoaded(before: number, after: number, next: number): void {
    if (after === before) return;
    this.leaveBorrowedStacks(before);
    if (this.current.arrivedAt !== null) this.update({ arrivedAt: null });
    const top = this.ownTop(before);
    if (top !== this.current.top) this.update({ top });
    const found = this.findStack(before, after);
    const here = { address: next, banks: this.calls.banks };
    if (found?.owner) {
      if (this.resume(found.owner, found.stack, before, after, here)) return;
    } else if (found && !this.startsTaskWithin(found.stack, after, next)) {
      return this.returnTo(found.stack, before, after, here);
    }
    this.goToNewStack(before, after, here);
  }

  /** XSP has been set from outside the program. */
  stackPointerSet(before: number, after: number): void {
    const top = this.current.borrowings.at(-1)?.top ?? this.ownTop(before);
    if (after >= before - MAX_EDIT_DISTANCE && after <= top) return;
    this.current = newTask(this.current.id, after);
    this.replaceFrames(NO_FRAMES);
  }

  /** A return is about to take its address from a slot that is not that of the innermost frame. */
  returningWithoutCall(slot: number): void {
    this.leaveBorrowedStacks(slot);
    const { borrowings, arrivedAt, top, isScheduled } = this.current;
    const borrowing = borrowings.at(-1);
    if (this.calls.depth > (borrowing?.depth ?? 0)) return;
    const entry = { address: this.cpu.bus.peekValue(slot, 3), banks: this.calls.banks };
    const end = slot + RETURN_ADDRESS_BYTES;
    if (borrowing) {
      const wasPrepared = slot >= borrowing.top || isAtReti(this.cpu);
      this.update({ borrowings: borrowings.slice(0, -1) });
      this.begin({ ...newTask(0, end), entry, isScheduled: wasPrepared }, borrowing.left, borrowing.entry, 'returned');
      return;
    }
    // Start-up code may load XSP with a prepared frame and jump to the scheduler's exit, which pops it.
    const isPrepared = !isScheduled && (isAtReti(this.cpu) || (slot > top && this.current.entry !== null));
    if (isPrepared || (arrivedAt !== null && slot >= arrivedAt && end <= top)) {
      this.update({ entry, top: Math.max(top, end), isScheduled: true, arrivedAt: null });
      this.stackChanged.emit(true);
    }
  }

  forgetOutermost(count: number): void {
    const { calls, current } = this;
    const borrowings = current.borrowings.map((each) => ({ ...each, depth: Math.max(each.depth - count, 0) }));
    this.update({ borrowings, top: this.ownTop(this.stackPointer), forgottenCalls: current.forgottenCalls + count });
    const { task, depth } = calls.awaited;
    if (task === current.id && depth > 0) calls.stopOnEnd(Math.max(depth - count, 0));
    calls.replace(sliceFrames(calls.store(), count));
  }

  clear(): void {
    if (this.calls.awaited.depth > 0) this.calls.endAwaited('dropped');
    this.current = newTask(1, 0);
    this.suspended = [];
    this.lastId = 1;
    this.replaceFrames(NO_FRAMES);
  }

  save(): SavedTasks {
    const { current, suspended, lastId, calls } = this;
    return { current, suspended: [...suspended], lastId, banks: calls.banks, frameBanks: calls.saveBanks() };
  }

  restore({ current, suspended, lastId, banks, frameBanks }: SavedTasks): void {
    Object.assign(this, { current, suspended: [...suspended], lastId });
    this.calls.restoreBanks(frameBanks, banks);
    this.calls.guard();
  }

  private get stackPointer(): number {
    return this.cpu.stackPointer & ADDRESS_MASK;
  }

  private update(changes: Partial<Task>): void {
    this.current = { ...this.current, ...changes };
  }

  /** Pops and arithmetic can take XSP above where it was loaded. */
  private ownTop(stackPointer: number): number {
    const { top, borrowings } = this.current;
    if (borrowings.length > 0) return top;
    const outermost = this.calls.depth > 0 ? this.calls.frame(1).returnAddressAt + RETURN_ADDRESS_BYTES : 0;
    return Math.max(top, stackPointer, outermost);
  }

  private viewOf(task: Task, stackPointer: number, frames: CallFrame[], resumeAt: CodeAddress | undefined): TaskView {
    const stacks = stacksOf(task, stackPointer);
    let index = 0;
    const calls = frames.map((frame, depth) => {
      while (stacks.at(index + 1) && stacks[index + 1].depth <= depth) index++;
      // Some schedulers move an interrupt's frame off the stack while its task waits.
      const isKept = resumeAt !== undefined && frame.vector !== undefined;
      return { ...frame, isLive: isKept || frame.returnAddressAt >= stacks[index].low };
    });
    const { id, entry, isScheduled, forgottenCalls } = task;
    const stackTop = stacks[stacks.length - 1].top;
    return { id, entry: entry ?? undefined, isScheduled, forgottenCalls, stackTop, stackPointer, calls, resumeAt };
  }

  /** A stack with no call on it was only prepared. */
  private canResume({ task, stackPointer, frames }: SuspendedTask): boolean {
    const { low, top } = stackOf(task, stackPointer, task.borrowings.length);
    return task.isScheduled || (frames.length > 0 && isPointedTo(this.linearMemory, low - SLACK, top));
  }

  /** The smallest stack that holds an address, or else one that ends just above it. */
  private findStack(stackPointer: number, address: number): FoundStack | undefined {
    const { suspended, current } = this;
    let found: FoundStack | undefined;
    let best = Infinity;
    for (let each = -1; each < suspended.length; each++) {
      const owner = each < 0 ? undefined : suspended[each];
      const task = owner?.task ?? current;
      for (let index = 0; index <= task.borrowings.length; index++) {
        const stack = stackOf(task, owner?.stackPointer ?? stackPointer, index);
        if (address < stack.low - SLACK || address > stack.top) continue;
        // Tasks share a stack that handlers borrow, and a handler may take over the one that start-up left.
        if (owner && address === stack.top && (index > 0 || !task.isScheduled)) continue;
        const rank = address < stack.low ? ADDRESS_MASK + stack.low - address : stack.top - stack.low;
        if (rank >= best) continue;
        found = { owner, stack };
        best = rank;
      }
    }
    return found;
  }

  /** A task's stack may be an array in another's frame. Its first RETI tells that from `longjmp`. */
  private startsTaskWithin({ low }: Stack, after: number, next: number): boolean {
    const { calls } = this;
    if (after <= low || calls.depth === 0 || calls.frame(calls.depth).returnAddressAt >= after) return false;
    const sequel = sequelAt(this.cpu, next);
    if (sequel.kind !== 'reti' || this.current.borrowings.length > 0) return false;
    return !calls.frames.some(({ returnAddressAt }) => returnAddressAt === after + sequel.popped + SR_BYTES);
  }

  /** XSP can get back from a borrowed stack with no load: by UNLK, or by arithmetic. */
  private leaveBorrowedStacks(stackPointer: number): void {
    const { borrowings } = this.current;
    if (stackPointer <= (borrowings.at(-1)?.top ?? Infinity)) return;
    const stacks = stacksOf(this.current, stackPointer).slice(0, -1);
    const stack = stacks.findLast(({ low, top }) => stackPointer >= low && stackPointer <= top);
    if (!stack) return;
    this.update({ borrowings: borrowings.slice(0, stack.index) });
    this.calls.setStackStart(stack.depth);
    this.stackChanged.emit(false);
  }

  /** To one of the running task's own stacks. */
  private returnTo(stack: Stack, before: number, after: number, here: CodeAddress): void {
    const { calls } = this;
    const isBack = stack.index < this.current.borrowings.length;
    const isSplit = isBack && this.giveBack(stack, before, here);
    if (after > stack.low) calls.endUpTo(after - 1, 'dropped');
    if (!isBack) return;
    if (calls.depth === 0) this.update({ arrivedAt: after });
    this.stackChanged.emit(isSplit);
  }

  /** Ends the borrowings above a stack. Calls that are left on them may yet prove to be a task; says whether any were. */
  private giveBack(stack: Stack, stackPointer: number, here: CodeAddress): boolean {
    const { calls, current } = this;
    const [{ depth, top, entry }, ...later] = current.borrowings.slice(stack.index);
    this.update({ borrowings: current.borrowings.slice(0, stack.index) });
    if (calls.depth === depth) {
      calls.setStackStart(stack.depth);
      return false;
    }
    const frames = calls.store();
    const first = calls.frame(depth + 1);
    const id = this.idFor(top);
    // With no calls of its own, the outer part is a stack that was only prepared, and the inner one was the task.
    if (depth === 0) this.update({ id });
    const task = {
      ...newTask(depth === 0 ? current.id : id, top),
      entry: first.vector === undefined && first.from === entry.address ? { ...entry, address: first.target } : entry,
      borrowings: later.map((each) => ({ ...each, depth: each.depth - depth })),
    };
    const left = this.suspend({ task, stackPointer, resumeAt: here, frames: sliceFrames(frames, depth) });
    calls.replace(sliceFrames(frames, 0, depth));
    calls.setStackStart(stack.depth);
    const { awaited } = calls;
    if (awaited.task === current.id && awaited.depth > depth) {
      if (this.canResume(left)) calls.stopOnEnd(awaited.depth - depth, task.id);
      else calls.endAwaited('dropped');
    }
    return true;
  }

  /** False if what was suspended there is gone, and the stack serves something else. */
  private resume(resumed: SuspendedTask, stack: Stack, before: number, after: number, here: CodeAddress): boolean {
    const { calls } = this;
    const { task, frames, stackPointer, resumeAt } = resumed;
    this.suspended.splice(this.suspended.indexOf(resumed), 1);
    const end = task.borrowings.at(stack.index)?.depth;
    let depth = end ?? depthOf(frames);
    let isIntact = depth === stack.depth;
    for (; depth > stack.depth && !isIntact; depth--)
      isIntact = this.isIntact(storedFrame(frames, depth), after, stack);
    if (!isIntact && !task.isScheduled && stack.index === 0) return false;
    const left = this.suspendCurrent(before, here);
    if (calls.awaited.depth > 0 && calls.awaited.task === left.task.id && !this.canResume(left))
      calls.endAwaited('dropped');
    this.current = task.isScheduled ? task : { ...task, isScheduled: true };
    calls.replace(frames);
    if (end !== undefined) this.giveBack(stack, stackPointer, resumeAt);
    if (!isIntact || after > stack.low) calls.endUpTo(isIntact ? after - 1 : ADDRESS_MASK, 'dropped');
    if (calls.depth === 0) this.update({ arrivedAt: after });
    this.stackChanged.emit(true);
    return true;
  }

  private isIntact({ returnAddressAt, returnAddress }: CallFrame, stackPointer: number, { low }: Stack): boolean {
    if (returnAddressAt < stackPointer) return stackPointer === low;
    return Math.abs(this.cpu.bus.peekValue(returnAddressAt, 3) - returnAddress) <= MAX_RETURN_ADJUSTMENT;
  }

  private goToNewStack(before: number, after: number, here: CodeAddress): void {
    const { calls } = this;
    let left = before;
    const last = this.current.borrowings.at(-1);
    if (last?.depth === calls.depth) {
      // Nothing was called there, so it was only written to, as when a task's first frame is built.
      left = last.left;
      this.update({ borrowings: this.current.borrowings.slice(0, -1) });
    }
    const { borrowings, top, isScheduled } = this.current;
    const sequel = sequelAt(this.cpu, here.address);
    if (sequel.kind === 'jump' || borrowings.length === MAX_BORROWINGS) {
      const address = sequel.kind === 'jump' ? sequel.target : undefined;
      const entry = address === undefined ? null : { ...here, address };
      return this.begin({ ...newTask(0, after), entry }, left, here, 'dropped');
    }
    if (calls.depth === 0 && borrowings.length === 0 && left >= top && !isScheduled) {
      this.update({ top: after });
    } else {
      const borrowing: Borrowing = { depth: calls.depth, left, top: after, entry: here };
      this.update({ borrowings: [...borrowings, borrowing] });
      calls.setStackStart(calls.depth);
    }
    this.stackChanged.emit(false);
  }

  /** If firmware cannot come back to what ran before, this is its sequel and takes over its id. */
  private begin(task: Task, stackPointer: number, here: CodeAddress, how: FrameEnd): void {
    const { calls, current } = this;
    calls.setStackStart(current.borrowings.at(-1)?.depth ?? 0);
    const left = this.suspendCurrent(stackPointer, here);
    const takesOver = !this.canResume(left) && !(calls.depth > 0 && task.top > RAM_END);
    if (takesOver) {
      this.suspended.pop();
      if (calls.depth > 0) this.suspend({ ...left, task: { ...current, id: this.idFor(current.top) } });
      if (calls.awaited.task === current.id && calls.awaited.depth > 0) calls.endAwaited(how);
    }
    this.current = { ...task, id: takesOver ? current.id : this.idFor(task.top) };
    this.replaceFrames(NO_FRAMES);
  }

  private suspendCurrent(stackPointer: number, resumeAt: CodeAddress): SuspendedTask {
    const { calls, current } = this;
    return this.suspend({ task: current, stackPointer, resumeAt, frames: calls.store() });
  }

  private suspend(entry: SuspendedTask): SuspendedTask {
    const { suspended } = this;
    if (suspended.length === MAX_SUSPENDED) {
      const oldest = suspended.findIndex(({ task }) => !task.isScheduled);
      suspended.splice(Math.max(oldest, 0), 1);
    }
    suspended.push(entry);
    return entry;
  }

  /** A new id, or that of an unscheduled leftover on the same stack, which goes. */
  private idFor(top: number): number {
    const leftover = this.suspended.find(({ task }) => task.top === top && !task.isScheduled);
    this.suspended = this.suspended.filter((other) => other !== leftover);
    return leftover?.task.id ?? ++this.lastId;
  }

  private replaceFrames(frames: StoredFrames): void {
    this.calls.replace(frames);
    this.stackChanged.emit(true);
  }
}
