import { COMMA, isBlank, isDigit, MINUS, skipBlanks } from '../../expressions/characters';
import { integerAt, type Syntax } from '../../expressions/number-syntax';
import type { ByteBuffer } from '../../object/byte-buffer';
import type { Line } from '../syntax/line';

const LARGEST_ELEMENT = 4;

/**
 * Reads a data line straight from its text, as long tables need. False unless it has only integers, each of which fits
 * its element: anything else is left to the expression parser, which also explains the faults.
 */
export function readNumberList(
  { text, restStart, restEnd }: Line,
  size: number,
  syntax: Syntax,
  out: ByteBuffer,
): boolean {
  if (size > LARGEST_ELEMENT) return false;
  const limit = 2 ** (8 * size);
  for (let at = restStart; at < restEnd; at = skipBlanks(text, at + 1, restEnd)) {
    const isNegative = text.charCodeAt(at) === MINUS;
    const start = isNegative ? ++at : at;
    if (!isDigit(text.charCodeAt(start)) && !'$%@'.includes(text[start])) return false;
    while (at < restEnd && text.charCodeAt(at) !== COMMA && !isBlank(text.charCodeAt(at))) at++;
    const value = integerAt(text, start, at, syntax);
    if (typeof value !== 'number' || (isNegative ? value > limit / 2 : value >= limit)) return false;
    out.put(isNegative ? -value : value, size);
    at = skipBlanks(text, at, restEnd);
    if (at === restEnd) return true;
    if (text.charCodeAt(at) !== COMMA) return false;
  }
  return false;
}

/** The value of one operand of a line that `readNumberList` has read. */
export function listedValue(bytes: string, index: number, count: number, written: string): number {
  const size = bytes.length / count;
  let value = 0;
  for (let at = size - 1; at >= 0; at--) value = 256 * value + bytes.charCodeAt(index * size + at);
  return written[0] === '-' && value > 0 ? value - 256 ** size : value;
}
