// The assembly text of a unit, in pieces that the linker can leave out.
import { placeOf, placeOfStatement, type Position, type SourceFile } from '../../common/position';
import type { GlobalSymbol } from '../../ir/ir';

/** One function, variable or run of assembly. It has its own `section` and `public` lines. */
export interface Piece {
  readonly symbol: string;
  readonly binding: 'public' | 'weak' | 'local';
  readonly kind: 'function' | 'variable' | 'assembly';
  readonly section: string;
  /** It stays even if nothing refers to it. */
  readonly isKept: boolean;
  /** Some of its lines are the user's own assembly. */
  readonly hasAssembly?: boolean;
  readonly references: readonly string[];
  /** Lines of the assembly, from 1. The end is not included. */
  readonly firstLine: number;
  readonly endLine: number;
}

/** The C source of a line of the assembly. */
export interface LinePlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** A statement starts here. */
  readonly isStatement: boolean;
  readonly isLoopTest?: boolean;
}

export interface Section {
  readonly name: string;
  readonly type: 'code' | 'data' | 'romdata';
  /** Of its addresses, in bytes. */
  readonly addressSize: number;
  readonly alignment: number;
}

const WIDTH_NAMES = ['', 'small', 'medium', 'large'];
const MAX_COMMENT_LENGTH = 120;

/** Nothing in a comment may mean anything to the assembler's preprocessor, or to an editor with another encoding. */
const commentText = (text: string) =>
  text
    .trim()
    .slice(0, MAX_COMMENT_LENGTH)
    .replace(/\/[*/].*|\\$/, '')
    .replace(/\s/g, ' ')
    .replace(/[^ -~]|@/g, '?')
    .trimEnd();

export class AssemblyWriter {
  readonly text: string[] = ['\t$MAXIMUM'];
  readonly places: (LinePlace | null)[] = [null];
  readonly pieces: Piece[] = [];
  private readonly referenced = new Map<string, GlobalSymbol>();
  private references = new Set<string>();
  private readonly sourceLines = new Map<SourceFile, string[]>();
  private readonly alignments = new Map<string, number>();
  private labelCount = 0;

  /** The number of the line that is added next. */
  get nextLine(): number {
    return this.text.length + 1;
  }

  add(text: string, position?: Position, isStatement = false, isLoopTest = false): void {
    const place = position && placeOfStatement(position);
    const flags = isLoopTest ? { isStatement, isLoopTest } : { isStatement };
    this.text.push(text);
    this.places.push(place ? { file: place.source.path, line: place.line, column: place.column, ...flags } : null);
  }

  addSourceLine(position: Position): void {
    const { source, line } = placeOf(position);
    if (!this.sourceLines.has(source)) this.sourceLines.set(source, source.text.split(/\r\n|\r|\n/));
    this.add(`; ${line}: ${commentText(this.sourceLines.get(source)![line - 1] ?? '')}`);
  }

  readonly newLabel = () => `L.${++this.labelCount}`;

  readonly nameOf = (symbol: GlobalSymbol): string => {
    if (symbol.isLabel) {
      if (symbol.owner) this.nameOf(symbol.owner);
    } else {
      this.referenced.set(symbol.name, symbol);
      this.references.add(symbol.name);
    }
    return symbol.name;
  };

  addPiece(
    piece: Pick<Piece, 'symbol' | 'binding' | 'kind' | 'isKept' | 'hasAssembly'>,
    section: Section,
    write: () => void,
  ): void {
    const { name, type, addressSize, alignment } = section;
    // A section is as aligned as the most aligned thing in it, whichever of them are left out.
    const strictest = Math.max(alignment, this.alignments.get(name) ?? 1);
    this.alignments.set(name, strictest);
    this.add('');
    const firstLine = this.nextLine;
    this.add(`${name}\tsection ${type} ${WIDTH_NAMES[addressSize]} align=${strictest},1`);
    if (alignment > 1) this.add(`\talign\t${alignment}`);
    if (piece.binding !== 'local') this.add(`\tpublic\t${piece.symbol}`);
    write();
    this.references.delete(piece.symbol);
    this.pieces.push({ ...piece, section: name, references: [...this.references], firstLine, endLine: this.nextLine });
    this.references = new Set();
  }

  /** Declares what other units define, and gives that. */
  finish(): GlobalSymbol[] {
    for (const { symbol } of this.pieces) this.referenced.delete(symbol);
    this.add('');
    for (const { name, addressSize } of this.referenced.values())
      this.add(`\textern\t${WIDTH_NAMES[addressSize]} ${name}`);
    this.add('\tend');
    return [...this.referenced.values()];
  }
}
