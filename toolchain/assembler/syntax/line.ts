import type { Budget } from '../../errors/limits';
import type { Span } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import type { Dialect } from '../../expressions/dialect';
import { nodeCount, type Expression } from '../../expressions/expression';
import type { Syntax } from '../../expressions/number-syntax';
import { parseExpression } from '../../expressions/parse-expression';
import { splitLine, splitOperands } from './split-line';

export class SourceOperand implements TextSpan {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  private parsed: Expression | undefined = undefined;
  private syntaxId = 0;

  constructor({ text, start, end }: TextSpan) {
    this.text = text;
    this.start = start;
    this.end = end;
  }

  /** If it has been asked for before. */
  knownExpression(syntax: Syntax): Expression | undefined {
    return this.syntaxId === syntax.id ? this.parsed : undefined;
  }

  expression(syntax: Syntax, budget: Budget): Expression {
    if (this.syntaxId !== syntax.id) {
      this.parsed = parseExpression(this, syntax);
      this.syntaxId = syntax.id;
      if (this.parsed.kind !== 'literal') budget.spend(nodeCount(this.parsed));
    }
    return this.parsed!;
  }
}

const NO_OPERANDS: readonly SourceOperand[] = [];
const ANNOTATION_MARK = /^;+\s*(?=@)/;

const MAX_NAMES = 1000;
const MAX_NAME_LENGTH = 12;
/** By the mnemonic as it is written. Lines share these strings, which saves memory and makes them quick to look up. */
const names = new Map<string, string>();

function nameOf(mnemonic: string): string {
  const known = names.get(mnemonic);
  if (known !== undefined) return known;
  const name = mnemonic.toLowerCase().replace(/^#\s+/, '#');
  if (names.size === MAX_NAMES) names.clear();
  if (mnemonic.length <= MAX_NAME_LENGTH) names.set(mnemonic, name);
  return name;
}

/**
 * A line's text, split. Equal lines share one, with whatever has been worked out from the text alone.
 * There may be very many, so most fields are kept as offsets.
 */
export class Line {
  readonly label: TextSpan | undefined;
  /** The mnemonic in lower case, or empty. */
  readonly name: string;
  /** A comment from its `@` on. */
  readonly annotation: TextSpan | undefined;
  /** AS's `{expression}` may be part of a name. */
  readonly hasBraces: boolean;
  readonly restStart: number;
  readonly restEnd: number;
  private readonly mnemonicStart: number;
  private readonly mnemonicEnd: number;

  /** The encoder's cache for this line. */
  plan: object | undefined = undefined;
  private split: readonly SourceOperand[] | undefined = undefined;
  /** One character for each byte, if the line gives the same bytes wherever it stands. */
  private bytes: string | undefined = undefined;
  private bytesSyntaxId = 0;
  private lastPass = 0;

  constructor(
    readonly text: string,
    dialect: Dialect,
    private keepsParse = true,
  ) {
    const { label, mnemonic, rest, comment } = splitLine(text, dialect);
    this.label = label;
    this.mnemonicStart = mnemonic?.start ?? 0;
    this.mnemonicEnd = mnemonic?.end ?? 0;
    this.restStart = rest.start;
    this.restEnd = rest.end;
    this.name = mnemonic ? nameOf(mnemonic.text) : '';
    const mark = comment && ANNOTATION_MARK.exec(comment.text)?.[0].length;
    this.annotation = mark
      ? { text: comment.text.slice(mark).trimEnd(), start: comment.start + mark, end: text.length }
      : undefined;
    this.hasBraces = dialect === 'as' && text.includes('{') && text.indexOf('{') < rest.end;
  }

  private field(start: number, end: number): TextSpan {
    return { text: this.text.slice(start, end), start, end };
  }

  get mnemonic(): TextSpan | undefined {
    return this.name === '' ? undefined : this.field(this.mnemonicStart, this.mnemonicEnd);
  }

  /** All the operands, trimmed. */
  get rest(): TextSpan {
    return this.field(this.restStart, this.restEnd);
  }

  get restLength(): number {
    return this.restEnd - this.restStart;
  }

  /** From the `;`. */
  get comment(): TextSpan | undefined {
    const start = this.text.indexOf(';', this.restEnd);
    return start < 0 ? undefined : this.field(start, this.text.length);
  }

  get operands(): readonly SourceOperand[] {
    if (this.restLength === 0) return NO_OPERANDS;
    return (this.split ??= splitOperands(this.rest).map((field) => new SourceOperand(field)));
  }

  /** From the label or mnemonic to the last operand. */
  get span(): Span {
    const { label, mnemonic, rest } = this;
    return { start: (label ?? mnemonic ?? rest).start, end: (rest.text ? rest : (mnemonic ?? label ?? rest)).end };
  }

  /** With no syntax, in whichever the line was last read. */
  constantBytes(syntax?: Syntax): string | undefined {
    return !syntax || syntax.id === this.bytesSyntaxId ? this.bytes : undefined;
  }

  keepConstantBytes(bytes: string, syntax: Syntax): void {
    this.bytes = bytes;
    this.bytesSyntaxId = syntax.id;
    this.split = this.plan = undefined;
  }

  /**
   * After each of its turns. The lines of a huge program would not all fit in memory parsed, so most of them keep
   * their parse only if they come round again. Either way has a price: the memory, or splitting them again.
   */
  release(pass: number, budget: Budget): void {
    if (this.keepsParse || !this.split) return;
    if (this.lastPass === pass) {
      this.keepsParse = true;
      budget.spend(4 + this.restLength / 2);
    } else {
      budget.spend(this.split.length);
      this.split = this.plan = undefined;
    }
    this.lastPass = pass;
  }
}
