import { getOrAdd } from '../../../base/collections';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import type { Place } from '../../../toolchain/debug-info/place';
import { interruptOf, nameOfTask, shownAddress } from '../../debug/core/frames';
import type { TargetTask } from '../../debug/core/target';
import type { Session } from '../session/session';
import { CallTree, Routines, type CallNode, type Site } from './call-tree';
import { COUNTER_PAGE_MASK, PlaceCounters } from './place-counters';
import { StackGauge } from './stack-gauge';
import type { TracedPlaces } from './traced-places';

/** Of each place: its own states, its runs, the states of what it called, and how many of its calls are under way. */
export const COUNTER = { self: 0, runs: 1, called: 2, open: 3 } as const;
const COUNTERS = 4;

const HEADINGS = {
  program: { name: '(main program)' },
  interrupts: { name: '(interrupt handlers)' },
} as const;

const UNLABELLED: Site = { name: '(no label)', isRoutine: true };

/** Time in which the CPU runs no instruction, by `STEP`. */
const PAUSES = new Map<number, Site>([
  [STEP.sleep, { name: '(sleep)' }],
  [STEP.microDma, { name: '(micro DMA)' }],
  [STEP.hdma, { name: '(HDMA)' }],
  [STEP.lcd, { name: '(LCD)' }],
  [STEP.sdram, { name: '(SDRAM refresh)' }],
  [STEP.wait, { name: '(WAIT pin)' }],
]);

export interface InterruptTally {
  readonly site: Site;
  count: number;
  worstLatency: number;
  worstDuration: number;
}

export interface TaskTally {
  readonly name: string;
  readonly top: number;
  /** The node above its routines. */
  readonly node: CallNode;
  readonly gauge: StackGauge<CallPath>;
  isScheduled: boolean;
  states: number;
  /** The depths of calls that were made, but whose first instruction had not run when the task was suspended. */
  uncounted: number[];
}

/** Where the program stood at some moment. Its names are worked out only for the deepest stack of all. */
export interface CallPath {
  readonly innermost: OpenCall;
  readonly site: Site;
}

/** A call or an interrupt that is under way. */
interface OpenCall {
  readonly outer: OpenCall | undefined;
  readonly isInHandler: boolean;
  /** The node above its own. */
  readonly parent: CallNode;
  /** That of the routine that it entered, once its first instruction is seen. */
  entry: CallNode | undefined;
  /** The routine that called, or that was interrupted. */
  readonly caller: Site | undefined;
  /** The place of the call; -1 for an interrupt. */
  readonly from: number;
  readonly interrupt: InterruptTally | undefined;
  /** `busy` and `states` when it began. */
  readonly busy: number;
  states: number;
}

/** Adds up trace records. */
export class ProfileBuilder {
  readonly tree = new CallTree();
  readonly counters = new PlaceCounters(COUNTERS);
  readonly interrupts = new Map<string, InterruptTally>();
  readonly tasks = new Map<string, TaskTally>();
  states = 0;
  private task!: TaskTally;
  private readonly routines: Routines;
  /** The one at index 0 is the task's own, so the index is the call depth. */
  private readonly frames: OpenCall[] = [];
  /** States of instructions. A return from an interrupt sets it back, so callers are not charged for handlers. */
  private busy = 0;
  /** That of the last instruction; undefined if the frames have changed since. */
  private node: CallNode | undefined;

  /** It starts within the calls that the machine is in. */
  constructor(
    private readonly session: Session,
    private readonly places: TracedPlaces,
  ) {
    this.routines = new Routines(session.firmware);
    this.followMachine();
  }

  interrupt(name: string): InterruptTally {
    let tally = this.interrupts.get(name);
    if (!tally) this.interrupts.set(name, (tally = { site: { name }, count: 0, worstLatency: 0, worstDuration: 0 }));
    return tally;
  }

  endCalls(): void {
    this.leaveTo(-1);
  }

  /** Ends the calls under way, and takes up those that the machine is in now. */
  followMachine(): void {
    const { target } = this.session;
    this.endCalls();
    this.takeUp(target.task);
    const { gauge } = this.task;
    if (target.stackPointer < gauge.floor) this.seeStack(target.stackPointer, shownAddress(target));
  }

