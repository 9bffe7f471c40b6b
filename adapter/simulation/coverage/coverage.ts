import { isBranch } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Machine } from '../../../emulator/machine';
import { STEP, TRACE_WORDS } from '../../../emulator/time/trace';
import { instructionOf } from '../../../toolchain/debug-info/line-code';
import { placeOf, placeOfSymbol, type Place } from '../../../toolchain/debug-info/place';
import type { UnusedFunction } from '../../../toolchain/object/program';
import { ProgramView } from '../../debug/core/program-view';
import { PlaceCounters, COUNTER_PAGE_MASK } from '../profile/place-counters';
import { TracedPlaces } from '../profile/traced-places';
import { targetOf } from '../session/emulator-target';
import type { Firmware } from '../session/firmware';
import { jumpsOfC } from './c-jumps';
import { sumOfBranches, sumOfFiles, sumOfJumps } from './merge';
import type { Branch, FileCoverage, LineCoverage, RoutineCoverage } from './results';

const WENT_ON = 0;
const TAKEN = 1;

function ofUnused({ name, line, lines, branches }: UnusedFunction): Omit<FileCoverage, 'file'> {
  const ofLine = (line: number): LineCoverage => {
    const jumps = branches.filter((at) => at.line === line).map(() => ({ taken: 0, notTaken: 0 }));
    return { line, count: 0, jumps: jumps.length > 0 ? jumps : undefined };
  };
  return { lines: lines.map(ofLine), routines: [{ name, line, count: 0 }] };
}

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
    const jumps = jumpsOfC(this.firmware);
    const ofLine = (file: string, line: number): LineCoverage => {
      const count = lines.runsOfLine({ file, line }, (place) => this.runsOf(place));
      if (count === undefined) return this.ofLineOfAssembly(file, line);
      const copies = jumps.get(`${line}:${file}`) ?? [];
      const counted = copies.map((copy) => copy.map((place) => this.branchAt(place)));
      return { line, count, jumps: counted.reduce(sumOfJumps, undefined) };
    };
    return [...new Set(files)].map((file) =>
      // A function in a header has a copy in each source, linked or not.
      sumOfFiles(file, [
        {
          lines: lines
            .codeLines(file)
            .filter((line) => !this.isComment(file, line))
            .map((line) => ofLine(file, line)),
          routines: this.routinesIn(file),
        },
        ...unusedFunctions.filter((each) => each.file === file).map(ofUnused),
      ]),
    );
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

  private branchAt(place: Place): Branch {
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

  private ofLineOfAssembly(file: string, line: number): LineCoverage {
    const { lines, program } = this.firmware;
    let count = 0;
    let branch: Branch | undefined;
    for (const start of lines.startsOf({ file, line })) {
      const place = placeOf(start);
      const record = lines.at(place);
      count += this.runsOf(place);
      const isOwn = start.macroDepth === (record?.expandedFrom?.length ?? 0);
      const instruction = isOwn ? instructionOf(program, record) : undefined;
      if (instruction && isBranch(instruction)) branch = sumOfBranches(branch, this.branchAt(place));
    }
    return { line, count, branch };
  }
}
