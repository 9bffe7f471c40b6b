import { addTo } from '../../base/collections';
import { LIMITS } from '../errors/limits';
import { quoted, SourceError, type Span } from '../errors/source-error';
import { isDigit, MINUS, PLUS, skipBlanks, stepOver, type TextSpan } from './characters';
import { keyOf, type Dialect } from './dialect';
import type { BinaryOperator, Expression, SymbolReference } from './expression';
import { integerAt, parseNumber, RELAXED_NOTATIONS, syntaxOf, type Syntax } from './number-syntax';
import { parseString } from './parse-string';

interface Operator {
  readonly text: string;
  readonly operator: BinaryOperator;
  readonly level: number;
}

type Level = Record<string, BinaryOperator>;
const EQUALITY: Level = { '==': '==', '!=': '!=' };
const ORDER: Level = { '<': '<', '<=': '<=', '>': '>', '>=': '>=' };
const SUM: Level = { '+': '+', '-': '-' };
const SHIFT: Level = { '<<': '<<', '>>': '>>' };

/** Loosest first. */
const LEVELS: Record<Dialect, Level[]> = {
  as: [
    { ...EQUALITY, ...ORDER, '=': '==', '<>': '!=' },
    { '!!': '!!' },
    { '||': '||' },
    { '&&': '&&' },
    SUM,
    { '*': '*', '/': '/', '#': 'remainder' },
    { '^': 'power' },
    { '!': 'xor' },
    { '|': '|' },
    { '&': '&' },
    { '><': 'mirror' },
    SHIFT,
  ],
  asm900: [
    { '||': '||' },
    { '&&': '&&' },
    { '|': '|' },
    { '^': 'xor' },
    { '&': '&' },
    EQUALITY,
    ORDER,
    SHIFT,
    SUM,
    { '*': '*', '/': '/', '%': 'remainder' },
  ],
};
const AS_PRODUCT_LEVEL = LEVELS.as.indexOf(SUM) + 1;

/** By first character, the longest first. */
function operatorsOf(levels: Level[]): Map<string, Operator[]> {
  const all = levels.flatMap((row, level) =>
    Object.entries(row).map(([text, operator]) => ({ text, operator, level })),
  );
  const byFirst = new Map<string, Operator[]>();
  for (const operator of all.sort((a, b) => b.text.length - a.text.length)) addTo(byFirst, operator.text[0], operator);
  return byFirst;
}

const OPERATORS = { as: operatorsOf(LEVELS.as), asm900: operatorsOf(LEVELS.asm900) };

const NAME: Record<Dialect, RegExp> = {
  as: /(?:\$\$|[A-Za-z_.\u00c0-\u2fff\u3001-\ufffc])[\w.\u00c0-\u2fff\u3001-\ufffc]*/y,
  asm900: /[A-Za-z_.?][\w.?$]*/y,
};
const NUMBER = /\d+(?:\.\d*)?e[+-]\d+(?!\w)|\d[\w.]*|[$%@]\w+|[hxbo]'[\da-f]+'?/iy;
const RELAXED = syntaxOf('as', RELAXED_NOTATIONS);

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}

export function isName(text: string, dialect: Dialect): boolean {
  const pattern = NAME[dialect];
  pattern.lastIndex = 0;
  return pattern.test(text) && pattern.lastIndex === text.length;
}

/** AS's nameless labels are reached by `-`, `--`, `+` and so on. */
export function isNamelessReference(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  return (last === PLUS || last === MINUS) && /^(?:\++|-+)$/.test(text);
}

export function referenceTo({ text, start, end }: TextSpan, dialect: Dialect, section?: string): SymbolReference {
  return { kind: 'symbol', start, end, name: text, key: keyOf(text, dialect), section };
}

const MAX_HEX_NUMBER_LENGTH = 16;

function whyNoNumber(text: string): string {
  if (/^\d+[a-f][\da-f]*$/i.test(text)) return "is not a number; a hex number ends in 'h'";
  return text.length > MAX_HEX_NUMBER_LENGTH ? 'is not a number of 64 bits or fewer' : 'is not a number';
}

class Parser {
  constructor(
    private readonly text: string,
    private readonly offset: number,
    private readonly syntax: Syntax,
    private at = 0,
  ) {}

  whole(depth: number): Expression {
    const expression = this.binary(0, depth);
    const next = this.peek();
    if (next === undefined) return expression;
    const hint = next === '%' && this.syntax.dialect === 'as' ? "; the remainder operator of AS is '#'" : '';
    return this.fail(`unexpected ${quoted(this.text.slice(this.at))}${hint}`, this.at, this.text.length);
  }

  leading(): { expression: Expression; end: number } {
    return { expression: this.binary(0, 0), end: this.at };
  }

  private peek(): string | undefined {
    const { text } = this;
    this.at = skipBlanks(text, this.at, text.length);
    return this.at < text.length ? text[this.at] : undefined;
  }

  private take(token: string): boolean {
    const found = this.peek() === token[0] && this.text.startsWith(token, this.at);
    if (found) this.at += token.length;
    return found;
  }

  private span(start: number, end: number): Span {
    return { start: this.offset + start, end: this.offset + end };
  }

  private fail(message: string, start: number, end: number): never {
    throw new SourceError('syntax', message, this.span(start, end));
  }

