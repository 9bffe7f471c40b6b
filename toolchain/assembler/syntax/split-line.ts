import {
  CLOSING,
  COLON,
  COMMA,
  EQUALS,
  isBlank,
  OPENING,
  QUOTE,
  SEMICOLON,
  skipBlanks,
  stepOver,
  type TextSpan,
} from '../../expressions/characters';
import type { Dialect } from '../../expressions/dialect';
import { DIRECTIVES } from './directive-list';
import { SPELLINGS } from './mnemonics';

export interface LineFields {
  /** Without its colon. */
  readonly label: TextSpan | undefined;
  readonly mnemonic: TextSpan | undefined;
  /** All the operands, trimmed; `splitOperands` takes them apart. */
  readonly rest: TextSpan;
  /** From the `;`. */
  readonly comment: TextSpan | undefined;
}

/** A stretch of the text, trimmed. `offset` is where the text itself starts in its line. */
export function fieldOf(text: string, start: number, end: number, offset = 0): TextSpan {
  start = skipBlanks(text, start, end);
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return { text: text.slice(start, end), start: start + offset, end: end + offset };
}

/** A stretch of a field, trimmed. */
export function partOf({ text, start }: TextSpan, from: number, to = text.length): TextSpan {
  return fieldOf(text, from, to, start);
}

function commentStart(text: string): number {
  if (!text.includes(';')) return text.length;
  let at = 0;
  while (at < text.length && text.charCodeAt(at) !== SEMICOLON) at = stepOver(text, at);
  return at;
}

function wordEnd(text: string, start: number, limit: number): number {
  if (start >= limit) return start;
  if (text[start] === '=') return start + 1;
  if (text[start] === ':') return text[start + 1] === '=' ? start + 2 : start;
  if (text[start] === '#') return start + /^#[ \t]*\w*/.exec(text.slice(start, limit))![0].length;
  let end = start + 1;
  for (; end < limit; end++) {
    const code = text.charCodeAt(end);
    if (isBlank(code) || code === COLON || code === EQUALS || code === OPENING || code === QUOTE) break;
  }
  return end;
}

/** Empty at a colon, and at the limit. */
function wordAt(text: string, from: number, limit: number): TextSpan {
  const start = skipBlanks(text, from, limit);
  const end = wordEnd(text, start, limit);
  return { text: text.slice(start, end), start, end };
}

const ASM900_WORDS = new Set([...SPELLINGS.asm900.keys(), ...DIRECTIVES.asm900.map(({ name }) => name)]);
const isReserved = (word: string) => word[0] === '$' || word[0] === '?' || ASM900_WORDS.has(word.toLowerCase());

/** Whether the first word of a line is a label, though it has no colon. */
const IS_BARE_LABEL: Record<Dialect, (word: TextSpan, next: string) => boolean> = {
  as: ({ start }, next) => start === 0 || /^(?:\.?equ|=|:=|macro)$/i.test(next),
  asm900({ text, start }, next) {
    if (/^(?:equ|section)$/i.test(next)) return true;
    if (isReserved(text)) return false;
    return start === 0 ? next === '' || isReserved(next) : /^d[sf]?[bwldp]$/i.test(next);
  },
};

/** Splits one line as the assembler does. */
export function splitLine(text: string, dialect: Dialect): LineFields {
  const limit = commentStart(text);
  let word = wordAt(text, 0, limit);
  let label: TextSpan | undefined;
  if (word.text !== '' && text[word.start] !== '#') {
    const next = wordAt(text, word.end, limit);
    const hasColon = next.text === '' && next.start < limit;
    if (hasColon || IS_BARE_LABEL[dialect](word, next.text)) {
      label = word;
      word = hasColon ? wordAt(text, next.start + (text[next.start + 1] === ':' ? 2 : 1), limit) : next;
    }
  }
  return {
    label,
    mnemonic: word.text === '' ? undefined : word,
    rest: fieldOf(text, word.end, limit),
    comment: limit < text.length ? { text: text.slice(limit), start: limit, end: text.length } : undefined,
  };
}

/** Splits at the commas that are outside brackets and strings. */
export function splitOperands(list: TextSpan): TextSpan[] {
  const { text } = list;
  if (text === '') return [];
  const operands: TextSpan[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at = stepOver(text, at)) {
    const code = text.charCodeAt(at);
    if (code === OPENING) depth++;
    else if (code === CLOSING) depth--;
    else if (code === COMMA && depth <= 0) {
      operands.push(partOf(list, start, at));
      start = at + 1;
    }
  }
  operands.push(partOf(list, start));
  return operands;
}

/** The offset of the bracket that closes the one at `open`, or -1. */
export function closingBracket(text: string, open: number): number {
  let depth = 0;
  for (let at = open; at < text.length; at = stepOver(text, at)) {
    const code = text.charCodeAt(at);
    if (code === OPENING) depth++;
    else if (code === CLOSING && --depth === 0) return at;
  }
  return -1;
}

/** What is inside, if one pair of brackets encloses the whole field. */
export function insideBrackets(field: TextSpan): TextSpan | undefined {
  const last = field.text.length - 1;
  return field.text[0] === '(' && closingBracket(field.text, 0) === last ? partOf(field, 1, last) : undefined;
}
