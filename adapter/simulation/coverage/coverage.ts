import { isBranch } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import { instructionOf } from '../../../toolchain/debug-info/line-code';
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

  /** Every source file that has code, reached or not. */
  get files(): FileCoverage[] {
    const { lines, symbols } = this.firmware;
    return lines.files.map((file) => ({
      file,
      lines: lines.codeLines(file).map((line) => this.ofLine(file, line)),
      routines: symbols.routines.flatMap((routine) => {
        const { name, definedAt } = routine;
        const place = placeOfSymbol(routine);
        const isHere = definedAt?.file === file && lines.at(place)?.kind === 'code';
        return isHere ? [{ name, line: definedAt.line, count: this.runsOf(place) }] : [];
      }),
    }));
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

  private ofLine(file: string, line: number): LineCoverage {
    const { lines, program } = this.firmware;
    let count = 0;
    let branch: LineCoverage['branch'];
    for (const start of lines.startsOf({ file, line })) {
      const place = placeOf(start);
      count += this.runsOf(place);
      const record = lines.at(place);
      const isOwn = start.macroDepth === (record?.expandedFrom?.length ?? 0);
      const instruction = isOwn ? instructionOf(program, record) : undefined;
      if (!instruction || !isBranch(instruction)) continue;
      const [taken, notTaken] = [TAKEN, WENT_ON].map((way) => this.counters.get(place, way));
      branch = sumOfBranches(branch, { taken, notTaken });
    }
    return { line, count, branch };
  }
}

export function sumOfBranches(a: LineCoverage['branch'], b: LineCoverage['branch']): LineCoverage['branch'] {
  return a && b ? { taken: a.taken + b.taken, notTaken: a.notTaken + b.notTaken } : (a ?? b);
}
