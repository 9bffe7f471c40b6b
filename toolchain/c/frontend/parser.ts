import { getOrAdd } from '../../../base/collections';
import type { Target } from '../common/layout';
import { alignOf } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import type { Position } from '../common/position';
import type { Note, Reporter } from '../common/reporter';
import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { Type } from '../common/types';
import type { SourceAnnotation } from '../preprocessor/lexer';
import { DIGRAPHS, type Token } from '../preprocessor/token';
import type { Expression } from './ast';
import type { FunctionState } from './function-state';
import { KEYWORDS, UNSUPPORTED_WORDS } from './keywords';
import { Pragmas } from './pragmas';
import { Scope, type Entity, type Names } from './scope';
import { Unit } from './unit';

/** Abandons a statement or declaration whose error has been reported. */
export class SyntaxFailure extends Error {}

export interface ParserHooks {
  /** For the editor: a name is declared or used. */
  readonly onName?: (position: Position, entity: Entity) => void;
  /** For the debugger: the `// @` comments so far. Each that stands in a block gets an instruction of its own. */
  readonly annotations?: readonly SourceAnnotation[];
  /** For the debugger: `object.name`, where the object is no struct. */
  readonly member?: (object: Expression, name: string) => Expression | undefined;
}

const MAX_SHOWN_LENGTH = 40;

/** The place in the tokens, and all that is known there. The grammar is in the functions that take it. */
export class Parser {
  token: Token;
  previous: Token;
  readonly unit = new Unit();
  readonly pragmas: Pragmas;
  readonly fileScope: Scope;
  scope: Scope;
  function: FunctionState | undefined;
  /** Where automatic variables are collected. */
  locals: Variable[] = [];
  /** Assignments of the lengths of variable-length arrays, which the enclosing construct must evaluate. */
  pendingLengths: Expression[] = [];
  /** Above 0 in an operand that is not evaluated, where constants give no warnings. */
  unevaluated = 0;
  readonly parenthesized = new WeakSet<Expression>();
  private ahead: Token[] = [];
  private depth = 0;
  private openBraces = 0;
  private openParentheses = 0;
  private lastId = 0;

  constructor(
    private read: () => Token,
    readonly target: Target,
    readonly reporter: Reporter,
    readonly hooks: ParserHooks = {},
    outer?: Names,
  ) {
    this.pragmas = new Pragmas(reporter);
    this.scope = this.fileScope = new Scope('file', outer);
    this.previous = this.token = this.fetch();
  }

  private fetch(): Token {
    for (;;) {
      const token = this.read();
      if (token.kind === 'identifier') {
        const keyword = KEYWORDS.get(token.text);
        if (keyword === undefined) return token;
        token.kind = 'keyword';
        token.text = keyword;
      } else if (token.kind === 'punctuator' && token.text.length > 1)
        token.text = DIGRAPHS.get(token.text) ?? token.text;
      if (token.kind !== 'pragma') return token;
      this.pragmas.apply(token);
    }
  }

  /** Gives the token that it passes. */
  advance(): Token {
    const { token } = this;
    if (token.kind === 'punctuator') {
      if (token.text === '{') this.openBraces++;
      else if (token.text === '}') this.openBraces--;
      else if (token.text === '(') this.openParentheses++;
      else if (token.text === ')') this.openParentheses--;
    }
    this.token = this.ahead.length > 0 ? this.ahead.shift()! : this.fetch();
    return (this.previous = token);
  }

  peek(distance = 1): Token {
    while (this.ahead.length < distance) this.ahead.push(this.fetch());
    return this.ahead[distance - 1];
  }

  is(text: string): boolean {
    return this.token.text === text;
  }

  get isAtEnd(): boolean {
    return this.token.kind === 'end';
  }

  accept(text: string): Token | undefined {
    return this.token.text === text ? this.advance() : undefined;
  }

  expect(text: string, context = ''): Token {
    return this.accept(text) ?? this.expected(`'${text}'${context && ` ${context}`}`);
  }

  expectIdentifier(what: string): Token {
    return this.token.kind === 'identifier' ? this.advance() : this.expected(what);
  }

  /** One that is missing at the end of a line is reported there, and parsing goes on. */
  expectSemicolon(after: string): void {
    if (this.accept(';')) return;
    const { previous, token } = this;
    if (token.kind === 'other' || UNSUPPORTED_WORDS.has(token.text)) this.expected("';'");
    const { source, line, column, length, expansion } = previous;
    this.reporter.error({ source, line, column: column + length, length: 1, expansion }, `expected ';' after ${after}`);
    if (token.line === line && token.source === source && !this.is('}')) throw new SyntaxFailure();
  }

