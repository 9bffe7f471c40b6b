import { addTo, lastAtOrBefore } from '../../base/collections';
import type { PathRules } from '../../base/files';
import { pathKey } from '../../base/find-file';
import type { LineRecord, SourceLine } from '../object/program';

/** Where a line's code starts, once. `macroDepth` is the line's place in the address's macro stack. */
export interface LineStart {
  readonly address: number;
  readonly macroDepth: number;
}

const MAX_LINES_MOVED = 40;

const isCode = ({ kind }: LineRecord) => kind === 'code' || kind === 'unknown';

/** The lines that a record's bytes belong to: the outermost macro call first, the line itself last. */
export function macroStackOf(record: LineRecord | undefined): SourceLine[] {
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

/** A program's source lines, by address and by file. */
export class LineIndex {
  /** By address. */
  readonly records: readonly LineRecord[];
  private readonly starts = new Map<string, Map<number, LineStart[]>>();
  private readonly entryDepths = new Map<number, number>();
  private readonly keys = new Map<string, string>();

  constructor(
    lines: readonly LineRecord[],
    private readonly path: PathRules,
  ) {
    const filled = lines.filter(({ length, kind }) => length > 0 && kind !== 'reserved');
    this.records = filled.toSorted((a, b) => a.address - b.address);
    let previous: SourceLine[] = [];
    for (const record of filled.filter(isCode)) {
      const macroStack = macroStackOf(record);
      const entryDepth = Math.min(commonDepth(previous, macroStack), macroStack.length - 1);
      if (macroStack.length > 1) this.entryDepths.set(record.address, entryDepth);
      for (let macroDepth = entryDepth; macroDepth < macroStack.length; macroDepth++) {
        addTo(this.linesOf(macroStack[macroDepth].file), macroStack[macroDepth].line, {
          address: record.address,
          macroDepth,
        });
      }
      previous = macroStack;
    }
  }

  /** Every source file that has code. */
  get files(): string[] {
    return [...this.keys.keys()];
  }

  at(address: number): LineRecord | undefined {
    const index = lastAtOrBefore(this.records, address, (record) => record.address);
    return index >= 0 && address < this.records[index].address + this.records[index].length
      ? this.records[index]
      : undefined;
  }

  macroStackAt(address: number): SourceLine[] {
    return macroStackOf(this.at(address));
  }

  /** The outermost depth of an address's macro stack whose line starts there; else the innermost. */
  entryDepthAt(address: number): number {
    return this.entryDepths.get(address) ?? this.at(address)?.expandedFrom?.length ?? 0;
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

  private linesOf(file: string): Map<number, LineStart[]> {
    const key = this.keys.get(file) ?? pathKey(file, this.path);
    this.keys.set(file, key);
    const lines = this.starts.get(key) ?? new Map<number, LineStart[]>();
    this.starts.set(key, lines);
    return lines;
  }
}
