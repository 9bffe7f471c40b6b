import type { Position, SourceFile } from '../common/position';
import type { Reporter } from '../common/reporter';
import { DIGRAPHS, Token, type TokenKind } from './token';

const TRIGRAPHS: Readonly<Record<string, string>> = {
  '=': '#',
  '(': '[',
  '/': '\\',
  ')': ']',
  "'": '^',
  '<': '{',
  '!': '|',
  '>': '}',
  '-': '~',
};
/** As in GCC, blanks may follow the backslash that joins two lines. */
const LINE_BREAK_OR_TRIGRAPH = /(?:\\|\?\?\/)[ \t]*\n|\n|\?\?[=(/)'<!>-]/g;

const PUNCTUATORS = [
  ...'[ ] ( ) { } . -> ++ -- & * + - ~ ! / % << >> < > <= >= == != ^ | && || ? : ; ...'.split(' '),
  ...'= *= /= %= += -= <<= >>= &= ^= |= , # ##'.split(' '),
  ...DIGRAPHS.keys(),
].sort((a, b) => b.length - a.length);
/** By the code of their first character, longest first. */
const PUNCTUATORS_BY_CODE = Array.from({ length: 128 }, (_, code) =>
  PUNCTUATORS.filter((text) => text.charCodeAt(0) === code),
);
const IS_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));
const WIDE_WORD_PART = /\p{ID_Continue}|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}/uy;
const UNIVERSAL_NAME = /\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5})/g;

/** Below A0H, only `$` may be written so in a name. */
const BASIC_UNIVERSAL_NAME = /\\(?:u|U0000)00(?!24)\d/;
const [NEWLINE, SPACE, QUOTE, APOSTROPHE, STAR, DOT, SLASH, ZERO, BACKSLASH] = Array.from('\n "\'*./0\\', (character) =>
  character.charCodeAt(0),
);
/** Pasted and Japanese text bring these, and a byte-order mark stays where files were joined. */
const WIDE_BLANKS = [0xa0, 0x3000, 0xfeff];

const isDigit = (code: number) => code >= ZERO && code < ZERO + 10;

/** A comment that starts with `@`, such as `// @assert n == 5`. */
export interface SourceAnnotation {
  readonly file: string;
  readonly line: number;
  /** Of the `@`. */
  readonly column: number;
  /** From the `@` to the end of the line. */
  readonly text: string;
}

/** Splits text into preprocessing tokens. */
export class Lexer {
  /** The text after trigraphs are replaced and lines are joined. */
  private readonly text: string;
  /** Where each line of the file starts in `text`. */
  private readonly lineStarts = [0];
  private readonly trigraphs = new Set<number>();
  private line = 0;
  private at = 0;
  private startsLine = true;
  private followsSpace = false;
  /** In a group that a condition leaves out. */
  isSkipping = false;

  constructor(
    readonly source: SourceFile,
    private readonly reporter?: Reporter,
    private readonly annotations?: SourceAnnotation[],
  ) {
    let removed = 0;
    this.text = source.text.replace(/\r\n?/g, '\n').replace(LINE_BREAK_OR_TRIGRAPH, (found, offset: number) => {
      const kept = found === '\n' ? found : found.endsWith('\n') ? '' : TRIGRAPHS[found[2]];
      if (!found.endsWith('\n')) this.trigraphs.add(offset - removed);
      removed += found.length - kept.length;
      if (found.endsWith('\n')) this.lineStarts.push(offset + found.length - removed);
      return kept;
    });
  }

  next(): Token {
    while (!this.skipBlanks()) {
      if (this.at >= this.text.length) return this.token('end', this.at, '');
      this.at++;
      this.startsLine = this.followsSpace = true;
    }
    return this.scan();
  }

  /** For a directive. The line's end is not passed. */
  restOfLine(): Token[] {
    const tokens: Token[] = [];
    while (this.skipBlanks()) tokens.push(this.scan());
    return tokens;
  }

  nextInLine(): Token | undefined {
    return this.skipBlanks() ? this.scan() : undefined;
  }