  expected(what: string): never {
    const { token } = this;
    const unsupported = UNSUPPORTED_WORDS.get(token.text);
    if (unsupported) return this.refuse(token, unsupported);
    if (token.kind === 'end') return this.fail(this.previous, `expected ${what} at the end of the input`);
    if (token.kind !== 'other')
      return this.fail(token, `expected ${what} before '${token.text.slice(0, MAX_SHOWN_LENGTH)}'`);
    const quote = /["']/.exec(token.text);
    return this.fail(
      token,
      quote ? `missing terminating ${quote[0]} character` : `stray '${token.text}' in the program`,
    );
  }

  fail(position: Position, message: string, ...notes: Note[]): never {
    this.reporter.error(position, message, ...notes);
    throw new SyntaxFailure();
  }

  refuse(position: Position, what: string): never {
    this.reporter.unsupported(position, what);
    throw new SyntaxFailure();
  }

  /** Reports an error, and gives an expression that causes no more. */
  invalid(position: Position, message?: string, ...notes: Note[]): Expression {
    if (message !== undefined) this.reporter.error(position, message, ...notes);
    return { kind: 'invalid', type: this.target.int, position };
  }

  enter(): void {
    if (++this.depth > C_LIMITS.nesting)
      this.reporter.overLimit(this.token, 'the code is nested too deeply', C_LIMITS.nesting);
  }

  leave(): void {
    this.depth--;
  }

  checkChain(length: number, what: string): void {
    if (length > C_LIMITS.chain) this.reporter.overLimit(this.token, `too many ${what} in a row`, C_LIMITS.chain);
  }

  /** Runs `parse` for one statement, member or declaration. After a syntax error, skips to the end of that. */
  recovering(parse: () => void): void {
    const { token, scope, depth, openBraces, openParentheses, unevaluated, locals, function: current } = this;
    const { extensionDepth } = this.reporter;
    if (token.text === '__extension__') this.reporter.extensionDepth++;
    try {
      parse();
    } catch (error) {
      if (!(error instanceof SyntaxFailure)) throw error;
      Object.assign(this, { scope, depth, unevaluated, locals, function: current, pendingLengths: [] });
      if (current) current.hasSyntaxErrors = true;
      this.skipConstruct(openBraces, token.text === 'for' ? openParentheses : Infinity);
      if (this.token === token && !this.isAtEnd) this.advance();
      this.openParentheses = openParentheses;
    }
    this.reporter.extensionDepth = extensionDepth;
  }

  private skipConstruct(braces: number, parentheses: number): void {
    while (!this.isAtEnd && !(this.is('}') && this.openBraces === braces)) {
      const { text, kind } = this.advance();
      if (this.openBraces > braces || this.is('else')) continue;
      if (
        text === '}' ? this.token.startsLine || this.accept(';') : text === ';' && this.openParentheses <= parentheses
      )
        return;
      // A quote that is not closed has taken the rest of its line.
      if (kind === 'other' && text.endsWith(';')) return;
    }
  }

  inScope<T>(scope: Scope, parse: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    const result = parse();
    this.scope = outer;
    return result;
  }

  withoutEvaluation<T>(parse: () => T, isUnevaluated = true): T {
    this.unevaluated += Number(isUnevaluated);
    const result = parse();
    this.unevaluated -= Number(isUnevaluated);
    return result;
  }

  /** Parses the compiler's own text, as if it all stood at `at`. */
  reading<T>(tokens: readonly Token[], at: Token, parse: () => T): T {
    const { read, token, previous, ahead } = this;
    const { isQuiet } = this.reporter;
    let next = 0;
    this.read = () =>
      next < tokens.length ? at.replacedBy(tokens[next].kind, tokens[next++].text) : at.replacedBy('end', '');
    this.ahead = [];
    this.token = this.fetch();
    this.reporter.isQuiet = true;
    try {
      return parse();
    } finally {
      Object.assign(this, { read, token, previous, ahead });
      this.reporter.isQuiet = isQuiet;
    }
  }

  /** Whether the function is an inline definition shows only at the end of the unit. */
  noteStaticUse(position: Position, what: string): void {
    const symbol = this.function?.symbol;
    if (symbol?.linkage === 'external' && symbol.inlining)
      getOrAdd(this.unit.staticUses, symbol, () => []).push({ what, position });
  }

  newVariable(name: string, type: Type, storage: Variable['storage'], position: Position): Variable {
    const variable: Variable = {
      kind: 'variable',
      name,
      id: ++this.lastId,
      position,
      linkage: 'none',
      isReferenced: false,
      type,
      storage,
      alignment: Math.max(1, alignOf(type, this.target)),
      isDefined: true,
      isAddressTaken: false,
    };
    if (storage === 'automatic') this.locals.push(variable);
    return variable;
  }

  newTemporary(type: Type, position: Position): Variable {
    return this.newVariable('', type, 'automatic', position);
  }

  newFunction(name: string, type: FunctionSymbol['type'], position: Position): FunctionSymbol {
    return {
      kind: 'function',
      name,
      id: ++this.lastId,
      position,
      linkage: 'external',
      isReferenced: false,
      type,
      isDefined: false,
    };
  }

  newLabel(name: string): Label {
    return { kind: 'label', name, id: ++this.lastId, isAddressTaken: false };
  }

  takePendingLengths(): Expression[] {
    return this.pendingLengths.splice(0);
  }
}
