import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Scheduler } from '../../time/scheduler';
import { STEP, type Trace } from '../../time/trace';
import type { Cpu } from '../cpu';
import type { CachedInstruction, FetchProblem } from './cached-instruction';
import type { CodeCache } from './code-cache';

export interface Fault {
  readonly problem: FetchProblem;
  readonly address: number;
}

/** Asked before the instruction runs. Returning true stops the machine there. They must not change the machine. */
export interface ExecutionHooks {
  breakpoint(address: number): boolean;
  fault(fault: Fault): boolean;
}

/** A faster way to run code, with exactly the interpreter's results. */
export interface Accelerator {
  /** Called before each time slice. */
  prepare(): void;
  /** Runs from PC as far as it can. Returns whether the interpreter must take the next step. */
  advance(): boolean;
}

/** Runs instructions up to the scheduler's deadline. */
export class Executor {
  /** The state count at which the hooks are not asked: the machine is resuming from a stop that they caused. */
  resumedAt = -1;

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeCache,
    private readonly scheduler: Scheduler,
    private readonly trace: Trace,
    private readonly jit: Accelerator | undefined,
    private readonly hooks: ExecutionHooks,
  ) {}

  run(): void {
    const { cpu, code, scheduler, jit } = this;
    jit?.prepare();
    while (scheduler.states < scheduler.deadline) {
      if (jit && !jit.advance()) continue;
      if (code.isFull) code.evictColdPages();
      const decoded = code.at(cpu.pc);
      if ((decoded.breakpoint || decoded.problem) && this.stopsAt(decoded)) return;
      this.interpret(decoded);
    }
  }

  /** Accounts for a step that is not an instruction. */
  finishStep(step: number, address: number, states: number): void {
    const { cpu, trace } = this;
    const total = states + cpu.bus.takeWaitStates();
    if ((cpu.stackPointer & ADDRESS_MASK) < cpu.calls.floor) cpu.calls.floorPassed();
    this.scheduler.states += total;
    if (trace.active) trace.add(step, address, total, cpu.calls.depth, cpu.stackPointer & ADDRESS_MASK);
  }

  private stopsAt({ address, breakpoint, problem }: CachedInstruction): boolean {
    if (this.scheduler.states === this.resumedAt) return false;
    if (breakpoint && !this.cpu.repeating && this.hooks.breakpoint(address)) return true;
    return problem !== undefined && this.hooks.fault({ problem, address });
  }

  private interpret(decoded: CachedInstruction): void {
    const { cpu } = this;
    cpu.extraStates = 0;
    cpu.step = STEP.plain;
    decoded.execute(cpu);
    if (cpu.step !== STEP.repeated) cpu.instructions++;
    this.finishStep(cpu.step, decoded.address, decoded.states + cpu.extraStates);
  }
}