  /** A handler that switches tasks begins in one and ends in another, so it goes on in the new task's frame. */
  switchTask(): void {
    const { frames } = this;
    const { task } = this.session.target;
    const handler = frames.findLast(({ interrupt }) => interrupt);
    this.task.uncounted = frames.flatMap(({ entry }, depth) => (entry ? [] : [depth]));
    this.endCalls();
    this.takeUp(task, handler?.interrupt);
    const sequel = frames.findLast(({ interrupt }) => interrupt);
    if (handler && sequel) sequel.states = handler.states;
  }

  followStackTop(): void {
    this.task.gauge.startAt(this.session.machine.chip.cpu.calls.tasks.stackTop);
  }

  /** The routines that were under way, outermost first. */
  namesOf({ innermost, site }: CallPath): string[] {
    const names = [site.name];
    for (let call = innermost; call.outer; call = call.outer) {
      if (call.interrupt) names.push(`[${call.interrupt.site.name}]`);
      if (call.caller?.isRoutine) names.push(call.caller.name);
    }
    return names.reverse();
  }

  /** `running` is the interrupt that the task's innermost handler now serves, whichever one entered it. */
  private takeUp(task: TargetTask, running?: InterruptTally): void {
    const { session, routines, tree, frames, places } = this;
    this.task = getOrAdd(this.tasks, `${task.id} ${task.entry?.address}`, () => this.newTally(task));
    this.task.isScheduled ||= task.isScheduled;
    this.task.gauge.startAt(task.stackTop);
    const parent = this.task.node;
    const own = { outer: undefined, isInHandler: false, caller: undefined, interrupt: undefined };
    frames.push({ ...own, parent, entry: parent, from: -1, busy: 0, states: 0 });
    const innermostHandler = task.calls.findLast((call) => interruptOf(session.target, call));
    for (const call of task.calls) {
      const interrupt = interruptOf(session.target, call);
      const from = places.inBanks(call.from, call.banks);
      if (interrupt === undefined) this.enterCall(this.nodeAt(from, call.from), from);
      else this.enterInterrupt((call === innermostHandler && running) || this.interrupt(interrupt));
      if (this.task.uncounted.includes(frames.length - 1)) continue;
      const frame = frames[frames.length - 1];
      frame.entry = tree.childOf(
        frame.parent,
        routines.enteredAt(places.inBanks(call.target, call.banks), call.target),
      );
    }
    this.task.uncounted = [];
  }

  private newTally(task: TargetTask): TaskTally {
    const { tree, session } = this;
    const name = nameOfTask(session, task, session.target.pc);
    const heading = tree.childOf(tree.root, HEADINGS.program);
    const node = task.isScheduled || task.id > 1 ? tree.childOf(heading, { name: `(task ${name})` }) : heading;
    return { name, top: task.stackTop, node, gauge: new StackGauge(), isScheduled: false, states: 0, uncounted: [] };
  }

  add(records: Int32Array, first: number, count: number): void {
    const end = TRACE_WORDS * count;
    for (let at = TRACE_WORDS * first; at < end;) {
      const step = records[at] >>> 24;
      const address = records[at] & ADDRESS_MASK;
      if (step <= STEP.repeated) {
        at = this.addStretch(records, at, end);
        this.followStack(records, at - TRACE_WORDS);
      } else {
        this.addOther(step, address, records[at + 1], records[at + 2]);
        at += TRACE_WORDS;
      }
    }
  }

  /**
   * The hot loop. Takes instructions for as long as they are in one routine and one page of counters, and up to one that
   * may change the calls under way or the deepest stack. Gives the offset of the next record.
   */
  private addStretch(records: Int32Array, start: number, end: number): number {
    const { places } = this;
    const firstAddress = records[start] & ADDRESS_MASK;
    const first = places.of(firstAddress);
    const page = this.counters.pageOf(first);
    const numbers = this.routines.numbersAround(first);
    const routine = numbers[first & COUNTER_PAGE_MASK];
    const pageStart = first & ~COUNTER_PAGE_MASK;
    const depth = this.frames.length - 1;
    const { floor, top } = this.task.gauge;
    let sum = 0;
    let at = start;
    while (at < end) {
      const step = records[at] >>> 24;
      if (step > STEP.repeated) break;
      const offset = places.of(records[at] & ADDRESS_MASK) - pageStart;
      if (offset >>> 0 > COUNTER_PAGE_MASK || numbers[offset] !== routine) break;
      const states = records[at + 1];
      const stackPointer = records[at + 3];
      const isLast = step === STEP.called || records[at + 2] !== depth || stackPointer < floor || stackPointer > top;
      page[COUNTERS * offset + COUNTER.self] += states;
      if (step !== STEP.repeated) page[COUNTERS * offset + COUNTER.runs]++;
      sum += states;
      at += TRACE_WORDS;
      if (isLast) break;
    }
    (this.node = this.nodeAt(first, firstAddress, this.routines.numbered(routine))).self += sum;
    if (!this.frames[depth].isInHandler) this.task.states += sum;
    this.busy += sum;
    this.states += sum;
    return at;
  }

