import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import { interruptOf, shownAddress } from '../../debug/core/frames';
import { targetOf } from '../session/emulator-target';
import type { Firmware } from '../session/firmware';
import { AddressCounters, COUNTER_PAGE_MASK } from './address-counters';
import { CallTree, Routines, type CallNode, type Site } from './call-tree';
import { StackGauge } from './stack-gauge';

/** Of each address: its own states, its runs, the states of what it called, and how many of its calls are under way. */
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

/** A call or an interrupt that is under way. */
interface OpenCall {
  /** The node above its own. */
  readonly parent: CallNode;
  /** That of the routine that it entered, once its first instruction is seen. */
  entry: CallNode | undefined;
  /** The routine that called, or that was interrupted. */
  readonly caller: Site | undefined;
  /** The address of the call; -1 for an interrupt. */
  readonly from: number;
  readonly interrupt: InterruptTally | undefined;
  /** `busy` and `states` when it began. */
  readonly busy: number;
  readonly states: number;
}

/** Adds up trace records. */
export class ProfileBuilder {
  readonly tree = new CallTree();
  readonly counters = new AddressCounters(COUNTERS);
  readonly interrupts = new Map<string, InterruptTally>();
  readonly gauge: StackGauge;
  states = 0;
  private readonly routines: Routines;
  /** The one at index 0 is the main program's, so the index is the call depth. */
  private readonly frames: OpenCall[] = [];
  /** States of instructions. A return from an interrupt sets it back, so callers are not charged for handlers. */
  private busy = 0;
  /** That of the last instruction; undefined if the frames have changed since. */
  private node: CallNode | undefined;

  /** It starts within the calls that the machine is in. */
  constructor(
    firmware: Firmware,
    private readonly machine: Machine,
  ) {
    this.routines = new Routines(firmware);
    this.gauge = new StackGauge(machine);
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
    const { machine, routines, tree, frames } = this;
    this.endCalls();
    const calls = machine.chip.cpu.calls.frames;
    const parent = tree.childOf(tree.root, HEADINGS.program);
    frames.push({ parent, entry: parent, caller: undefined, from: -1, interrupt: undefined, busy: 0, states: 0 });
    for (const call of calls) {
      const interrupt = interruptOf(targetOf(machine), call);
      if (interrupt === undefined) this.enterCall(this.nodeAt(call.from), call.from);
      else this.enterInterrupt(this.interrupt(interrupt));
      const frame = frames[frames.length - 1];
      frame.entry = tree.childOf(frame.parent, routines.enteredAt(call.target));
    }
    const { gauge } = this;
    const stackPointer = machine.chip.cpu.stackPointer & ADDRESS_MASK;
    if (stackPointer < gauge.floor)
      gauge.see(stackPointer, undefined, () => this.pathTo(shownAddress(targetOf(machine))));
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
    const first = records[start] & ADDRESS_MASK;
    const page = this.counters.pageOf(first);
    const numbers = this.routines.numbersAround(first);
    const routine = numbers[first & COUNTER_PAGE_MASK];
    const pageStart = first & ~COUNTER_PAGE_MASK;
    const depth = this.frames.length - 1;
    const { floor, top } = this.gauge;
    let sum = 0;
    let at = start;
    while (at < end) {
      const step = records[at] >>> 24;
      const offset = (records[at] & ADDRESS_MASK) - pageStart;
      if (step > STEP.repeated || offset >>> 0 > COUNTER_PAGE_MASK || numbers[offset] !== routine) break;
      const states = records[at + 1];
      const stackPointer = records[at + 3];
      const isLast = step === STEP.called || records[at + 2] !== depth || stackPointer < floor || stackPointer > top;
      page[COUNTERS * offset + COUNTER.self] += states;
      if (step !== STEP.repeated) page[COUNTERS * offset + COUNTER.runs]++;
      sum += states;
      at += TRACE_WORDS;
      if (isLast) break;
    }
    (this.node = this.nodeAt(first, this.routines.numbered(routine))).self += sum;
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
    if (stackPointer < this.gauge.floor || stackPointer > this.gauge.top) this.seeStack(stackPointer, address);
    if (records[at] >>> 24 !== STEP.called) return this.leaveTo(depth);
    this.leaveTo(depth - 1);
    this.enterCall(node, address);
  }

  private seeStack(stackPointer: number, address: number): void {
    this.gauge.see(stackPointer, address, () => this.pathTo(address));
  }

  private addOther(step: number, address: number, states: number, depth: number): void {
    const { tree } = this;
    if (step === STEP.interrupt) {
      const { source } = this.machine.chip.interrupts.lineWithStartVector(address / 4)!;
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
  private nodeAt(address: number, routine = this.routines.at(address)): CallNode {
    const { tree, routines, frames } = this;
    const frame = frames[frames.length - 1];
    if (frames.length === 1) return tree.childOf(frame.parent, routine ?? UNLABELLED);
    if (!frame.entry) {
      frame.entry = tree.childOf(frame.parent, routine ?? routines.enteredAt(address));
      frame.entry.calls++;
    }
    return !routine || routine === frame.entry.site ? frame.entry : tree.childOf(frame.entry, routine);
  }

  private enterCall(parent: CallNode, from: number): void {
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
    const caller = interrupt ? (this.node ?? this.frames.at(-1)!.entry)?.site : parent.site;
    this.frames.push({ parent, entry: undefined, caller, from, interrupt, busy: this.busy, states: this.states });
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

  private pathTo(address: number): string[] {
    const { routines, frames } = this;
    const names = frames
      .slice(1)
      .flatMap(({ caller, interrupt }) => [
        ...(caller?.isRoutine ? [caller.name] : []),
        ...(interrupt ? [`[${interrupt.site.name}]`] : []),
      ]);
    return [...names, (routines.at(address) ?? this.nodeAt(address).site).name];
  }
}
