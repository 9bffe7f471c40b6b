import { quoted, SourceError } from '../errors/source-error';
import type { TextSpan } from './characters';
import type { Dialect } from './dialect';
import type { Expression } from './expression';

const COMMON_ESCAPES = { a: 7, b: 8, t: 9, n: 10, r: 13, e: 27, '"': 34, "'": 39, '\\': 92 };
const ESCAPES: Record<Dialect, Partial<Record<string, number>>> = {
  as: { ...COMMON_ESCAPES, i: 34, h: 39 },
  asm900: { ...COMMON_ESCAPES, v: 11, f: 12, '?': 63 },
};
/** An escape, or a run of characters beyond ASCII. */
const SPECIAL: Record<Dialect, RegExp> = {
  as: /\\\{[^}]*\}|\\(?:x[\da-f]{1,2}|0[0-7]{0,3}|\d{1,3}|.?)|[\u0080-\uffff]+/gis,
  asm900: /\\(?:x[\da-f]{1,2}|[0-7]{1,3}|.?)|[\u0080-\uffff]+/gis,
};

const notClosed = (literal: TextSpan) => new SourceError('syntax', 'this string is not closed', literal);

function escapedCode(escape: string, dialect: Dialect): number | undefined {
  if (/^x./i.test(escape)) return parseInt(escape.slice(1), 16);
  if (/^\d/.test(escape)) return parseInt(escape, dialect === 'as' && escape[0] !== '0' ? 10 : 8);
  return ESCAPES[dialect][escape.toLowerCase()];
}

function unescaped(escape: TextSpan, literal: TextSpan, dialect: Dialect): string {
  if (escape.text === '\\') throw notClosed(literal);
  const code = escapedCode(escape.text.slice(1), dialect);
  if (code !== undefined && code <= 0xff) return String.fromCharCode(code);
  throw new SourceError('syntax', `${quoted(escape.text)} is not an escape; a backslash is written '\\\\'`, escape);
}

/** Reads a string with its quotes. `parseInner` reads the expression of a `\{...}`. */
export function parseString(
  literal: TextSpan,
  dialect: Dialect,
  parseInner: (field: TextSpan) => Expression,
): Expression {
  const { text, start, end } = literal;
  if (text.length < 2 || text[text.length - 1] !== text[0]) throw notClosed(literal);
  const body = text.slice(1, -1);
  const parts: Expression[] = [];
  let plain = '';
  const pattern = SPECIAL[dialect];
  for (let at = 0; at < body.length;) {
    pattern.lastIndex = at;
    const match = pattern.exec(body);
    plain += body.slice(at, match?.index);
    if (!match) break;
    at = pattern.lastIndex;
    const part = { text: match[0], start: start + 1 + match.index, end: start + 1 + at };
    const isEscape = part.text[0] === '\\';
    if (isEscape && (part.text.length <= 2 || part.text[1] !== '{')) {
      plain += unescaped(part, literal, dialect);
      continue;
    }
    if (plain !== '') parts.push({ kind: 'literal', start, end, value: plain });
    plain = '';
    parts.push(
      isEscape
        ? parseInner({ text: part.text.slice(2, -1), start: part.start + 2, end: part.end - 1 })
        : { kind: 'text', start: part.start, end: part.end, text: part.text },
    );
  }
  const last = { kind: 'literal', start, end, value: plain } as const;
  return parts.length === 0 ? last : { kind: 'join', start, end, parts: plain === '' ? parts : [...parts, last] };
}
