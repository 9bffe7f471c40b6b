import { countLeading } from '../collections';
import type { SourceRange } from '../diagnostics';
import type { TextEncoding } from '../text';
import type { Dialect } from './dialect';
import { nodeCount, type Expression } from './expression';
import type { InstructionPlan } from './instructions/plan';
import type { Budget } from './limits';
import type { Syntax } from './number-syntax';
import { parseExpression } from './parse-expression';
import type { Span } from './source-error';
import { splitLine, splitOperands, type Field } from './split-line';

export class Operand implements Field {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  private parsed: Expression | undefined;
  private syntaxId = 0;

  constructor({ text, start, end }: Field) {
    this.text = text;
    this.start = start;
    this.end = end;
  }

  /** A parse is charged for the memory that it keeps. */
  expression(syntax: Syntax, budget: Budget): Expression {
    if (this.syntaxId !== syntax.id) {
      this.parsed = parseExpression(this, syntax);
      this.syntaxId = syntax.id;
      if (this.parsed.kind !== 'literal') budget.spend(4 * nodeCount(this.parsed));
    }
    return this.parsed!;
  }
}

/** The bytes of a data line that has only numbers, one character each. */
export interface ConstantData {
  readonly syntaxId: number;
  readonly bytes: string;
}

/** A line's text, split. Equal lines share one, with whatever has been worked out from the text alone. */
export class Line {
  readonly label: Field | undefined;
  readonly mnemonic: Field | undefined;
  readonly rest: Field;
  readonly comment: Field | undefined;
  /** The mnemonic in lower case, or empty. */
  readonly name: string;
  /** A comment from its `@` on. */
  readonly annotation: Field | undefined;
  /** AS's `{expression}` may be part of a name. */
  readonly hasBraces: boolean;
  plan: InstructionPlan | undefined;
  private data: ConstantData | undefined;
  private split: readonly Operand[] | undefined;

  constructor(
    readonly text: string,
    dialect: Dialect,
    private readonly keepsParse = true,
  ) {
    const { label, mnemonic, rest, comment } = splitLine(text, dialect);
    this.label = label;
    this.mnemonic = mnemonic;
    this.rest = rest;
    this.comment = comment;
    const name = mnemonic?.text.toLowerCase() ?? '';
    this.name = name[0] === '#' ? name.replace(/\s+/, '') : name;
    const mark = comment && /^;+\s*(?=@)/.exec(comment.text)?.[0].length;
    this.annotation = mark
      ? { text: comment.text.slice(mark).trimEnd(), start: comment.start + mark, end: text.length }
      : undefined;
    this.hasBraces = dialect === 'as' && text.lastIndexOf('{', rest.end) >= 0;
  }

  get operands(): readonly Operand[] {
    return (this.split ??= splitOperands(this.rest).map((field) => new Operand(field)));
  }

  get constantData(): ConstantData | undefined {
    return this.data;
  }

  /** Big tables would not fit in memory as operands, so those are dropped. */
  keepAsConstantData(data: ConstantData): void {
    this.data = data;
    this.split = undefined;
  }

  /** After its turn in a pass. The lines of a huge program would not all fit in memory parsed. */
  release(): void {
    if (!this.keepsParse) this.split = this.plan = undefined;
  }

  /** From the label or mnemonic to the last operand. */
  get span(): Span {
    return {
      start: (this.label ?? this.mnemonic ?? this.rest).start,
      end: (this.rest.text ? this.rest : (this.mnemonic ?? this.label ?? this.rest)).end,
    };
  }
}

export interface Source {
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
  readonly fromStart: number;
  /** What it stands in place of in the statement that was rewritten; for unchanged text, itself. */
  readonly replaces: Span;
}

/** The first that ends at the offset or later; else the last. */
function pieceReaching(pieces: readonly Piece[], offset: number): Piece {
  return pieces[countLeading(pieces.length - 1, (index) => pieces[index].end < offset)];
}

export interface Place {
  readonly source: Source;
  readonly range: SourceRange;
  /** The source has other text there, from which this was put together. */
  readonly composed: boolean;
}

/** A line at a place in the source. One that was rewritten, as a macro's is, knows where each of its pieces was. */
export class Statement {
  constructor(
    readonly line: Line,
    readonly source: Source,
    readonly number: number,
    private readonly original?: Statement,
    private readonly pieces?: readonly Piece[],
  ) {}

  /** Text that lies wholly in a macro's argument is found at the call. */
  locate({ start, end }: Span): Place {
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
