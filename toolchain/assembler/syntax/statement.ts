import { countLeading } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import type { TextEncoding } from '../../../base/text';
import type { Span } from '../../errors/source-error';
import type { Dialect } from '../../expressions/dialect';
import type { Line } from './line';

export interface SourceFile {
  readonly path: string;
  readonly dialect: Dialect;
  readonly encoding: TextEncoding;
  readonly lines: readonly string[];
  /** Continued lines are joined. */
  readonly statements: readonly Statement[];
}

/** Where a stretch of a made-up statement came from. */
export interface Piece extends Span {
  readonly from: Statement;
  /** -1 for text that stands nowhere. */
  readonly fromStart: number;
  /** What it stands in place of in the statement that was rewritten; for unchanged text, itself. */
  readonly replaces: Span;
}

/** The first that ends at the offset or later; else the last. */
function pieceReaching(pieces: readonly Piece[], offset: number): Piece {
  return pieces[countLeading(pieces.length - 1, (index) => pieces[index].end < offset)];
}

export interface TextOrigin {
  readonly source: SourceFile;
  readonly range: SourceRange;
  /** The source has other text there, from which this was put together. */
  readonly composed: boolean;
}

/** A line at a place in the source. One that was rewritten, as a macro's is, knows where each of its pieces was. */
export class Statement {
  constructor(
    readonly line: Line,
    readonly source: SourceFile,
    readonly number: number,
    private readonly original?: Statement,
    private readonly pieces?: readonly Piece[],
  ) {}

  get isRewritten(): boolean {
    return this.original !== undefined;
  }

  /** Text that lies wholly in a macro's argument is found at the call. */
  locate({ start, end }: Span): TextOrigin {
    const { pieces, original, source } = this;
    if (!pieces || !original) {
      const range = { file: source.path, line: this.number, column: start + 1, endColumn: end + 1 };
      return { source, range, composed: false };
    }
    const first = pieceReaching(pieces, start + 1);
    const shift = first.fromStart - first.start;
    if (end <= first.end && first.fromStart >= 0) return first.from.locate({ start: start + shift, end: end + shift });
    const last = pieceReaching(pieces, end);
    const span = {
      start: first.from === original && first.fromStart >= 0 ? start + shift : first.replaces.start,
      end: last.from === original && last.fromStart >= 0 ? last.fromStart + end - last.start : last.replaces.end,
    };
    return { ...original.locate(span), composed: true };
  }
}
