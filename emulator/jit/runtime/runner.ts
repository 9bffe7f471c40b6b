import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Bus } from '../../bus/bus';
import { WINDOW_SHIFT } from '../../bus/page-table';
import type { RepeatedWrite } from '../../bus/sfr/repeated-write';
import type { Chip } from '../../core/chip';
import type { CodeCache } from '../../cpu/interpreter/code-cache';
import { TRACE_CAPACITY, TRACE_WORDS } from '../../time/trace';
import { EXCHANGE, EXIT } from '../codegen/layout';
import { ACCESS, type DeviceCall } from '../codegen/mmio';
import { Dispatcher } from './dispatcher';

/** The engine swaps in its optimised code only between calls, and the end of each call is a sample of what is hot. */
const MAX_BUDGET = 40_000;
const RECORD_BYTES = 4 * TRACE_WORDS;

function accessSfr(bus: Bus, address: number, access: number, value: number): number {
  const size = access & ACCESS.sizeMask;
  const isStaticallyValid = (access & ACCESS.unchecked) !== 0;
  if ((access & ACCESS.writes) === 0)
    return isStaticallyValid ? bus.readUnchecked(address, size) : bus.read(address, size);
  if (isStaticallyValid) bus.writeUnchecked(address, size, value);
  else bus.write(address, size, value);
  return 0;
}

/** Hands the CPU's state to compiled code and takes it back, and makes that code's accesses to devices. */
export class Runner {
  readonly dispatcher: Dispatcher;
  /** Instructions that handlers have run, and regions. */
  handled = 0;
  translated = 0;
  /** Whether compiled code writes trace records. */
  tracing = false;
  private readonly words: Int32Array;
  private readonly repeatedWrite: RepeatedWrite;
  /** The state count at which the running code's budget is used up. */
  private budgetEnd = 0;
  /** The state count at which it returns in any case. Earlier returns do not move it, or they would hide hot code. */
  private pauseAt = 0;

  constructor(
    private readonly chip: Chip,
    private readonly code: CodeCache,
  ) {
    this.words = chip.linearMemory.words;
    this.repeatedWrite = chip.sfrs.fastPath.repeatedWrite;
    this.dispatcher = new Dispatcher(chip.linearMemory, this.callDevice);
  }

  /** The last run ended at a moment that has nothing to do with its code, so PC is a fair sample. */
  get isOutOfBudget(): boolean {
    return this.words[EXCHANGE.budget >> 2] <= 0;
  }

  /** Runs from PC, which must have code, and returns an `EXIT`. */
  run(): number {
    const { words } = this;
    const { cpu, scheduler } = this.chip;
    const toPause = this.pauseAt - scheduler.states;
    if (toPause <= 0 || toPause > MAX_BUDGET) this.pauseAt = scheduler.states + MAX_BUDGET;
    const budget = this.budget();
    words[EXCHANGE.budgetEnd >> 2] = this.budgetEnd = scheduler.states + budget;
    words[EXCHANGE.repeating >> 2] = cpu.repeating ? 1 : 0;
    words[EXCHANGE.bank >> 2] = cpu.bank;
    words[EXCHANGE.handled >> 2] = words[EXCHANGE.translated >> 2] = 0;

    const result = this.dispatcher.run(cpu.pc, cpu.flags, budget);

    const handled = words[EXCHANGE.handled >> 2];
    const translated = words[EXCHANGE.translated >> 2];
    cpu.pc = result & ADDRESS_MASK;
    cpu.flags = words[EXCHANGE.flags >> 2];
    cpu.bank = words[EXCHANGE.bank >> 2];
    cpu.repeating = words[EXCHANGE.repeating >> 2] !== 0;
    cpu.instructions += handled + translated;
    this.handled += handled;
    this.translated += translated;
    scheduler.states = this.budgetEnd - words[EXCHANGE.budget >> 2];
    if (this.repeatedWrite.isPending) this.chip.sfrs.finishRepeatedWrite();
    if (this.tracing) this.takeTraceCount();
    return result >>> EXIT.shift;
  }

  /** The states for which compiled code may run now. */
  private budget(): number {
    const { scheduler } = this.chip;
    const left = Math.max(Math.min(scheduler.deadline, this.pauseAt) - scheduler.states, 0) | 0;
    return this.tracing ? Math.min(left, this.makeTraceRoom()) : left;
  }

  /** Listeners see the time, PC, XSP and IFF as they would in the interpreter, but no other register. */
  private readonly callDevice: DeviceCall = (address, access, value, statesLeft, instructionAddress, nextAddress) => {
    const { cpu, bus, scheduler } = this.chip;
    const { mapVersion } = this.code;
    const { fetchViews } = bus.external;
    const view = fetchViews[instructionAddress >> WINDOW_SHIFT];
    const states = this.budgetEnd - statesLeft;
    scheduler.states = states;
    if (this.repeatedWrite.isPending) this.chip.sfrs.finishRepeatedWrite();
    scheduler.stepEnd = states + (access >> ACCESS.statesShift);
    cpu.instructionAddress = instructionAddress;
    cpu.pc = nextAddress;
    if (this.tracing) this.takeTraceCount();

    const result = accessSfr(bus, address, access, value);

    scheduler.stepEnd = 0;
    const isInView = mapVersion === this.code.mapVersion && view === fetchViews[instructionAddress >> WINDOW_SHIFT];
    if (isInView && scheduler.deadline >= this.budgetEnd && !this.tracing) this.words[EXCHANGE.budgetCut >> 2] = 0;
    else this.cutBudget(statesLeft, isInView);
    return result;
  };

  private cutBudget(statesLeft: number, mayGoOn: boolean): void {
    // A listener may have flushed the trace, and the instruction has yet to write its record.
    if (this.tracing) this.makeTraceRoom();
    const cut = Math.max(statesLeft - (mayGoOn ? this.budget() : 0), 0);
    this.words[EXCHANGE.budgetEnd >> 2] = this.budgetEnd -= cut;
    this.words[EXCHANGE.budgetCut >> 2] = cut;
  }

  /** A step takes at least one state, so the free records bound the budget. */
  private makeTraceRoom(): number {
    const { trace } = this.chip;
    if (trace.count > TRACE_CAPACITY / 2) trace.flush();
    this.words[EXCHANGE.trace >> 2] = trace.count * RECORD_BYTES;
    return TRACE_CAPACITY - trace.count;
  }

  private takeTraceCount(): void {
    this.chip.trace.count = this.words[EXCHANGE.trace >> 2] / RECORD_BYTES;
  }
}
