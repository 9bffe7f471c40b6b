import { addTo, lastAtOrBefore } from '../../base/collections';
import type { PathRules } from '../../base/files';
import { pathKey } from '../../base/find-file';
import type { LineRecord, SourceLine, SourceStatement } from '../object/program';
import { placeOf, type Located, type Place } from './place';

/** Where a line's code starts, once. `macroDepth` is the line's index in the code's macro stack. */
export interface LineStart extends Located {
  readonly macroDepth: number;
}

/** Where a statement of C starts, once. */
export interface StatementStart extends LineStart {
  readonly column: number;
}

const MAX_LINES_MOVED = 40;

const isCode = ({ kind }: LineRecord) => kind === 'code' || kind === 'unknown';

/** The lines that a record's bytes belong to: the outermost macro call first, the line itself last. */
export function macroStackOf(record: LineRecord | undefined): SourceStatement[] {
  return record ? [...(record.expandedFrom ?? []).toReversed(), record] : [];
}

/** How many levels two macro stacks have in common. */
export function commonDepth(a: readonly SourceLine[], b: readonly SourceLine[]): number {
  let macroDepth = 0;
  while (
    macroDepth < a.length &&
    a[macroDepth].line === b.at(macroDepth)?.line &&
    a[macroDepth].file === b[macroDepth].file
  )
    macroDepth++;
  return macroDepth;
}

/** A program's source lines, by place and by file. */
export class LineIndex {
  /** By place. */
  readonly records: readonly LineRecord[];
  /** In the order of the source. */
  private readonly code: readonly LineRecord[];
  private knownStarts: Map<string, Map<number, LineStart[]>> | undefined;
  private readonly entryDepths = new Map<number, number>();
  private readonly keys = new Map<string, string>();
  private statements: Map<string, StatementStart[]> | undefined;
  private readonly libraryFiles: ReadonlySet<string>;

  constructor(
    lines: readonly LineRecord[],
    private readonly path: PathRules,
    libraryFiles: readonly string[] = [],
  ) {
    this.libraryFiles = new Set(libraryFiles);
    const filled = lines.filter(({ length, kind }) => length > 0 && kind !== 'reserved');
    this.records = filled.toSorted((a, b) => placeOf(a) - placeOf(b));
    this.code = filled.filter(isCode);
    this.forEachStart(({ file }) => {
      if (!this.keys.has(file)) this.keys.set(file, pathKey(file, path));
    });
  }

  /** Every source file that has code. */
  get files(): string[] {
    return [...this.keys.keys()];
  }

  at(place: Place): LineRecord | undefined {
    const record = this.records[lastAtOrBefore(this.records, place, placeOf)] as LineRecord | undefined;
    return record && place < placeOf(record) + record.length ? record : undefined;
  }

  isLibrary({ file }: SourceLine): boolean {
    return this.libraryFiles.has(file);
  }

  /** In compiled code, and not at the first instruction of a statement. */
  isWithinStatement(place: Place): boolean {
    const record = this.at(place);
    return record?.isStatement !== undefined && !(record.isStatement && placeOf(record) === place);
  }

  macroStackAt(place: Place): SourceStatement[] {
    return macroStackOf(this.at(place));
  }

  /** The outermost depth of a place's macro stack whose line starts there; else the innermost. */
  entryDepthAt(place: Place): number {
    return this.entryDepths.get(place) ?? this.at(place)?.expandedFrom?.length ?? 0;
  }

  /** The lines of a file that have code, in order. Any spelling of its path will do. */
  codeLines(file: string): number[] {
    return [...(this.starts.get(pathKey(file, this.path))?.keys() ?? [])].sort((a, b) => a - b);
  }

  /** The line itself if it has code, else the next one that has, unless that is far away. */
  codeLineFrom({ file, line }: SourceLine): SourceLine | undefined {
    const lines = this.starts.get(pathKey(file, this.path));
    for (let moved = 0; moved <= MAX_LINES_MOVED; moved++)
      if (lines?.has(line + moved)) return { file, line: line + moved };
    return undefined;
  }

