// Every line passes through these in every pass, so they work on character codes.

const codeOf = (character: string) => character.charCodeAt(0);

export const COLON = codeOf(':');
export const COMMA = codeOf(',');
export const SEMICOLON = codeOf(';');
export const EQUALS = codeOf('=');
export const PLUS = codeOf('+');
export const MINUS = codeOf('-');
export const OPENING = codeOf('(');
export const CLOSING = codeOf(')');
export const QUOTE = codeOf('"');
export const APOSTROPHE = codeOf("'");

const SPACE = codeOf(' ');
const NO_BREAK_SPACE = 0xa0;
const IDEOGRAPHIC_SPACE = 0x3000;
const ZERO = codeOf('0');
const UPPER_A = codeOf('A');
const LOWER_A = codeOf('a');
const LETTERS = 26;
const NO_DIGIT = 10 + LETTERS;

/** Control characters count, as do the no-break and ideographic spaces that pasted text brings. */
export function isBlank(code: number): boolean {
  return code <= SPACE || code === NO_BREAK_SPACE || code === IDEOGRAPHIC_SPACE;
}

export function isDigit(code: number): boolean {
  return code >= ZERO && code < ZERO + 10;
}

export function lowerCase(code: number): number {
  return code >= UPPER_A && code < UPPER_A + LETTERS ? code - UPPER_A + LOWER_A : code;
}

/** Letters count from 10; for any other character, more than any radix allows. */
export function digitValue(code: number): number {
  if (isDigit(code)) return code - ZERO;
  const letter = lowerCase(code) - LOWER_A;
  return letter >= 0 && letter < LETTERS ? 10 + letter : NO_DIGIT;
}

export function isAlphanumeric(code: number): boolean {
  return digitValue(code) !== NO_DIGIT;
}

/** The first offset from `from` on that is not blank; else `limit`. */
export function skipBlanks(text: string, from: number, limit: number): number {
  let at = from;
  while (at < limit && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** A part of a line. `start` and `end` are offsets from 0. */
export interface TextSpan {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** The offset after the character at `at`, or after the string that it opens. The `'` of `F'` opens none. */
export function stepOver(text: string, at: number): number {
  const quote = text.charCodeAt(at);
  if (quote !== QUOTE && (quote !== APOSTROPHE || (at > 0 && isAlphanumeric(text.charCodeAt(at - 1))))) return at + 1;
  for (let inside = at + 1; inside < text.length; inside++) {
    if (text.charCodeAt(inside) === quote) return inside + 1;
    if (text[inside] === '\\') inside++;
  }
  return text.length;
}

/** For regular expressions: a string, as `stepOver` sees it. */
export const STRING_PATTERN = /"(?:\\.|[^"\\])*"?|(?<![A-Za-z\d])'(?:\\.|[^'\\])*'?/.source;
