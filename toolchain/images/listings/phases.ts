// AS's map gives the lines of a `phase` at their stored addresses and its labels at their run addresses, and does not
// say which they are. The source does.
import { parseInteger } from '../../../base/numbers';
import { placeOf } from '../../debug-info/place';
import type { LineRecord, Program, ProgramSymbol } from '../../object/program';
import { definedNameOf, phaseOf } from './statements';

/** From a `phase` to the next one, or to its `dephase`. */
interface Phase {
  readonly file: string;
  readonly operand: string;
  readonly firstLine: number;
  lastLine: number;
  /** In upper case. */
  readonly labels: { readonly name: string; readonly line: number }[];
}

const MAX_PHASES = 1000;

function phasesIn(file: string, source: readonly string[]): Phase[] {
  const phases: Phase[] = [];
  let open: Phase | undefined;
  let owner = '';
  source.forEach((text, index) => {
    const line = index + 1;
    const name = definedNameOf(text)?.toUpperCase();
    if (name && !name.startsWith('.')) owner = name;
    if (name) open?.labels.push({ name: name.startsWith('.') ? owner + name : name, line });
    if (open) open.lastLine = line;
    const operand = phaseOf(text);
    if (operand === '') open = undefined;
    else if (operand) phases.push((open = { file, operand, firstLine: line, lastLine: line, labels: [] }));
  });
  return phases;
}

/** From where a phase runs to where it is stored; 0 if nothing tells. `records` are its own, in order. */
function loadOffsetOf(
  phase: Phase,
  records: readonly LineRecord[],
  symbols: ReadonlyMap<string, ProgramSymbol>,
): number {
  const [first] = records;
  if (first.storedAt !== undefined) return first.storedAt - first.address;
  for (const { name, line } of phase.labels) {
    const label = symbols.get(name);
    const record = records.find((other) => other.line >= line);
    if (label && label.kind !== 'constant' && record) return record.address - label.value;
  }
  const start = parseInteger(phase.operand) ?? symbols.get(phase.operand.toUpperCase())?.value;
  return start === undefined ? 0 : first.address - start;
}

/** Gives the lines and labels of each phase both of their addresses. `sources` has the lines of each file. */
export function withPhases(program: Program, sources: ReadonlyMap<string, readonly string[]>): Program {
  const phases = [...sources].flatMap(([file, source]) => phasesIn(file, source)).slice(0, MAX_PHASES);
  if (phases.length === 0) return program;
  const byName = new Map(program.symbols.map((symbol) => [symbol.name.toUpperCase(), symbol]));
  const moved = new Map<LineRecord, LineRecord>();
  const labelOffsets = new Map<ProgramSymbol | undefined, number>();
  for (const phase of phases) {
    const { file, firstLine, lastLine } = phase;
    const records = program.lines.filter(
      (record) => record.file === file && record.line > firstLine && record.line <= lastLine,
    );
    const loadOffset = records.length > 0 ? loadOffsetOf(phase, records, byName) : 0;
    if (loadOffset === 0) continue;
    for (const { name } of phase.labels) labelOffsets.set(byName.get(name), loadOffset);
    // What lies between its first and last line came from macros and includes.
    const [start, end] = [placeOf(records[0]), placeOf(records[records.length - 1])];
    for (const record of program.lines) {
      const { address, storedAt } = record;
      if (storedAt === undefined && address >= start && address <= end && address >= loadOffset)
        moved.set(record, { ...record, address: address - loadOffset, storedAt: address });
    }
  }
  return {
    ...program,
    lines: program.lines.map((record) => moved.get(record) ?? record),
    symbols: program.symbols.map((symbol) => {
      const loadOffset = symbol.kind === 'constant' ? undefined : labelOffsets.get(symbol);
      return loadOffset ? { ...symbol, storedAt: symbol.value + loadOffset } : symbol;
    }),
  };
}
