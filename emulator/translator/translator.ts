import type { Chip } from '../chip';
import type { CodeCache } from '../cpu/code-cache';
import type { Decoded } from '../cpu/decoded';
import { mayBeDevice, pointsAtDevice, usesSfr } from './device-access';
import { EXCHANGE } from './frame';
import { Links } from './links';
import { planRegion } from './region-plan';
import { RegionRunner } from './region-runner';
import { compileRegion } from './region-writer';
import { NO_ENTRY, Regions, type Entry, type Region } from './regions';
import { templateFor } from './templates';

/** An instruction is worth translating once it has been interpreted this often. */
const HOT = 200;
/** From here on it is taken along when other code is translated. */
const WARM = 20;
const MAX_WAITING = 20_000;
/**
 * Translating is paid for with interpreted instructions, at about the time that it takes, and a translation that the
 * program overwrites costs several times that. So code that never settles runs only a fraction slower than it would
 * interpreted. The allowance lets a program's first hot loops through at once.
 */
const CREDIT = { allowance: 3_000_000, perRegion: 10_000, perInstruction: 300, wasteFactor: 6 };

const costOf = ({ steps }: Region) => CREDIT.perRegion + CREDIT.perInstruction * steps.length;

/** Decides which code is worth turning into WebAssembly, and when. The results are exactly the interpreter's. */
export class Translator {
  private readonly regions: Regions;
  private readonly runner: RegionRunner;
  private readonly waiting: Decoded[] = [];
  private credit = CREDIT.allowance;
  /** What all regions are specialised for. */
  private assumed = { tracing: false, farData: false, farStack: false };

  constructor(
    private readonly chip: Chip,
    private readonly code: CodeCache,
    private readonly eager: boolean,
  ) {
    const links = new Links(chip.arena);
    this.runner = new RegionRunner(chip, code, links);
    this.regions = new Regions(code, links, (region) => {
      this.credit = Math.max(this.credit - CREDIT.wasteFactor * costOf(region), -CREDIT.allowance);
      // It may be running, and have called a device.
      chip.scheduler.attend();
    });
  }

  /** Instructions that ran as translated code. */
  get instructionsRun(): number {
    return this.runner.instructionsRun;
  }

  /** Call before the CPU runs. */
  prepare(): void {
    this.chip.sfrs.leases.revoke();
    if (this.assumed.tracing !== this.chip.trace.active) this.specialiseAnew();
  }

  /** Runs translated code from the instruction at PC, if it can. Returns the instruction to interpret next, if any. */
  runFrom(decoded: Decoded): Decoded | undefined {
    const { cpu } = this.chip;
    const entry = decoded.entries?.[cpu.bank] ?? this.warm(decoded);
    if (entry.group < 0) return decoded;
    const budget = this.runner.budget();
    if (budget <= entry.leadStates || !this.regions.isInView(entry.region!)) return decoded;
    return this.runner.run(entry, budget) ? this.learnFromRetreat(this.code.at(cpu.pc)) : undefined;
  }

  /** Code that has met what it was not specialised for is translated again. */
  private learnFromRetreat(decoded: Decoded): Decoded {
    const { assumed } = this;
    const { bytes } = this.chip.arena;
    if (bytes[EXCHANGE.farData] !== Number(assumed.farData) || bytes[EXCHANGE.farStack] !== Number(assumed.farStack)) {
      this.specialiseAnew();
    }
    this.followPointer(decoded);
    return decoded;
  }

  private specialiseAnew(): void {
    const { trace, arena } = this.chip;
    const [farData, farStack] = [EXCHANGE.farData, EXCHANGE.farStack].map((at) => arena.bytes[at] !== 0);
    this.assumed = { tracing: trace.active, farData, farStack };
    this.runner.tracing = trace.active;
    this.regions.clear();
  }

  private followPointer(decoded: Decoded): void {
    if (decoded.pointsAtDevice || !pointsAtDevice(this.chip.arena, this.chip.cpu, decoded)) return;
    decoded.pointsAtDevice = true;
    decoded.discardDependants();
  }

  private warm(decoded: Decoded): Entry {
    if (this.credit < CREDIT.allowance) this.credit++;
    if (decoded.probation > 0) decoded.probation--;
    if (decoded.probation > 0 || decoded.breakpoint) return NO_ENTRY;
    if (decoded.heat === 0) this.followPointer(decoded);
    if (++decoded.heat === WARM && this.waiting.length < MAX_WAITING) this.waiting.push(decoded);
    return this.eager || (decoded.heat > HOT && this.credit > 0) ? this.translate(decoded) : NO_ENTRY;
  }

  private translate(root: Decoded): Entry {
    const { bank } = this.chip.cpu;
    if (!this.isTranslatable(root)) return ((root.entries ??= [])[bank] = NO_ENTRY);
    if (this.regions.isFull) this.regions.clear();
    // Lowest address last, so that a routine is taken from its start.
    this.waiting.sort((a, b) => b.address - a.address);
    const plan = planRegion(root, {
      known: (address) => this.code.known(address),
      isTranslatable: (decoded) => this.isTranslatable(decoded),
      takeWaiting: () => this.takeWaiting(bank),
    });
    const module = compileRegion(plan, {
      ...this.assumed,
      bank,
      mayBeDevice: (decoded, operand) => mayBeDevice(this.chip.arena, decoded, operand),
      isBlameless: (access) => this.chip.sfrs.isBlameless(access),
    });
    const region = this.regions.add(plan, bank, this.runner.load(module));
    this.credit -= costOf(region);
    return root.entries![bank]!;
  }

  private takeWaiting(bank: number): number | undefined {
    for (let next; (next = this.waiting.pop());) {
      if (!next.entries?.[bank] && this.code.known(next.address) === next) return next.address;
    }
    return undefined;
  }

  private isTranslatable(decoded: Decoded): boolean {
    const { instruction, breakpoint, probation } = decoded;
    if (!instruction || breakpoint || probation > 0 || !templateFor(instruction)) return false;
    // A division may retreat after it has read its divisor.
    const divides = instruction.mnemonic === 'div' || instruction.mnemonic === 'divs';
    return !(divides && usesSfr(decoded));
  }
}
