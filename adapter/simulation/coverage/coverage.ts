import { isBranch } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import { instructionOf } from '../../../toolchain/debug-info/line-code';
import { AddressCounters, COUNTER_PAGE_MASK } from '../profile/address-counters';
import type { Firmware } from '../session/firmware';

export interface LineCoverage {
  readonly line: number;
  /** In a macro: the sum over its expansions, as are the counts of a branch. */
  readonly count: number;
  readonly branch?: { readonly taken: number; readonly notTaken: number };
}

export interface RoutineCoverage {
  readonly name: string;
  readonly line: number;
  /** How often its first instruction ran. */
  readonly count: number;
}

export interface FileCoverage {
  readonly file: string;
  readonly lines: readonly LineCoverage[];
  readonly routines: readonly RoutineCoverage[];
}

const WENT_ON = 0;
const TAKEN = 1;

/** Counts every instruction that a machine runs from now on. */
export class Coverage {
  readonly stop: () => void;
  private readonly counters = new AddressCounters(2);

  constructor(
    private readonly firmware: Firmware,
    { chip }: Machine,
  ) {
    this.stop = chip.trace.read((records, count) => this.count(records, count));
  }

  /** Every source file that has code, reached or not. */
  get files(): FileCoverage[] {
    const { lines, symbols } = this.firmware;
    return lines.files.map((file) => ({
      file,
      lines: lines.codeLines(file).map((line) => this.ofLine(file, line)),
      routines: symbols.routines.flatMap(({ name, value, definedAt }) =>
        definedAt?.file === file && lines.at(value)?.kind === 'code'
          ? [{ name, line: definedAt.line, count: this.runsOf(value) }]
          : [],
      ),
    }));
  }

  private count(records: Int32Array, count: number): void {
    const { counters } = this;
    for (let at = 0; at < TRACE_WORDS * count; at += TRACE_WORDS) {
      const step = records[at] >>> 24;
      const address = records[at] & ADDRESS_MASK;
      if (step > STEP.returned) continue;
      counters.pageOf(address)[2 * (address & COUNTER_PAGE_MASK) + (step === STEP.plain ? WENT_ON : TAKEN)]++;
    }
  }

  private runsOf(address: number): number {
    return this.counters.get(address, WENT_ON) + this.counters.get(address, TAKEN);
  }

  private ofLine(file: string, line: number): LineCoverage {
    const { lines, program } = this.firmware;
    let count = 0;
    let branch: LineCoverage['branch'];
    for (const { address, macroDepth } of lines.startsOf({ file, line })) {
      count += this.runsOf(address);
      const record = lines.at(address);
      const isOwn = macroDepth === (record?.expandedFrom?.length ?? 0);
      const instruction = isOwn ? instructionOf(program, record) : undefined;
      if (!instruction || !isBranch(instruction)) continue;
      const [taken, notTaken] = [TAKEN, WENT_ON].map((way) => this.counters.get(address, way));
      branch = sumOfBranches(branch, { taken, notTaken });
    }
    return { line, count, branch };
  }
}

export function sumOfBranches(a: LineCoverage['branch'], b: LineCoverage['branch']): LineCoverage['branch'] {
  return a && b ? { taken: a.taken + b.taken, notTaken: a.notTaken + b.notTaken } : (a ?? b);
}