  /** A line in a macro starts once in each expansion. */
  startsOf({ file, line }: SourceLine): readonly LineStart[] {
    return this.starts.get(pathKey(file, this.path))?.get(line) ?? [];
  }

  /** Those of a line of C, from left to right. One that has several copies starts once in each. */
  statementsOf({ file, line }: SourceLine): readonly StatementStart[] {
    this.statements ??= this.indexStatements();
    return this.statements.get(`${line}:${pathKey(file, this.path)}`)?.toSorted((a, b) => a.column - b.column) ?? [];
  }

  /** The starts of the statement that holds a column, or else of the line's first. None in assembly. */
  statementAround({ column = 0, ...line }: SourceStatement): StatementStart[] {
    const all = this.statementsOf(line);
    const meant = all.findLast((start) => start.column <= column) ?? all.at(0);
    return all.filter((start) => start.column === meant?.column);
  }

  /** How often a line of C has run: as often as its busiest statement, in all its copies. Undefined in assembly. */
  runsOfLine(line: SourceLine, runsAt: (place: Place) => number): number | undefined {
    const runs = new Map<number, number>();
    for (const start of this.statementsOf(line))
      runs.set(start.column, (runs.get(start.column) ?? 0) + runsAt(placeOf(start)));
    return runs.size > 0 ? Math.max(...runs.values()) : undefined;
  }

  private indexStatements(): Map<string, StatementStart[]> {
    const statements = new Map<string, StatementStart[]>();
    let previous: SourceStatement[] = [];
    for (const record of this.records) {
      const { address, storedAt, isStatement } = record;
      const macroStack = isStatement ? macroStackOf(record) : [];
      // The statements that one macro has made count as one.
      let isNew = false;
      macroStack.forEach(({ file, line, column }, macroDepth) => {
        const before = previous.at(macroDepth);
        isNew ||= before?.column !== column || before?.line !== line || before.file !== file;
        if (!isNew || column === undefined) return;
        addTo(statements, `${line}:${this.keys.get(file)}`, { address, storedAt, macroDepth, column });
      });
      previous = macroStack;
    }
    return statements;
  }

  /** By file and line. Made when first asked for, as it is large and a plain run does without it. */
  private get starts(): Map<string, Map<number, LineStart[]>> {
    if (this.knownStarts) return this.knownStarts;
    const starts = new Map([...this.keys.values()].map((key) => [key, new Map<number, LineStart[]>()]));
    this.forEachStart(({ file, line }, { address, storedAt }, macroDepth) =>
      addTo(starts.get(this.keys.get(file)!)!, line, { address, storedAt, macroDepth }),
    );
    return (this.knownStarts = starts);
  }

  /** It also notes the `entryDepths`. */
  private forEachStart(visit: (line: SourceLine, record: LineRecord, macroDepth: number) => void): void {
    let previous: SourceStatement[] = [];
    for (const record of this.code) {
      const macroStack = macroStackOf(record);
      const shared = commonDepth(previous, macroStack);
      const entryDepth = Math.min(shared, macroStack.length - 1);
      // A second inlined call on one line of C is entered from that line too.
      const otherCall = macroStack.slice(0, entryDepth).findIndex(({ column }, at) => column !== previous[at].column);
      if (macroStack.length > 1) this.entryDepths.set(placeOf(record), otherCall < 0 ? entryDepth : otherCall);
      // A line of C starts with the first of its statements, and not in a prologue or in the middle of one.
      const starts = record.isStatement === undefined || (record.isStatement && shared < macroStack.length);
      for (let macroDepth = entryDepth; starts && macroDepth < macroStack.length; macroDepth++) {
        visit(macroStack[macroDepth], record, macroDepth);
      }
      previous = record.isStatement === false ? [] : macroStack;
    }
  }
}