  /** `"name"` or `<name>`, in which a backslash and `//` mean nothing. */
  headerName(): Token | undefined {
    if (!this.skipBlanks()) return undefined;
    const pattern = /"[^"\n]*"|<[^>\n]*>/y;
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.take('string', pattern.lastIndex) : undefined;
  }

  /** The number of the line that reading has reached. */
  get currentLine(): number {
    return this.positionAt(this.at, 0).line;
  }

  /** False at the end of the line. */
  private skipBlanks(): boolean {
    const { text } = this;
    for (; this.at < text.length; this.followsSpace = true) {
      const code = text.charCodeAt(this.at);
      if (code === NEWLINE) return false;
      if (code <= SPACE || (code > 127 && WIDE_BLANKS.includes(code))) this.at++;
      else if (code !== SLASH) return true;
      else if (text.charCodeAt(this.at + 1) === SLASH) this.skipLineComment();
      else if (text.charCodeAt(this.at + 1) === STAR) this.skipBlockComment();
      else return true;
    }
    return false;
  }

  private endOfLine(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  private skipLineComment(): void {
    const end = this.endOfLine(this.at);
    const comment = this.annotations && !this.isSkipping ? this.text.slice(this.at + 2, end) : '';
    if (comment.trimStart().startsWith('@')) {
      const start = this.text.indexOf('@', this.at);
      const { line, column } = this.positionAt(start, 1);
      this.annotations?.push({ file: this.source.path, line, column, text: this.text.slice(start, end).trimEnd() });
    }
    this.at = end;
  }

  private skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.at + 2);
    if (end < 0) this.reporter?.error(this.positionAt(this.at, 2), 'unterminated /* comment');
    this.at = end < 0 ? this.text.length : end + 2;
  }

  private scan(): Token {
    const { text, at } = this;
    const code = text.charCodeAt(at);
    if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(at + 1)))) return this.scanNumber();
    if (code === QUOTE || code === APOSTROPHE) return this.scanQuoted(at);
    const wordEnd = this.endOfWord(at);
    if (wordEnd > at) return this.scanWord(wordEnd);
    for (const punctuator of PUNCTUATORS_BY_CODE[code] ?? [])
      if (text.startsWith(punctuator, at)) return this.token('punctuator', at + punctuator.length, punctuator);
    return this.take('other', at + (text.codePointAt(at)! > 0xffff ? 2 : 1));
  }

  private endOfWord(from: number): number {
    const { text } = this;
    for (let at = from; ;) {
      const code = text.charCodeAt(at);
      if (code < 128 && IS_WORD[code]) at++;
      else if (code >= 128 || code === BACKSLASH) {
        WIDE_WORD_PART.lastIndex = at;
        if (!WIDE_WORD_PART.test(text)) return at;
        at = WIDE_WORD_PART.lastIndex;
      } else return at;
    }
  }

  private scanWord(end: number): Token {
    const word = this.text.slice(this.at, end);
    const next = this.text.charCodeAt(end);
    if (next === QUOTE ? /^(?:[LuU]|u8)$/.test(word) : next === APOSTROPHE && /^[LuU]$/.test(word))
      return this.scanQuoted(end);
    if (!word.includes('\\')) return this.token('identifier', end, word);
    const name = word.replace(UNIVERSAL_NAME, (_, short?: string, long?: string) =>
      String.fromCodePoint(parseInt(short ?? long!, 16)),
    );
    return BASIC_UNIVERSAL_NAME.test(word) ? this.token('other', end, word) : this.token('identifier', end, name);
  }

  private scanNumber(): Token {
    const { text } = this;
    let end = this.endOfWord(this.at);
    while (text[end] === '.' || ((text[end] === '+' || text[end] === '-') && 'eEpP'.includes(text[end - 1])))
      end = this.endOfWord(end + 1);
    return this.take('number', end);
  }

  private scanQuoted(opening: number): Token {
    const { text } = this;
    const quote = text.charCodeAt(opening);
    for (let at = opening + 1; at < text.length && text.charCodeAt(at) !== NEWLINE; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) return this.take(quote === QUOTE ? 'string' : 'character', at + 1);
      if (code === BACKSLASH && text.charCodeAt(at + 1) !== NEWLINE) at++;
    }
    return this.take('other', this.endOfLine(opening));
  }

  private take(kind: TokenKind, end: number): Token {
    return this.token(kind, end, this.text.slice(this.at, end));
  }

  private token(kind: TokenKind, end: number, text: string): Token {
    const start = this.at;
    const column = this.columnAt(start);
    const token = new Token(kind, text, this.source, this.line + 1, column, end - start, undefined);
    token.startsLine = this.startsLine;
    token.followsSpace = this.followsSpace;
    this.startsLine = this.followsSpace = false;
    this.at = end;
    if (this.trigraphs.size > 0 && !this.isSkipping) this.warnOfTrigraphs(token, start, end);
    return token;
  }

  private warnOfTrigraphs(token: Token, start: number, end: number): void {
    for (let at = start; at < end; at++)
      if (this.trigraphs.has(at))
        this.reporter?.warning('trigraphs', token, `trigraph converted to '${this.text[at]}'`);
  }

  /** Also moves `line` on to the offset. */
  private columnAt(offset: number): number {
    const { lineStarts } = this;
    while (this.line + 1 < lineStarts.length && lineStarts[this.line + 1] <= offset) this.line++;
    return offset - lineStarts[this.line] + 1;
  }

  private positionAt(offset: number, length: number): Position {
    const column = this.columnAt(offset);
    return { source: this.source, line: this.line + 1, column, length, expansion: undefined };
  }
}

export function tokenize(source: SourceFile): Token[] {
  const lexer = new Lexer(source);
  const tokens: Token[] = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}
