import { digitValue, isDigit, lowerCase } from './characters';
import type { Dialect } from './dialect';
import { Float, integerFrom, type Integer } from './values';

interface Marks {
  readonly prefix: string;
  readonly suffix: string;
  readonly radix: number;
}

const marks = (prefix: string, radix: number, suffix = ''): Marks => ({ prefix, suffix, radix });

/** By the names that AS's `intsyntax` uses. The first that matches wins. A closing `'` may be left out. */
const NOTATIONS = {
  hexh: marks('', 16, 'h'),
  '0xhex': marks('0x', 16),
  $hex: marks('$', 16),
  "h'hex'": marks("h'", 16, "'"),
  "x'hex'": marks("x'", 16, "'"),
  binb: marks('', 2, 'b'),
  '0bbin': marks('0b', 2),
  '0ybin': marks('0y', 2),
  '%bin': marks('%', 2),
  "b'bin'": marks("b'", 2, "'"),
  octo: marks('', 8, 'o'),
  octq: marks('', 8, 'q'),
  '@oct': marks('@', 8),
  "o'oct'": marks("o'", 8, "'"),
  '0oct': marks('0', 8),
};
export type Notation = keyof typeof NOTATIONS;

const ALL_NOTATIONS = Object.keys(NOTATIONS) as Notation[];
const SUFFIXES: Notation[] = ['hexh', 'binb', 'octo', 'octq'];
export const RELAXED_NOTATIONS = ALL_NOTATIONS.filter((name) => name !== '0ybin');
export const DEFAULT_NOTATIONS: Record<Dialect, readonly Notation[]> = {
  as: SUFFIXES,
  asm900: [...SUFFIXES, '0xhex', '0bbin', '0ybin', '0oct'],
};

export const isNotation = (name: string): name is Notation => Object.hasOwn(NOTATIONS, name);

/** All that decides how an expression's text is read. */
export interface Syntax {
  readonly dialect: Dialect;
  readonly radix: number;
  readonly notations: readonly Marks[];
  /** Equal for equal syntaxes, so that parsed expressions can be kept. */
  readonly id: number;
}

export const HIGHEST_RADIX = 36;

export function syntaxOf(dialect: Dialect, allowed = DEFAULT_NOTATIONS[dialect], radix = 10): Syntax {
  const names = ALL_NOTATIONS.filter((name) => allowed.includes(name));
  const mask = names.reduce((bits, name) => bits | (1 << ALL_NOTATIONS.indexOf(name)), 0);
  return { dialect, radix, notations: names.map((name) => NOTATIONS[name]), id: mask * HIGHEST_RADIX + radix };
}

/** Undefined unless the stretch is all digits, of 64 bits at most. */
function valueOfDigits(text: string, start: number, end: number, radix: number): Integer | undefined {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = digitValue(text.charCodeAt(at));
    if (digit >= radix) return undefined;
    value = value * radix + digit;
  }
  if (value <= Number.MAX_SAFE_INTEGER) return start < end ? value : undefined;
  if (value > 2 ** 65) return undefined;
  let exact = 0n;
  for (let at = start; at < end; at++) exact = exact * BigInt(radix) + BigInt(digitValue(text.charCodeAt(at)));
  return exact >> 64n ? undefined : integerFrom(exact);
}

function valueIn({ prefix, suffix, radix }: Marks, text: string, start: number, end: number): Integer | undefined {
  if (prefix === '' && !isDigit(text.charCodeAt(start))) return undefined;
  for (let index = 0; index < prefix.length; index++) {
    if (lowerCase(text.charCodeAt(start + index)) !== prefix.charCodeAt(index)) return undefined;
  }
  const hasSuffix = suffix !== '' && lowerCase(text.charCodeAt(end - 1)) === suffix.charCodeAt(0);
  if (prefix === '' && !hasSuffix) return undefined;
  return valueOfDigits(text, start + prefix.length, hasSuffix ? end - 1 : end, radix);
}

/** Of a stretch of the text. Undefined when that is no integer in this syntax. */
export function integerAt(text: string, start: number, end: number, syntax: Syntax): Integer | undefined {
  // Digits of the radix win, so above radix 11 the B of a binary suffix is a digit. A leading 0 may mean octal.
  const plain = valueOfDigits(text, start, end, syntax.radix);
  if (plain !== undefined && (syntax.radix !== 10 || text[start] !== '0' || plain === 0)) return plain;
  for (const notation of syntax.notations) {
    const value = valueIn(notation, text, start, end);
    if (value !== undefined) return value;
  }
  return plain;
}

const FLOAT = /^\d+(?:\.\d*(?:e[+-]?\d+)?|e[+-]?\d+)$/i;

/** Undefined when the text is no number in this syntax. */
export function parseNumber(text: string, syntax: Syntax): Integer | Float | undefined {
  const integer = integerAt(text, 0, text.length, syntax);
  return integer ?? (syntax.dialect === 'as' && FLOAT.test(text) ? new Float(Number(text)) : undefined);
}
