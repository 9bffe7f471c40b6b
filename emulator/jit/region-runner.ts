import { ADDRESS_MASK } from '../../chip/memory-map';
import type { Bus } from '../bus/bus';
import type { Chip } from '../core/chip';
import type { CodeCache } from '../cpu/interpreter/code-cache';
import { TRACE_CAPACITY, TRACE_WORDS } from '../time/trace';
import type { BlockChains } from './chaining';
import { EXCHANGE, EXIT } from './codegen/function-builder';
import type { Entry } from './codegen/instruction-info';
import { ACCESS, DEVICE_CALL_PARAMETERS, type DeviceCall } from './codegen/mmio';
import { callImport, compileModule, getLocal, instantiate, type WasmFunction } from './codegen/wasm';
import type { RegionFunction } from './region-compiler';

/** The engine swaps in its optimised code only between calls, so a call must not last long. */
const MAX_BUDGET = 200_000;
const RECORD_BYTES = 4 * TRACE_WORDS;

/** The engine compiles glue for each module that imports JavaScript, so regions share this one that does. */
function compileTrampoline(): WebAssembly.Module {
  const parameters = DEVICE_CALL_PARAMETERS;
  const body = callImport(Array.from({ length: parameters }, (_, index) => getLocal(index)));
  return compileModule({ parameters, locals: 0, body, callee: { kind: 'function', parameters } });
}

function accessSfr(bus: Bus, address: number, access: number, value: number): number {
  const size = access & ACCESS.sizeMask;
  const isStaticallyValid = (access & ACCESS.unchecked) !== 0;
  if ((access & ACCESS.writes) === 0)
    return isStaticallyValid ? bus.readUnchecked(address, size) : bus.read(address, size);
  if (isStaticallyValid) bus.writeUnchecked(address, size, value);
  else bus.write(address, size, value);
  return 0;
}

let trampolineModule: WebAssembly.Module | undefined;

/** Hands the CPU's state to compiled code and takes it back, and makes that code's accesses to devices. */
export class RegionRunner {
  /** Instructions that ran as compiled code. */
  instructionsRun = 0;
  /** Whether the regions write trace records. */
  tracing = false;
  private trampoline: WasmFunction | undefined = undefined;
  private linkedMapVersion = -1;
  /** The state count at which the running code's budget is used up. */
  private budgetEnd = 0;

  constructor(
    private readonly chip: Chip,
    private readonly code: CodeCache,
    private readonly chains: BlockChains,
  ) {}

  /** The states for which compiled code may run now. */
  budget(): number {
    const { scheduler } = this.chip;
    return Math.min(scheduler.deadline - scheduler.states, this.tracing ? this.makeTraceRoom() : MAX_BUDGET);
  }

  load(region: WebAssembly.Module): RegionFunction {
    const memory = this.chip.linearMemory.memory!;
    this.trampoline ??= instantiate((trampolineModule ??= compileTrampoline()), memory, this.callDevice);
    return instantiate(region, memory, this.trampoline);
  }

  /** Runs from the entry at PC. Returns whether the interpreter must take the next step. */
  run({ region, group, leadStates }: Entry, budget: number): boolean {
    const { chains } = this;
    const { cpu, scheduler, linearMemory } = this.chip;
    const { words } = linearMemory;
    if (this.linkedMapVersion !== this.code.mapVersion) chains.clear();
    this.linkedMapVersion = this.code.mapVersion;
    chains.link(cpu.pc, cpu.bank, region!.slot, group, leadStates);
    this.budgetEnd = scheduler.states + budget;
    words[EXCHANGE.repeating >> 2] = cpu.repeating ? 1 : 0;
    words[EXCHANGE.bank >> 2] = cpu.bank;

    const result = chains.run(region!.slot, group, budget, cpu.flags);

    const instructions = words[EXCHANGE.instructions >> 2];
    cpu.pc = result & ADDRESS_MASK;
    cpu.flags = words[EXCHANGE.flags >> 2];
    cpu.bank = words[EXCHANGE.bank >> 2];
    cpu.repeating = words[EXCHANGE.repeating >> 2] !== 0;
    cpu.instructions += instructions;
    this.instructionsRun += instructions;
    scheduler.states = this.budgetEnd - words[EXCHANGE.budget >> 2];
    if (this.tracing) this.takeTraceCount();
    return result >>> 24 === EXIT.interpret;
  }

  /** Listeners see the time, PC, XSP and IFF as they would in the interpreter, but no other register. */
  private readonly callDevice: DeviceCall = (address, access, value, statesLeft, instructionAddress, nextAddress) => {
    const { cpu, bus, scheduler, linearMemory } = this.chip;
    scheduler.states = this.budgetEnd - statesLeft;
    cpu.instructionAddress = instructionAddress;
    cpu.pc = nextAddress;
    if (this.tracing) this.takeTraceCount();

    const result = accessSfr(bus, address, access, value);

    const budget = this.budget();
    const mayGoOn = budget > 0 && this.linkedMapVersion === this.code.mapVersion;
    const cut = Math.max(statesLeft - (mayGoOn ? budget : 0), 0);
    this.budgetEnd -= cut;
    linearMemory.words[EXCHANGE.budgetCut >> 2] = cut;
    return result;
  };

  /** A step takes at least one state, so the free records bound the budget. */
  private makeTraceRoom(): number {
    const { trace, linearMemory } = this.chip;
    if (trace.count > TRACE_CAPACITY / 2) trace.flush();
    linearMemory.words[EXCHANGE.trace >> 2] = trace.count * RECORD_BYTES;
    return TRACE_CAPACITY - trace.count;
  }

  private takeTraceCount(): void {
    const { trace, linearMemory } = this.chip;
    trace.count = linearMemory.words[EXCHANGE.trace >> 2] / RECORD_BYTES;
  }
}
