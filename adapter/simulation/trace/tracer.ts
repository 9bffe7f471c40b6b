import type { Unsubscribe } from '../../../base/emitter';
import { decode } from '../../../chip/isa/decode';
import { fixedTargetOf, type Instruction } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { BusAccess } from '../../../emulator/bus/watches';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import type { Session } from '../session/session';

/** An instruction as it was when it ran. */
export interface TracedCode {
  readonly address: number;
  readonly place: number;
  /** Undefined for an undefined opcode. */
  readonly instruction: Instruction | undefined;
}

/** One thing that the CPU or a DMA channel did. */
export interface TracedStep {
  /** One of `STEP`. */
  readonly kind: number;
  /** When it began, since power-on. */
  readonly seconds: number;
  /** The instruction; for an interrupt or a DMA transfer, the one before it. */
  readonly code: TracedCode | undefined;
  /** Of an interrupt. */
  readonly vector?: number;
  /** Where a call, return or interrupt led. Undefined if the trace ends there, or an interrupt came between. */
  target?: TracedCode;
  /** Those that were watched. */
  readonly accesses: readonly BusAccess[];
  /** The call depth and XSP after it. */
  readonly depth: number;
  readonly stackPointer: number;
}

const NO_ACCESSES: readonly BusAccess[] = [];

/** Turns the machine's trace records, and its accesses to some addresses, into steps in the order they were made. */
export class Tracer {
  private readonly subscriptions: Unsubscribe[];
  private readonly known = new Map<number, TracedCode>();
  /** Records are read in batches, by which time the MMU may show other banks. */
  private banks: number;
  private states: number;
  private accesses: BusAccess[] = [];
  private last: TracedCode | undefined;
  /** A transfer whose target is not known yet, and what has come after it. */
  private held: TracedStep[] = [];

  constructor(
    private readonly session: Session,
    watched: readonly { start: number; end: number }[],
    private readonly onStep: (step: TracedStep) => void,
  ) {
    const { trace, bus, scheduler, facts } = session.machine.chip;
    this.banks = session.machine.peripherals.mmu.banksFor('fetch');
    this.states = scheduler.states;
    const note = (access: BusAccess) => {
      trace.flush();
      this.accesses.push(access);
    };
    // Times are worked out from the clock as it is, so records are read before it changes.
    const clocks = facts.sfrs.filter(({ block }) => block === 'CLOCK');
    this.subscriptions = [
      trace.read((records, count) => this.read(records, count)),
      ...watched.map((range) => bus.watches.add({ ...range, reads: true, writes: true, hit: note })),
      ...clocks.map(({ address: start, size }) =>
        bus.watches.add({ start, end: start + size, reads: false, writes: true, hit: () => trace.flush() }),
      ),
      bus.codeChanged.on(() => {
        trace.flush();
        this.known.clear();
        this.banks = session.machine.peripherals.mmu.banksFor('fetch');
      }),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.release(undefined);
  }

  private codeAt(address: number): TracedCode {
    let code = this.known.get(address);
    if (code) return code;
    const { target, view, machine } = this.session;
    const byteAt = (at: number) => {
      const stored = target.locate(at & ADDRESS_MASK, 'fetch', this.banks);
      return stored ? target.peekStored(stored, 1) : target.peek(at, 1, 'fetch');
    };
    const decoded = decode(byteAt, address, machine.chip.facts.timing);
    code = { address, place: view.placeOf(address, this.banks), instruction: decoded.mnemonic && decoded };
    this.known.set(address, code);
    return code;
  }

  private read(records: Int32Array, count: number): void {
    const { scheduler } = this.session.machine.chip;
    const secondsPerState = scheduler.ticksPerState / scheduler.ticksPerSecond;
    for (let at = 0; at < TRACE_WORDS * count; at += TRACE_WORDS) {
      const kind = records[at] >>> 24;
      const address = records[at] & ADDRESS_MASK;
      const seconds = Math.max(0, scheduler.seconds - (scheduler.states - this.states) * secondsPerState);
      this.states += records[at + 1];
      const isInstruction = kind <= STEP.repeated;
      if (isInstruction) this.release((this.last = this.codeAt(address)));
      else if (kind === STEP.interrupt) this.release(this.fixedTarget());
      else if (this.accesses.length === 0) continue;
      const { accesses } = this;
      if (accesses.length > 0) this.accesses = [];
      const step: TracedStep = {
        kind,
        seconds,
        code: this.last,
        vector: kind === STEP.interrupt ? address : undefined,
        target: undefined,
        accesses: accesses.length > 0 ? accesses : NO_ACCESSES,
        depth: records[at + 2],
        stackPointer: records[at + 3] & ADDRESS_MASK,
      };
      const isTransfer = kind === STEP.called || kind === STEP.returned || kind === STEP.interrupt;
      if (isTransfer || this.held.length > 0) this.held.push(step);
      else this.onStep(step);
    }
  }

  private fixedTarget(): TracedCode | undefined {
    const step = this.held.at(0);
    const instruction = step?.kind === STEP.called ? step.code?.instruction : undefined;
    const address = instruction && fixedTargetOf(instruction);
    return address === undefined ? undefined : this.codeAt(address);
  }

  private release(target: TracedCode | undefined): void {
    const { held } = this;
    if (held.length === 0) return;
    this.held = [];
    held[0].target = target;
    for (const step of held) this.onStep(step);
  }
}
