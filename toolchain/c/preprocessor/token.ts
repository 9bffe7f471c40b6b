import type { Expansion, Position, SourceFile } from '../common/position';

export type TokenKind =
  | 'identifier'
  /** The parser tells keywords from identifiers. */
  | 'keyword'
  | 'number'
  | 'character'
  | 'string'
  | 'punctuator'
  /** A stray character, or a quote that is not closed. */
  | 'other'
  /** A pragma for the parser; its text is what follows `#pragma`. */
  | 'pragma'
  | 'end';

export const DIGRAPHS: ReadonlyMap<string, string> = new Map([
  ['<:', '['],
  [':>', ']'],
  ['<%', '{'],
  ['%>', '}'],
  ['%:', '#'],
  ['%:%:', '##'],
]);

export class Token implements Position {
  startsLine = false;
  followsSpace = false;
  /** It named a macro inside that macro's own expansion, and is never expanded. */
  isPainted = false;
  argumentOf: Position | undefined = undefined;

  constructor(
    public kind: TokenKind,
    public text: string,
    readonly source: SourceFile,
    readonly line: number,
    readonly column: number,
    readonly length: number,
    readonly expansion: Expansion | undefined,
  ) {}

  copy(expansion = this.expansion): Token {
    const token = new Token(this.kind, this.text, this.source, this.line, this.column, this.length, expansion);
    token.followsSpace = this.followsSpace;
    token.isPainted = this.isPainted;
    token.argumentOf = this.argumentOf;
    return token;
  }

  passedTo(macro: Position): Token {
    const token = this.copy();
    token.argumentOf = macro;
    return token;
  }

  /** Another token in its place. */
  replacedBy(kind: TokenKind, text: string): Token {
    const token = this.copy();
    token.kind = kind;
    token.text = text;
    token.isPainted = false;
    return token;
  }
}

export const isHash = ({ text }: Token) => text === '#' || text === '%:';
export const isPaste = ({ text }: Token) => text === '##' || text === '%:%:';

export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, i) => (i > 0 && token.followsSpace ? ` ${token.text}` : token.text)).join('');
}

export const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Text that is in no file. Its name is in angle brackets. */
export function virtualSource(name: string, text: string): SourceFile {
  return { path: `<${name}>`, text, encoding: 'utf-8', isBuiltIn: false };
}
