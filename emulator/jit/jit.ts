import type { Chip } from '../core/chip';
import type { CachedInstruction } from '../cpu/interpreter/cached-instruction';
import type { CodeCache } from '../cpu/interpreter/code-cache';
import type { Accelerator } from '../cpu/interpreter/executor';
import { BlockChains } from './chaining';
import { EXCHANGE } from './codegen/function-builder';
import { infoOf, type Entry } from './codegen/instruction-info';
import { mayBeDevice, pointsAtDevice, usesSfr } from './codegen/mmio';
import { emitterFor } from './emitters';
import { compileRegion } from './region-compiler';
import { planRegion } from './region-plan';
import { RegionRunner } from './region-runner';
import { NO_ENTRY, Regions, type Region } from './regions';

/** An instruction is worth compiling once it has been interpreted this often. */
const HOT = 200;
/** From here on it is taken along when other code is compiled. */
const WARM = 20;
const MAX_WAITING = 20_000;
/**
 * The compile budget is counted in interpreted instructions: each earns one, and compiling costs about the time that it
 * takes. Code that is overwritten after compiling costs several times that, so self-modifying code runs nearly as fast
 * as in the interpreter. The allowance lets a program's first hot loops be compiled at once.
 */
const COMPILE_BUDGET = { allowance: 3_000_000, perRegion: 10_000, perInstruction: 300, wasteFactor: 6 };

const costOf = ({ steps }: Region) => COMPILE_BUDGET.perRegion + COMPILE_BUDGET.perInstruction * steps.length;

/** Decides which code is worth turning into WebAssembly, and when. The results are exactly the interpreter's. */
export class Jit implements Accelerator {
  private readonly regions: Regions;
  private readonly runner: RegionRunner;
  private readonly waiting: CachedInstruction[] = [];
  private compileBudget = COMPILE_BUDGET.allowance;
  /** What all regions are specialised for. */
  private assumed = { tracing: false, farData: false, farStack: false };

  constructor(
    private readonly chip: Chip,
    private readonly code: CodeCache,
    private readonly eager: boolean,
  ) {
    const chains = new BlockChains(chip.linearMemory);
    this.runner = new RegionRunner(chip, code, chains);
    this.regions = new Regions(code, chains, (region) => {
      this.compileBudget = Math.max(
        this.compileBudget - COMPILE_BUDGET.wasteFactor * costOf(region),
        -COMPILE_BUDGET.allowance,
      );
      // It may be running, and have called a device.
      chip.scheduler.endTimeSlice();
    });
  }

  /** Instructions that ran as compiled code. */
  get instructionsRun(): number {
    return this.runner.instructionsRun;
  }

  prepare(): void {
    this.chip.sfrs.fastPath.revoke();
    if (this.assumed.tracing !== this.chip.trace.active) this.respecialise();
  }

  runFrom(decoded: CachedInstruction): CachedInstruction | undefined {
    const { cpu } = this.chip;
    const entry = infoOf(decoded).entries?.[cpu.bank] ?? this.warm(decoded);
    if (entry.group < 0) return decoded;
    const budget = this.runner.budget();
    if (budget <= entry.leadStates || !this.regions.isInView(entry.region as Region)) return decoded;
    return this.runner.run(entry, budget) ? this.learnFromSideExit(this.code.at(cpu.pc)) : undefined;
  }

  /** Code that has met what it was not specialised for is compiled again. */
  private learnFromSideExit(decoded: CachedInstruction): CachedInstruction {
    const { assumed } = this;
    const { bytes } = this.chip.linearMemory;
    if (bytes[EXCHANGE.farData] !== Number(assumed.farData) || bytes[EXCHANGE.farStack] !== Number(assumed.farStack)) {
      this.respecialise();
    }
    this.followPointer(decoded);
    return decoded;
  }

  private respecialise(): void {
    const { trace, linearMemory } = this.chip;
    const [farData, farStack] = [EXCHANGE.farData, EXCHANGE.farStack].map((at) => linearMemory.bytes[at] !== 0);
    this.assumed = { tracing: trace.active, farData, farStack };
    this.runner.tracing = trace.active;
    this.regions.clear();
  }

  private followPointer(decoded: CachedInstruction): void {
    const info = infoOf(decoded);
    if (info.pointsAtDevice || !pointsAtDevice(this.chip.linearMemory, this.chip.cpu, decoded)) return;
    info.pointsAtDevice = true;
    info.invalidate();
  }

  private warm(decoded: CachedInstruction): Entry {
    if (this.compileBudget < COMPILE_BUDGET.allowance) this.compileBudget++;
    const info = infoOf(decoded);
    if (info.backOff > 0) info.backOff--;
    if (info.backOff > 0 || decoded.breakpoint) return NO_ENTRY;
    if (info.heat === 0) this.followPointer(decoded);
    if (++info.heat === WARM && this.waiting.length < MAX_WAITING) this.waiting.push(decoded);
    return this.eager || (info.heat > HOT && this.compileBudget > 0) ? this.compile(decoded) : NO_ENTRY;
  }

  private compile(root: CachedInstruction): Entry {
    const { bank } = this.chip.cpu;
    if (!this.isCompilable(root)) return ((infoOf(root).entries ??= [])[bank] = NO_ENTRY);
    if (this.regions.isFull) this.regions.clear();
    // Lowest address last, so that a routine is taken from its start.
    this.waiting.sort((a, b) => b.address - a.address);
    const plan = planRegion(root, {
      known: (address) => this.code.known(address),
      isCompilable: (decoded) => this.isCompilable(decoded),
      takeWaiting: () => this.takeWaiting(bank),
    });
    const module = compileRegion(plan, {
      ...this.assumed,
      bank,
      mayBeDevice: (decoded, operand) => mayBeDevice(this.chip.linearMemory, decoded, operand),
      isStaticallyValid: (access) => this.chip.sfrs.isStaticallyValid(access),
    });
    const region = this.regions.add(plan, bank, this.runner.load(module));
    this.compileBudget -= costOf(region);
    return infoOf(root).entries![bank]!;
  }

  private takeWaiting(bank: number): number | undefined {
    for (let next; (next = this.waiting.pop());) {
      if (!infoOf(next).entries?.[bank] && this.code.known(next.address) === next) return next.address;
    }
    return undefined;
  }

  private isCompilable(decoded: CachedInstruction): boolean {
    const { instruction, breakpoint } = decoded;
    if (!instruction || breakpoint || infoOf(decoded).backOff > 0 || !emitterFor(instruction)) return false;
    // A division may take a side exit after it has read its divisor.
    const divides = instruction.mnemonic === 'div' || instruction.mnemonic === 'divs';
    return !(divides && usesSfr(decoded));
  }
}
