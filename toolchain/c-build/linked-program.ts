import { addTo } from '../../base/collections';
import type { FileSystem } from '../../base/files';
import type { LinePlace, Piece } from '../c/compile';
import { linkUnit } from '../debug-info/link-unit';
import type { DebugUnit } from '../object/debug-model';
import type { Annotation, LineRecord, Program, ProgramSymbol, SourceLine, UnusedFunction } from '../object/program';
import type { CompiledUnit } from './compiled-unit';
import { cNameOf } from './settings';

type SourcePlace = Omit<LinePlace, 'isStatement'>;

/** One compiled file after linking, in terms of its C source. */
class LinkedUnit {
  /** By line of the assembly, from 1: where its bytes begin, or those of the lines after it. */
  private readonly addresses: (number | undefined)[];
  private readonly loadOffsets: (number | undefined)[] = [];
  private readonly extents = new Map<Piece, { size: number; storedAt: number | undefined }>();
  readonly lines: (Omit<LineRecord, 'length'> & { length: number })[] = [];

  constructor(
    private readonly unit: CompiledUnit,
    records: readonly LineRecord[],
  ) {
    this.addresses = new Array<number | undefined>(unit.lines.length + 2);
    let next = 0;
    for (const piece of unit.usedPieces) {
      const first = next;
      while (next < records.length && records[next].line < piece.endLine) next++;
      this.addPiece(piece, records.slice(first, next));
    }
  }

  private addPiece(piece: Piece, records: readonly LineRecord[]): void {
    if (records.length === 0) return;
    const { unit, addresses } = this;
    // The image has only the first value of a variable.
    const isVariable = unit.symbolNamed(piece.symbol)?.relocation?.section?.type === 'data';
    const loadOffsetOf = ({ storedAt, address }: LineRecord) =>
      isVariable || storedAt === undefined ? undefined : storedAt - address;
    // The piece's first line only opens its section, and stands for the end of the piece before.
    let line = piece.firstLine + 1;
    let source: SourcePlace = unit.rangeOfLine(records[0].line);
    let size = 0;
    let address = 0;
    for (const record of records) {
      const loadOffset = loadOffsetOf(record);
      const lengths = unit.fragments.get(record.line)?.lengths ?? [record.length];
      address = record.address;
      for (let index = 0; index < lengths.length; index++) {
        if (lengths[index] === 0) continue;
        let startsStatement = false;
        for (; line <= record.line + index; line++) {
          addresses[line] = address;
          if (loadOffset !== undefined) this.loadOffsets[line] = loadOffset;
          const place = unit.file.lines[line - 1];
          source = place ?? source;
          startsStatement ||= place?.isStatement === true;
        }
        this.addLine(source, startsStatement, record.kind, address, lengths[index], loadOffset);
        address += lengths[index];
      }
      size += record.length;
    }
    for (; line <= piece.endLine; line++) addresses[line] = address;
    this.extents.set(piece, { size, storedAt: isVariable ? undefined : records[0].storedAt });
  }

  /** The instructions of one statement make one record. */
  private addLine(
    { file, line, column, isLoopTest }: SourcePlace,
    isStatement: boolean,
    kind: LineRecord['kind'],
    address: number,
    length: number,
    loadOffset: number | undefined,
  ): void {
    const last = this.lines.at(-1);
    const isSameStatement = last?.line === line && last.column === column && last.file === file && last.kind === kind;
    if (isSameStatement && !isStatement && last.address + last.length === address) {
      last.length += length;
      return;
    }
    const storedAt = loadOffset === undefined ? undefined : address + loadOffset;
    const record = { file, line, column, isStatement, address, length, kind, storedAt };
    this.lines.push(isLoopTest && isStatement ? { ...record, isLoopTest } : record);
  }

  private addressOf(name: string): number | undefined {
    const { unit } = this;
    const piece = unit.pieces.get(name);
    const value = piece && unit.used.has(piece) ? unit.symbolNamed(name)?.value : undefined;
    return typeof value === 'number' ? value : undefined;
  }

  /** Functions and variables under their C names. */
  symbols(): ProgramSymbol[] {
    return this.unit.usedPieces.flatMap((piece) => {
      const [name, value] = [cNameOf(piece.symbol), this.addressOf(piece.symbol)];
      if (name === undefined || value === undefined || piece.kind === 'assembly') return [];
      const { file, line } = this.unit.rangeOfLine(piece.firstLine);
      const { size = 0, storedAt } = this.extents.get(piece) ?? {};
      // The library's static names must not hide the program's.
      const isHidden = this.unit.isLibrary && piece.binding === 'local';
      const names = isHidden ? { name: `library.${name}` } : { name, assemblyName: piece.symbol };
      const symbol = { ...names, value, size, definedAt: { file, line } };
      const shape = piece.kind === 'function' ? { kind: 'code' as const } : this.shapeOfData(piece, size);
      return [{ ...symbol, ...shape, ...(storedAt === undefined ? {} : { storedAt }) }];
    });
  }

  private shapeOfData(piece: Piece, size: number) {
    const first = this.unit.symbolNamed(piece.symbol)?.elementSize ?? 1;
    const elementSize = size === 2 || size === 4 ? size : size % first === 0 ? first : 1;
    return { kind: 'data' as const, elementSize, count: Math.max(size / elementSize, 1) };
  }

