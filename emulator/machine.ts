import type { Guard } from '../base/guard';
import type { Corrections } from '../chip/corrections';
import { decode } from '../chip/isa/decode';
import type { Instruction } from '../chip/isa/instruction';
import { RAM_END } from '../chip/memory-map';
import { Board, type BoardDescription } from './board/board';
import type { PartLoader, StorageOpener } from './board/common/part';
import { BootRom } from './boot-rom';
import { Chip, type StartMode } from './core/chip';
import { acceptDebugInputs } from './core/debug-inputs';
import type { InterruptLine } from './core/interrupts';
import { RejectedInput, type Input } from './core/io';
import { CodeCache } from './cpu/interpreter/code-cache';
import { Executor, type ExecutionHooks, type Fault } from './cpu/interpreter/executor';
import { Jit, type ForcedTier } from './jit/jit';
import { createPeripherals, type Peripherals } from './peripherals';
import { MICRO_DMA_LEVEL } from './peripherals/dma/micro-dma';
import type { Snapshot } from './state/registry';
import { Alarm } from './time/alarm';
import { STEP } from './time/trace';

export interface MachineOptions {
  readonly board?: BoardDescription;
  readonly corrections?: Corrections;
  readonly startMode?: StartMode;
  readonly openStorage?: StorageOpener;
  /** Without it, a board with a part in JavaScript is refused. */
  readonly loadPart?: PartLoader;
  /** Whether code runs in WebAssembly, and not in the interpreter alone. The results are the same. */
  readonly translate?: boolean | ForcedTier;
}

export interface RunLimits {
  /** Stops at the first boundary between steps at or after this state count. `states + 1` is a single step. */
  readonly untilStates?: number;
  /** The same for a time, in ticks. */
  readonly untilTime?: number;
  /** Does not stop for the breakpoint or fault that the CPU now stands on. */
  readonly resume?: boolean;
  /** Stops when the CPU is halted and nothing but an input could wake it. Without a limit it always does. */
  readonly stopAtFinalHalt?: boolean;
}

export type Stop =
  | { readonly reason: 'limit' | 'halt' | 'breakpoint' | 'unwound' | 'requested' }
  | { readonly reason: 'fault'; readonly fault: Fault };

const WATCHDOG_DISABLE_CODE = 0xb1;

const NO_JIT =
  'This computer refused the address space that WebAssembly needs, perhaps because of "ulimit -v". ' +
  'The program is interpreted: the results are the same, but it runs much slower.';

const noStorage: StorageOpener = (path) => {
  throw new RejectedInput(`the image ${path} cannot be opened here`);
};

const noCode: PartLoader = (name) => {
  throw new RejectedInput(`the part "${name}" is JavaScript, which cannot run here`);
};

/** A TMP92CZ26A on its board. The same inputs at the same state counts give the same run, however it is sliced. */
export class Machine {
  readonly chip: Chip;
  readonly peripherals: Peripherals;
  readonly board: Board;
  /** By default every breakpoint stops the machine, and a fault takes its course as on the chip. */
  readonly hooks: ExecutionHooks = { breakpoint: () => true, fault: () => false };
  readonly jit: Jit | undefined;
  private readonly lacksJit: boolean;
  private readonly code: CodeCache;
  private readonly executor: Executor;
  private stop: Stop | undefined = undefined;

  constructor(options: MachineOptions = {}) {
    const { board = {}, corrections = {}, startMode = 'MULTI', openStorage = noStorage, translate = true } = options;
    this.board = new Board(board);
    const { crystalHz, memoryBytes } = this.board;
    const chip = (this.chip = new Chip({ crystalHz, startMode, corrections, memoryBytes }));
    this.code = new CodeCache(chip.linearMemory, chip.bus);
    this.lacksJit = translate !== false && !chip.linearMemory.memory;
    const forced = typeof translate === 'string' ? translate : undefined;
    this.jit = translate && chip.linearMemory.memory ? new Jit(chip, this.code, forced) : undefined;
    this.executor = new Executor(chip.cpu, this.code, chip.scheduler, chip.trace, this.jit, {
      breakpoint: (address) => this.hooks.breakpoint(address) && this.stopWith({ reason: 'breakpoint' }),
      fault: (fault) => this.hooks.fault(fault) && this.stopWith({ reason: 'fault', fault }),
    });
    chip.cpu.unwound.on(() => this.stopWith({ reason: 'unwound' }));
    acceptDebugInputs(chip, (entry) => this.startDirectly(entry));
    this.peripherals = createPeripherals(chip);
    this.peripherals.memoryController.bootRom = new BootRom(chip, openStorage);
    this.board.attach({ chip, peripherals: this.peripherals, openStorage, loadPart: options.loadPart ?? noCode });
    chip.reset('power-on');
  }

  get states(): number {
    return this.chip.scheduler.states;
  }

  /** False while the CPU is halted or waits for the bus, and when an interrupt or micro DMA comes first. */
  get isAboutToExecute(): boolean {
    const { clocks, arbiter } = this.chip;
    return clocks.mode === 'RUN' && arbiter.backlog === 0 && !this.isMicroDmaDue && !this.dueInterrupt;
  }

  /** Halted, with nothing under way that could wake the CPU. */
  get isFinallyHalted(): boolean {
    const { clocks, scheduler, interrupts } = this.chip;
    if (clocks.mode === 'RUN') return false;
    const mode = this.peripherals.standby.haltMode;
    const matters = (name: string) => {
      const line = interrupts.line(name);
      if (!mode) return true;
      if (line.dmaChannel === undefined) return interrupts.canWake(line, mode);
      // Micro DMA waits during HALT; HDMA goes on, and its end can wake the CPU.
      const { hdma, dmaRequests } = this.peripherals;
      return (
        (hdma.ready & (1 << line.dmaChannel)) !== 0 && interrupts.canWake(dmaRequests.endOf(line.dmaChannel), mode)
      );
    };
    return !scheduler.events.some((event) => (event instanceof Alarm && event.options.periodic?.some(matters)) ?? true);
  }

