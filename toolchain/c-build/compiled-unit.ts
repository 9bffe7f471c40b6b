import { lastAtOrBefore } from '../../base/collections';
import { startOf, type SourceRange } from '../../base/diagnostics';
import { createModule } from '../assembler/interpreter';
import type { AssemblerContext, Module } from '../assembler/module/module';
import type { Fragment } from '../assembler/syntax/fragment';
import type { Piece } from '../c/compile';
import type { Unit } from '../object/build-context';
import { FULL_WIDTH, WIDTHS, type InputSection } from '../object/sections';
import type { AssemblySymbol } from '../object/symbol';
import { linesOfPiece, type CompiledFile } from './compiled-file';

/** The pieces of a compiled file that the program uses, as a module of the build. */
export class CompiledUnit implements Unit {
  readonly path: string;
  /** What the assembler calls the compiler's output. There is no such file. */
  readonly assemblyPath: string;
  readonly lines: readonly string[];
  readonly pieces: ReadonlyMap<string, Piece>;
  /** By their first lines. */
  readonly fragments: ReadonlyMap<number, Fragment>;
  readonly used = new Set<Piece>();
  private module: Module | undefined;
  private assembled = '';

  constructor(
    private readonly build: AssemblerContext,
    readonly file: CompiledFile,
    readonly isLibrary = false,
  ) {
    this.path = file.path;
    this.assemblyPath = `${file.path} (assembly)`;
    this.lines = file.assembly.split('\n');
    this.pieces = new Map(file.pieces.map((piece) => [piece.symbol, piece]));
    this.fragments = new Map(file.fragments.map((fragment) => [fragment.firstLine, fragment]));
  }

  get sections(): readonly InputSection[] {
    return this.module?.sections ?? [];
  }

  get allSymbols(): readonly AssemblySymbol[] {
    return this.module?.allSymbols ?? [];
  }

  /** In the order of the file. */
  get usedPieces(): Piece[] {
    return this.file.pieces.filter((piece) => this.used.has(piece));
  }

  run(): void {
    this.module?.run();
  }

  exported(name: string): AssemblySymbol | undefined {
    return this.module?.exported(name);
  }

  /** Static ones too. */
  symbolNamed(name: string): AssemblySymbol | undefined {
    return this.module?.symbols.globalNamed(name);
  }

  /** The C source of a line of the assembly, or else of the nearest line that has one. */
  rangeOfLine(line: number): SourceRange {
    const { lines, pieces } = this.file;
    const { firstLine = line, endLine = line } = pieces[lastAtOrBefore(pieces, line, (piece) => piece.firstLine)] ?? {};
    const place = lines.slice(firstLine - 1, line).findLast(Boolean) ?? lines.slice(line, endLine - 1).find(Boolean);
    if (!place) return startOf(this.path);
    return { file: place.file, line: place.line, column: place.column, endColumn: place.column + 1 };
  }

  /** Starts afresh if other pieces are used than before, and says so. `absent` are weak names that nothing defines. */
  update(absent: readonly string[]): boolean {
    const wanted = `${this.used.size} ${absent.join()}`;
    if (this.used.size === 0 || wanted === this.assembled) return false;
    this.assembled = wanted;
    const pieces = this.usedPieces;
    const lines = [...this.withZeros(pieces), ...absent.map((name) => `${name} equ 0`)];
    const parts = [...this.partsOf(pieces), ...absent.map((_, index) => this.lines.length + 1 + index)];
    const module = createModule(this.build, this.build.sources.generated(this.assemblyPath, lines, parts));
    module.isGenerated = true;
    // The compiler declares its externs after its pieces. A weak definition of its own may have become one too.
    const declarations = this.lines
      .slice(this.file.pieces.at(-1)!.endLine - 1)
      .filter((line) => /^\s+extern\s/.test(line));
    const widths = new Map(
      declarations.map((line) => line.trim().split(/\s+/)).map(([, word, name]) => [name, WIDTHS.get(word)]),
    );
    for (const name of pieces.flatMap(({ references }) => references)) {
      if (this.pieces.get(name)?.binding !== 'local')
        module.externs.set(name, { relocation: { section: undefined, width: widths.get(name) ?? FULL_WIDTH } });
    }
    // Known from the start, these do not cost a pass.
    for (const { symbol, binding, kind } of pieces)
      if (binding !== 'local' && kind !== 'assembly') module.publics.add(symbol);
    this.module = module;
    return true;
  }

  /** The fragments, and the numbers of the other lines that the assembler has to read. */
  private partsOf(pieces: readonly Piece[]): (number | Fragment)[] {
    const parts: (number | Fragment)[] = [];
    let openSection: string | undefined;
    for (const { firstLine, endLine, kind, hasAssembly } of pieces) {
      if (this.lines[firstLine - 1] !== openSection) parts.push(firstLine);
      openSection = kind === 'assembly' || hasAssembly ? undefined : this.lines[firstLine - 1];
      for (let number = firstLine + 1; number < endLine;) {
        const fragment = this.fragments.get(number);
        // Comments that show the C source need no work in every pass.
        if (fragment || !/^\s*(?:;|$)/.test(this.lines[number - 1])) parts.push(fragment ?? number);
        number += fragment?.lengths.length ?? 1;
      }
    }
    return parts;
  }

  /** Start-up code copies a section that has initial values as a whole, so its other variables need zeros in the image. */
  private withZeros(pieces: readonly Piece[]): string[] {
    const lines = [...this.lines];
    const variables = pieces.filter(({ kind }) => kind === 'variable');
    const hasValues = (piece: Piece) => linesOfPiece(lines, piece).some((line) => /\s(?:d[bwpld]|df\w)\s/.test(line));
    const copied = new Set(variables.filter(hasValues).map(({ section }) => section));
    for (const { firstLine, endLine } of variables.filter(({ section }) => copied.has(section))) {
      for (let index = firstLine - 1; index < endLine - 1; index++)
        lines[index] = lines[index].replace(/^(\S*\s+)dsb(\s+\d+)/, '$1dfb$2,0');
    }
    return lines;
  }
}
