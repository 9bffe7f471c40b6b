import type { FileSystem } from '../../base/files';
import type { Fragment } from '../assembler/syntax/fragment';
import type { COptions } from '../c/common/options';
import { compileC, type CompileResult, type LinePlace, type Piece } from '../c/compile';
import { preassemble } from './preassemble';

/** A C file as assembly, in pieces that can be left out. */
export interface CompiledFile extends CompileResult {
  readonly path: string;
  /** Most of the assembly's lines, assembled. */
  readonly fragments: readonly Fragment[];
}

export function compileAndAssemble(path: string, options: COptions, files: FileSystem): CompiledFile {
  const result = compileC(path, options, files);
  return { ...result, path, fragments: preassemble(result.assembly, result.pieces, files) };
}

/** The JSON in the cache and the prebuilt library. */
export interface StoredFile extends Omit<CompiledFile, 'lines'> {
  readonly sourceFiles: readonly string[];
  /** For each run of lines with one place: their count, the file's index or -1, the line, the column, and flags. */
  readonly places: readonly number[];
}

const NUMBERS_PER_RUN = 5;
const STATEMENT = 1;
const LOOP_TEST = 2;

export function toStored({ lines, ...rest }: CompiledFile): StoredFile {
  const sourceFiles: string[] = [];
  const places: number[] = [];
  for (const place of lines) {
    if (place && !sourceFiles.includes(place.file)) sourceFiles.push(place.file);
    const file = place ? sourceFiles.indexOf(place.file) : -1;
    const line = place?.line ?? 0;
    const column = place?.column ?? 0;
    const flags = (place?.isStatement ? STATEMENT : 0) | (place?.isLoopTest ? LOOP_TEST : 0);
    const last = places.length - NUMBERS_PER_RUN;
    const isSame = last >= 0 && places[last + 1] === file && places[last + 2] === line && places[last + 3] === column;
    if (isSame && places[last + 4] === flags) places[last]++;
    else places.push(1, file, line, column, flags);
  }
  return { ...rest, sourceFiles, places };
}

export function fromStored({ sourceFiles, places, ...rest }: StoredFile): CompiledFile {
  const lines: (LinePlace | null)[] = [];
  for (let at = 0; at < places.length; at += NUMBERS_PER_RUN) {
    const [file, flags] = [places[at + 1], places[at + 4]];
    const isStatement = (flags & STATEMENT) !== 0;
    let place: LinePlace | null = null;
    if (file >= 0) place = { file: sourceFiles[file], line: places[at + 2], column: places[at + 3], isStatement };
    if (place && flags & LOOP_TEST) place = { ...place, isLoopTest: true };
    for (let count = places[at]; count > 0; count--) lines.push(place);
  }
  return { ...rest, lines };
}

/** The names in the `public` or `extern` lines of assembly that a person wrote. */
export function namesDeclared(directive: 'public' | 'extern', lines: readonly string[]): string[] {
  const declaration = new RegExp(`^\\s*${directive}\\s+([^;]+)`, 'i');
  const operands = lines.flatMap((line) => declaration.exec(line)?.[1].split(',') ?? []);
  return operands.map((operand) => operand.trim().replace(/^(small|medium|large)\s+/i, ''));
}

export function linesOfPiece(lines: readonly string[], { firstLine, endLine }: Piece): string[] {
  return lines.slice(firstLine - 1, endLine - 1);
}

/** The names by which other files can reach a piece. */
export function publicNames(lines: readonly string[], piece: Piece): string[] {
  if (piece.kind === 'assembly') return namesDeclared('public', linesOfPiece(lines, piece));
  return piece.binding === 'local' ? [] : [piece.symbol];
}