  private nextOperator(): Operator | undefined {
    const first = this.peek();
    const candidates = first && OPERATORS[this.syntax.dialect].get(first);
    if (!candidates) return undefined;
    for (const candidate of candidates)
      if (candidate.text.length === 1 || candidate.text[1] === this.text[this.at + 1]) return candidate;
    return undefined;
  }

  private binary(lowest: number, depth: number): Expression {
    let left = this.unary(lowest, depth + 1);
    for (let found = this.nextOperator(); found && found.level >= lowest; found = this.nextOperator()) {
      this.at += found.text.length;
      // A long chain makes as deep a tree as brackets do.
      const right = this.binary(found.level + 1, depth++);
      left = { kind: 'binary', start: left.start, end: right.end, operator: found.operator, left, right };
    }
    return left;
  }

  private unary(lowest: number, depth: number): Expression {
    if (depth > LIMITS.expressionDepth) {
      const message = `the expression is nested too deeply: the limit is ${LIMITS.expressionDepth} levels`;
      throw new SourceError('limit', message, this.span(0, this.text.length));
    }
    const isAs = this.syntax.dialect === 'as';
    const sign = this.peek();
    const start = this.offset + this.at;
    if (sign === '-' || sign === '+') {
      if (isAs && lowest > AS_PRODUCT_LEVEL) {
        this.fail('in AS a sign binds loosely, so a signed value needs brackets here', this.at, this.at + 1);
      }
      this.at++;
      const operand = isAs ? this.binary(AS_PRODUCT_LEVEL, depth) : this.unary(lowest, depth + 1);
      return sign === '+' ? operand : { kind: 'unary', start, end: operand.end, operator: 'negate', operand };
    }
    if (sign !== '~' && (isAs || sign !== '!')) return this.primary(depth);
    const operator = this.take(isAs ? '~~' : '!') ? 'not' : 'complement';
    if (operator === 'complement') this.at++;
    const operand = this.unary(Infinity, depth + 1);
    return { kind: 'unary', start, end: operand.end, operator, operand };
  }

  private primary(depth: number): Expression {
    const { text, at, syntax } = this;
    const start = this.offset + at;
    if (at >= text.length) this.fail('a value is missing', Math.max(0, at - 1), at);
    if (text[at] === '(') {
      this.at++;
      const inner = this.binary(0, depth);
      this.close(at);
      return inner;
    }
    if (text[at] === '"' || text[at] === "'") {
      this.at = stepOver(text, at);
      const literal = { text: text.slice(at, this.at), start, end: this.offset + this.at };
      return parseString(literal, syntax.dialect, (field) => new Parser(field.text, field.start, syntax).whole(depth));
    }
    const number = matchAt(NUMBER, text, at);
    if (number !== undefined) return this.number(number);
    const name = matchAt(NAME[syntax.dialect], text, at);
    if (name !== undefined) return this.named(name, depth);
    if (this.take('$')) return { kind: 'here', start, end: start + 1 };
    const hint = text[at] === '#' ? '; a constant is written without it' : '';
    return this.fail(`unexpected ${quoted(text[at])}${hint}`, at, at + 1);
  }

  private close(open: number): void {
    if (this.take(')')) return;
    if (this.peek() === undefined) this.fail('this bracket is not closed', open, open + 1);
    this.fail(`expected ')' before ${quoted(this.text.slice(this.at))}`, this.at, this.text.length);
  }

  private number(text: string): Expression {
    const start = this.offset + this.at;
    const end = start + text.length;
    this.at += text.length;
    const value = parseNumber(text, this.syntax);
    if (value !== undefined) return { kind: 'literal', start, end, value };
    const relaxed = this.syntax.dialect === 'as' ? parseNumber(text, RELAXED) : undefined;
    if (relaxed !== undefined && /^0x/i.test(text)) return { kind: 'tolerated', start, end, value: relaxed };
    const reason = relaxed === undefined ? whyNoNumber(text) : "is a number only after 'relaxed on'";
    throw new SourceError('number-syntax', `${quoted(text)} ${reason}`, { start, end });
  }

  private named(name: string, depth: number): Expression {
    const start = this.offset + this.at;
    this.at += name.length;
    const section = this.text.startsWith('[', this.at) ? matchAt(/\[[\w.]*\]/y, this.text, this.at) : undefined;
    this.at += section?.length ?? 0;
    if (!this.take('('))
      return referenceTo({ text: name, start, end: start + name.length }, this.syntax.dialect, section?.slice(1, -1));
    const open = this.at - 1;
    const parameters: Expression[] = [];
    if (this.peek() !== ')') {
      do parameters.push(this.binary(0, depth));
      while (this.take(','));
    }
    this.close(open);
    return { kind: 'call', start, end: this.offset + this.at, name, key: name.toLowerCase(), parameters };
  }
}

export function parseExpression(field: TextSpan, syntax: Syntax): Expression {
  const { text, start, end } = field;
  const value = text !== '' && isDigit(text.charCodeAt(0)) ? integerAt(text, 0, text.length, syntax) : undefined;
  if (value !== undefined) return { kind: 'literal', start, end, value };
  if (syntax.dialect === 'as' && isNamelessReference(text)) return referenceTo(field, 'as');
  return new Parser(text, start, syntax).whole(0);
}

/** Reads as much of the text from an offset on as makes an expression. */
export function parseLeadingExpression(
  text: string,
  from: number,
  syntax: Syntax,
): { expression: Expression; end: number } {
  return new Parser(text, 0, syntax, from).leading();
}