  /** For the last record of a stretch. */
  private followStack(records: Int32Array, at: number): void {
    const address = records[at] & ADDRESS_MASK;
    const depth = records[at + 2];
    const stackPointer = records[at + 3];
    const node = this.node!;
    const { gauge } = this.task;
    if (stackPointer < gauge.floor || stackPointer > gauge.top) this.seeStack(stackPointer, address);
    if (records[at] >>> 24 !== STEP.called) return this.leaveTo(depth);
    this.leaveTo(depth - 1);
    this.enterCall(node, this.places.of(address));
  }

  private seeStack(stackPointer: number, address: number): void {
    const place = this.places.of(address);
    const site = this.routines.at(place) ?? this.nodeAt(place, address).site;
    this.task.gauge.see(stackPointer, { innermost: this.frames[this.frames.length - 1], site });
  }

  private addOther(step: number, address: number, states: number, depth: number): void {
    const { tree } = this;
    if (step === STEP.interrupt) {
      const { source } = this.session.machine.chip.interrupts.lineWithStartVector(address / 4)!;
      const interrupt = this.interrupt(source.name);
      interrupt.count++;
      this.leaveTo(depth - 1);
      this.enterInterrupt(interrupt).self += states;
    } else {
      tree.childOf(tree.root, PAUSES.get(step)!).self += states;
    }
    this.states += states;
  }

  /** Code that a routine jumps to, or runs into, is shown under it: so its total is that of the whole call. */
  private nodeAt(place: Place, address: number, routine = this.routines.at(place)): CallNode {
    const { tree, routines, frames } = this;
    const frame = frames[frames.length - 1];
    if (frames.length === 1) return tree.childOf(frame.parent, routine ?? UNLABELLED);
    if (!frame.entry) {
      frame.entry = tree.childOf(frame.parent, routine ?? routines.enteredAt(place, address));
      frame.entry.calls++;
    }
    return !routine || routine === frame.entry.site ? frame.entry : tree.childOf(frame.entry, routine);
  }

  private enterCall(parent: CallNode, from: Place): void {
    this.counters.add(from, COUNTER.open, 1);
    this.enter(parent, from, undefined);
  }

  private enterInterrupt(interrupt: InterruptTally): CallNode {
    const { tree } = this;
    const node = tree.childOf(tree.childOf(tree.root, HEADINGS.interrupts), interrupt.site);
    this.enter(node, -1, interrupt);
    return node;
  }

  private enter(parent: CallNode, from: number, interrupt: InterruptTally | undefined): void {
    const { busy, states } = this;
    const outer = this.frames[this.frames.length - 1];
    const caller = interrupt ? (this.node ?? outer.entry)?.site : parent.site;
    const isInHandler = outer.isInHandler || interrupt !== undefined;
    this.frames.push({ outer, isInHandler, parent, entry: undefined, caller, from, interrupt, busy, states });
    this.node = undefined;
  }

  private leaveTo(depth: number): void {
    const { frames, counters } = this;
    while (frames.length - 1 > depth) {
      const { from, interrupt, busy, states } = frames.pop()!;
      this.node = undefined;
      if (interrupt) {
        interrupt.worstDuration = Math.max(interrupt.worstDuration, this.states - states);
        this.busy = busy;
      } else if (from >= 0) {
        const page = counters.pageOf(from);
        const offset = COUNTERS * (from & COUNTER_PAGE_MASK);
        // In recursion, the outermost call covers the others.
        if (--page[offset + COUNTER.open] === 0) page[offset + COUNTER.called] += this.busy - busy;
      }
    }
  }
}