  /** Writes an image into RAM and flash, then powers on. */
  load(segments: readonly { readonly address: number; readonly bytes: Uint8Array }[]): void {
    for (const { address, bytes } of segments) this.peripherals.memories.load(address, bytes);
    this.chip.reset('power-on');
  }

  /** Leaves the chip as a download would: at the entry point, with a stack, fSYS = X1 and the watchdog off. */
  startDirectly(entry: number): void {
    const { sfrs, cpu } = this.chip;
    for (const field of [sfrs.field('SYSCR1.GEAR'), sfrs.field('WDMOD.WDTE')]) {
      field.register.write(field.into(field.register.value, 0));
    }
    sfrs.register('WDCR').write(WATCHDOG_DISABLE_CODE);
    cpu.moveStack(RAM_END);
    cpu.jumpTo(entry);
  }

  /** Applies an input now. Throws `RejectedInput`, with nothing changed, if it is not valid. */
  input(input: Input): void {
    this.chip.inputs.prepare(input)();
    this.settle();
  }

  /** What the CPU would fetch at an address now. */
  instructionAt(address: number): Instruction | undefined {
    const decoded =
      this.code.known(address)?.instruction ??
      decode((at) => this.chip.bus.peek(at, 'fetch'), address, this.chip.facts.timing);
    return decoded.mnemonic === undefined ? undefined : decoded;
  }

  /** Logical addresses. They are not part of the state. The hook need not be asked where a guard is 0. */
  setBreakpoints(addresses: Iterable<number>, guards?: ReadonlyMap<number, Guard>): void {
    this.code.setBreakpoints(new Map(Array.from(addresses, (address) => [address, guards?.get(address)])));
  }

  /** From a watch or another listener: makes `run` return once the current step is over. */
  requestStop(): void {
    this.stopWith({ reason: 'requested' });
  }

  run({ untilStates = Infinity, untilTime = Infinity, resume = false, stopAtFinalHalt = false }: RunLimits = {}): Stop {
    const { scheduler, clocks, arbiter, trace } = this.chip;
    const haltEnds = stopAtFinalHalt || (untilStates === Infinity && untilTime === Infinity);
    this.executor.resumedAt = resume ? scheduler.states : -1;
    this.stop = undefined;
    if (this.lacksJit) this.chip.notice(NO_JIT);
    for (this.settle(); !this.stop; this.settle()) {
      const limit = Math.min(untilStates, scheduler.statesAt(untilTime));
      const deadline = Math.min(limit, scheduler.statesAt(scheduler.nextEventTime));
      if (haltEnds && this.isFinallyHalted) this.stopWith({ reason: 'halt' });
      else if (scheduler.states >= limit) this.stopWith({ reason: 'limit' });
      else if (scheduler.states < arbiter.heldUntil) scheduler.states = Math.min(deadline, arbiter.heldUntil);
      else if (clocks.mode !== 'RUN') this.sleep(deadline);
      else if (!this.serveRequest()) {
        scheduler.deadline = deadline;
        this.executor.run();
      }
    }
    trace.flush();
    return this.stop;
  }

  snapshot(): Snapshot {
    return this.chip.registry.save();
  }

  restore(snapshot: Snapshot): void {
    this.chip.registry.restore(snapshot);
    this.chip.bus.announceCodeChange();
  }

  private stopWith(stop: Stop): true {
    this.stop ??= stop;
    this.chip.scheduler.endTimeSlice();
    return true;
  }

  /** Does all that is due and takes no time, so that the state is the same wherever a run was sliced. */
  private settle(): void {
    const { chip } = this;
    const { scheduler, clocks } = chip;
    do {
      scheduler.fireDueEvents();
      if (chip.pendingReset) chip.reset(chip.pendingReset);
      if (clocks.mode !== 'RUN') this.peripherals.standby.wakeIfRequested();
    } while (scheduler.nextEventTime <= scheduler.now);
    chip.bus.announceCodeChange();
  }

  private sleep(until: number): void {
    const { scheduler } = this.chip;
    // A trace record holds its states in 32 bits.
    const states = Math.min(until - scheduler.states, 2 ** 30);
    scheduler.states += states;
    this.chip.traceStep(STEP.sleep, states);
  }

  private get isMicroDmaDue(): boolean {
    const { cpu, interrupts } = this.chip;
    return this.peripherals.microDma.requests !== 0 && MICRO_DMA_LEVEL >= Math.max(cpu.iff, interrupts.winningLevel);
  }

  private get dueInterrupt(): InterruptLine | undefined {
    const { cpu, interrupts } = this.chip;
    return interrupts.winningLevel >= cpu.iff ? interrupts.winner : undefined;
  }

  private serveRequest(): boolean {
    const { cpu, interrupts } = this.chip;
    if (this.isMicroDmaDue) {
      this.executor.finishStep(STEP.microDma, cpu.pc, this.peripherals.microDma.transfer());
      return true;
    }
    const winner = this.dueInterrupt;
    if (!winner) return false;
    interrupts.enterHandler(winner);
    this.executor.finishStep(STEP.interrupt, winner.source.vector, this.chip.facts.timing.interruptEntry);
    interrupts.accepted.emit(winner);
    return true;
  }
}