  /** A `// @` comment takes effect at the NOP that it has at -O0, or else at the first statement after its line. */
  annotations(recordsBefore: number): Annotation[] {
    const { lines } = this;
    return this.unit.file.annotations.flatMap((annotation) => {
      const isMark = (place?: (SourceLine & { column?: number }) | null) =>
        place?.line === annotation.line && place.column === annotation.column && place.file === annotation.file;
      const index = this.unit.file.lines.some(isMark) ? lines.findIndex(isMark) : this.statementAfter(annotation);
      if (index < 0) return [];
      const { address, storedAt } = lines[index];
      const stored = storedAt === undefined ? {} : { storedAt };
      return [
        {
          ...annotation,
          address,
          ...stored,
          recordsBefore: recordsBefore + index,
          followsLabel: false,
          labelsAfter: [],
        },
      ];
    });
  }

  private statementAfter(comment: SourceLine): number {
    const { lines } = this;
    let index = -1;
    lines.forEach(({ file, line, kind, isStatement }, at) => {
      const follows = file === comment.file && line > comment.line && kind === 'code' && isStatement;
      if (follows && (index < 0 || line < lines[index].line)) index = at;
    });
    return index < 0 || this.isDropped(comment, lines[index].line) ? -1 : index;
  }

  /** The statement that follows the comment is in a function that was left out. */
  private isDropped({ file, line }: { file: string; line: number }, nextLinked: number): boolean {
    return this.unit.file.lines.some(
      (place) => place?.isStatement && place.file === file && place.line > line && place.line < nextLinked,
    );
  }

  debug(): DebugUnit {
    const { unit, addresses, loadOffsets } = this;
    const linked = linkUnit(unit.file.debug, {
      ofLine: (line) => addresses[line],
      // An __io variable has its address for a name.
      ofSymbol: (name) => (/^\d+$/.test(name) ? Number(name) : this.addressOf(name)),
      storedAt: (line) => loadOffsets[line] && addresses[line]! + loadOffsets[line],
    });
    return unit.isLibrary ? { ...linked, isLibrary: true } : linked;
  }
}

/** A conditional jump as the compiler writes it, with the next line. One over a shift by 0 is not in the source. */
const BRANCH = /^\t(?:jr?|djnz)\t\w+,.*\n(?!\ts[lr][al]\t(?:a|16),)/;

function unusedFunctionsOf(unit: CompiledUnit): UnusedFunction[] {
  const { pieces, lines, assembly } = unit.file;
  const text = assembly.split('\n');
  return pieces
    .filter((piece) => piece.kind === 'function' && !unit.used.has(piece))
    .map(({ symbol, firstLine, endLine }) => {
      const { file, line } = unit.rangeOfLine(firstLine);
      const places = lines
        .slice(firstLine - 1, endLine - 1)
        .filter((place) => place?.isStatement && place.file === file);
      const branches = lines
        .slice(firstLine - 1, endLine - 1)
        .flatMap((place, index) =>
          place?.file === file && BRANCH.test(text.slice(firstLine - 1 + index, firstLine + 1 + index).join('\n'))
            ? place
            : [],
        );
      return {
        name: cNameOf(symbol) ?? symbol,
        file,
        line,
        lines: [...new Set(places.map((place) => place!.line))],
        branches,
      };
    });
}

/** Puts C lines, names and debug information in place of those of the compiler's assembly. */
export function inTermsOfC(program: Program, units: readonly CompiledUnit[], { cFolder, path }: FileSystem): Program {
  const recordsOf = new Map<string, LineRecord[]>(units.map(({ assemblyPath }) => [assemblyPath, []]));
  const lines: LineRecord[] = [];
  const keptBefore = program.lines.map((record) => {
    if (!recordsOf.has(record.file)) return lines.push(record) - 1;
    addTo(recordsOf, record.file, record);
    return lines.length;
  });
  const annotations = program.annotations
    .filter(({ file }) => !recordsOf.has(file))
    .map((annotation) => ({ ...annotation, recordsBefore: keptBefore[annotation.recordsBefore] ?? lines.length }));
  const symbols = program.symbols.filter(({ definedAt }) => !recordsOf.has(definedAt?.file ?? ''));
  const debugUnits: DebugUnit[] = [];
  for (const unit of units.filter(({ used }) => used.size > 0)) {
    const linked = new LinkedUnit(unit, recordsOf.get(unit.assemblyPath)!);
    annotations.push(...linked.annotations(lines.length));
    for (const record of linked.lines) lines.push(record);
    for (const symbol of linked.symbols()) symbols.push(symbol);
    symbols.push(...publicLabels(program, unit));
    debugUnits.push(linked.debug());
  }
  const libraryFiles = [...new Set(lines.map(({ file }) => file))].filter(
    (file) => cFolder && file.startsWith(path.resolve(cFolder) + path.sep),
  );
  const unusedFunctions = units.filter(({ isLibrary }) => !isLibrary).flatMap(unusedFunctionsOf);
  return {
    ...program,
    symbols,
    lines,
    annotations,
    unusedFunctions,
    debug: { version: 1, units: debugUnits, libraryFiles },
  };
}

/** Those of assembly in a C file, and of the compiler's helpers. */
function publicLabels({ symbols }: Program, unit: CompiledUnit): ProgramSymbol[] {
  if (unit.usedPieces.every(({ kind }) => kind !== 'assembly')) return [];
  return symbols.flatMap((symbol) => {
    const { name, definedAt } = symbol;
    const isOfC = (unit.pieces.get(name)?.kind ?? 'assembly') !== 'assembly';
    if (definedAt?.file !== unit.assemblyPath || !unit.exported(name) || isOfC) return [];
    const { file, line } = unit.rangeOfLine(definedAt.line);
    return [{ ...symbol, definedAt: { file, line } }];
  });
}
