import { isBranch } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import { decodeStored, instructionOf } from '../../../toolchain/debug-info/line-code';
import { placeOf, placeOfSymbol, type Place } from '../../../toolchain/debug-info/place';
import { ProgramView } from '../../debug/core/program-view';
import { PlaceCounters, COUNTER_PAGE_MASK } from '../profile/place-counters';
import { TracedPlaces } from '../profile/traced-places';
import { targetOf } from '../session/emulator-target';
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
  private readonly places: TracedPlaces;
  private readonly counters = new PlaceCounters(2);

  constructor(
    private readonly firmware: Firmware,
    machine: Machine,
  ) {
    this.places = new TracedPlaces(machine, new ProgramView(targetOf(machine), { firmware }));
    const stopReading = machine.chip.trace.read((records, count) => this.count(records, count));
    this.stop = () => {
      stopReading();
      this.places.stop();
    };
  }

  /** Every source file of the user's that has code, reached or not. */
  get files(): FileCoverage[] {
    const { lines, program } = this.firmware;
    const { unusedFunctions = [] } = program;
    const files = [
      ...lines.files.filter((file) => !lines.isLibrary({ file, line: 1 })),
      ...unusedFunctions.map(({ file }) => file),
    ];
    const branches = this.branchesOfC();
    return [...new Set(files)].map((file) => {
      const unused = unusedFunctions.filter((each) => each.file === file);
      const byLine = new Map<number, LineCoverage>(
        unused.flatMap((each) => each.lines.map((line) => [line, { line, count: 0 }])),
      );
      for (const line of lines.codeLines(file)) {
        if (!this.isComment(file, line)) byLine.set(line, this.ofLine(file, line, branches.get(`${line}:${file}`)));
      }
      return {
        file,
        lines: [...byLine.values()].sort((a, b) => a.line - b.line),
        routines: [...this.routinesIn(file), ...unused.map(({ name, line }) => ({ name, line, count: 0 }))],
      };
    });
  }

  private routinesIn(file: string): RoutineCoverage[] {
    const { lines, symbols } = this.firmware;
    return symbols.routines.flatMap((routine) => {
      const { name, definedAt } = routine;
      const place = placeOfSymbol(routine);
      const isHere = definedAt?.file === file && lines.at(place)?.kind === 'code';
      return isHere ? [{ name, line: definedAt.line, count: this.runsOf(place) }] : [];
    });
  }

  /** In C, a `// @` comment has a NOP. */
  private isComment(file: string, line: number): boolean {
    const { lines, program } = this.firmware;
    const { column } = lines.at(placeOf(lines.startsOf({ file, line })[0])) ?? {};
    return (
      column !== undefined &&
      program.annotations.some((at) => at.line === line && at.column === column && at.file === file)
    );
  }

  /** A line of C has many instructions, so its branch is the sum of their conditional jumps. */
  private branchesOfC(): Map<string, LineCoverage['branch']> {
    const { lines, program } = this.firmware;
    const branches = new Map<string, LineCoverage['branch']>();
    for (const record of lines.records.filter(
      ({ kind, isStatement }) => kind === 'code' && isStatement !== undefined,
    )) {
      const key = `${record.line}:${record.file}`;
      for (let offset = 0; offset < record.length;) {
        const place = placeOf(record) + offset;
        const instruction = decodeStored(program, { address: record.address + offset, storedAt: place });
        if (instruction && isBranch(instruction))
          branches.set(key, sumOfBranches(branches.get(key), this.branchAt(place)));
        offset += instruction?.length ?? record.length;
      }
    }
    return branches;
  }

  private branchAt(place: Place): LineCoverage['branch'] {
    return { taken: this.counters.get(place, TAKEN), notTaken: this.counters.get(place, WENT_ON) };
  }

  private count(records: Int32Array, count: number): void {
    const { counters, places } = this;
    for (let at = 0; at < TRACE_WORDS * count; at += TRACE_WORDS) {
      const step = records[at] >>> 24;
      if (step > STEP.returned) continue;
      const place = places.of(records[at] & ADDRESS_MASK);
      counters.pageOf(place)[2 * (place & COUNTER_PAGE_MASK) + (step === STEP.plain ? WENT_ON : TAKEN)]++;
    }
  }

  private runsOf(place: Place): number {
    return this.counters.get(place, WENT_ON) + this.counters.get(place, TAKEN);
  }

  private ofLine(file: string, line: number, branchOfC: LineCoverage['branch']): LineCoverage {
    const { lines, program } = this.firmware;
    let count = 0;
    let branch: LineCoverage['branch'];
    for (const start of lines.startsOf({ file, line })) {
      const place = placeOf(start);
      const record = lines.at(place);
      if (record?.isStatement !== undefined) {
        // The parts of a `for` lie apart, and are still one line.
        count = Math.max(count, this.runsOf(place));
        branch = branchOfC;
        continue;
      }
      count += this.runsOf(place);
      const isOwn = start.macroDepth === (record?.expandedFrom?.length ?? 0);
      const instruction = isOwn ? instructionOf(program, record) : undefined;
      if (!instruction || !isBranch(instruction)) continue;
      branch = sumOfBranches(branch, this.branchAt(place));
    }
    return { line, count, branch };
  }
}

export function sumOfBranches(a: LineCoverage['branch'], b: LineCoverage['branch']): LineCoverage['branch'] {
  return a && b ? { taken: a.taken + b.taken, notTaken: a.notTaken + b.notTaken } : (a ?? b);
}
