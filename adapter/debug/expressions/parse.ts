import { parseInteger } from '../../../base/numbers';

export class ExpressionError extends Error {}

const MAX_EXPRESSION_LENGTH = 2000;
const MAX_EXPRESSION_NESTING = 64;

/** `text` is the node as it was written. */
export type Node = { readonly text: string } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name' }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Node }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Node; readonly right: Node }
  /** Round brackets, after the name of a function or alone. */
  | { readonly kind: 'brackets'; readonly name: string | undefined; readonly inner: Node }
  /** `flash:1400000h` or `bank5:800000h`. */
  | { readonly kind: 'stored'; readonly memory: string; readonly operand: Node }
  | { readonly kind: 'group'; readonly inner: Node }
);

/** Loosest first. Unlike in C, `A & 1 == 0` tests a bit. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['==', '=', '!=', '<>', '<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const UNARY = ['-', '+', '~', '!'];
const TOKEN = /'[^']'|[$A-Za-z_.@?][\w.@?$]*['`]?|\d\w*|\|\||&&|[=!<>]=|<>|<<|>>|\S/g;
const NAME = /^[$A-Za-z_.@?]/;

/** Whether a name before a colon is a memory. `(name:16)` may also be a label with the width of its encoding. */
export type IsMemory = (name: string, afterColon: string) => boolean;

interface Token {
  readonly text: string;
  readonly start: number;
}

function numberOf(text: string): number | undefined {
  if (/^'.'$/.test(text)) return text.charCodeAt(1);
  if (/^[01]+b$/i.test(text)) return parseInt(text, 2);
  return /^[\d$]/.test(text) ? parseInteger(text) : undefined;
}

class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private nesting = 0;

  constructor(
    private readonly source: string,
    private readonly isMemory: IsMemory,
  ) {
    this.tokens = [...source.matchAll(TOKEN)].map(({ 0: text, index }) => ({ text, start: index }));
  }

  whole(): Node {
    const node = this.binary(0);
    if (this.next < this.tokens.length) throw this.expected('an operator');
    return node;
  }

  private peek(ahead = 0): string {
    return this.tokens.at(this.next + ahead)?.text ?? '';
  }

  private take(text: string): boolean {
    if (this.peek() !== text) return false;
    this.next++;
    return true;
  }

  private textFrom(first: number): string {
    const last = this.tokens[this.next - 1];
    return this.source.slice(this.tokens[first].start, last.start + last.text.length);
  }

  private expected(what: string): ExpressionError {
    return new ExpressionError(`expected ${what} ${this.peek() ? `before '${this.peek()}'` : 'at the end'}`);
  }

  private binary(level: number): Node {
    if (level === LEVELS.length) return this.operand();
    const first = this.next;
    let left = this.binary(level + 1);
    // The + of `(XIX+)` has no right side.
    while (LEVELS[level].includes(this.peek()) && !(this.peek() === '+' && /^[):]$/.test(this.peek(1)))) {
      const operator = this.tokens[this.next++].text;
      const right = this.binary(level + 1);
      left = { kind: 'binary', operator, left, right, text: this.textFrom(first) };
    }
    return left;
  }

  private operand(): Node {
    if (++this.nesting > MAX_EXPRESSION_NESTING) {
      throw new ExpressionError(`the expression is nested more than ${MAX_EXPRESSION_NESTING} deep`);
    }
    const node = this.primary();
    this.nesting--;
    return node;
  }

  private primary(): Node {
    const first = this.next;
    const text = this.peek();
    const value = numberOf(text);
    if (value === undefined && /^\d/.test(text)) throw new ExpressionError(`'${text}' is not a number`);
    if (value === undefined && !NAME.test(text) && ![...UNARY, '(', '['].includes(text)) throw this.expected('a value');
    this.next++;
    if (value !== undefined) return { kind: 'number', value, text };
    if (UNARY.includes(text))
      return { kind: 'unary', operator: text, operand: this.operand(), text: this.textFrom(first) };
    if (text === '[') {
      const inner = this.binary(0);
      if (!this.take(']')) throw this.expected("']'");
      return { kind: 'group', inner, text: this.textFrom(first) };
    }
    if (this.peek() === ':' && this.isMemory(text, this.peek(1))) {
      this.next++;
      return { kind: 'stored', memory: text, operand: this.operand(), text: this.textFrom(first) };
    }
    if (text !== '(' && !this.take('(')) return { kind: 'name', text };
    const inner = this.binary(0);
    // Neither a step after the access nor the width of the encoding changes which address is meant.
    this.take('+');
    if (this.take(':') && /^\d+$/.test(this.peek())) this.next++;
    if (!this.take(')')) throw this.expected("')'");
    return { kind: 'brackets', name: text === '(' ? undefined : text.toLowerCase(), inner, text: this.textFrom(first) };
  }
}

export function parseExpression(text: string, isMemory: IsMemory = () => false): Node {
  if (text.length > MAX_EXPRESSION_LENGTH) {
    throw new ExpressionError(`the expression is longer than ${MAX_EXPRESSION_LENGTH} characters`);
  }
  return new Parser(text, isMemory).whole();
}
