import { isPrintable, SHORTEST_FILL, SHORTEST_TEXT } from './code-discovery';
import { formatNumber } from './format';

/** A statement for some of the data, and how many bytes it stands for. */
export type DataLine = [text: string, length: number];

const SHORT_LINE_BYTES = 8;
const LONG_LINE_BYTES = 32;
const CHARACTERS_PER_LINE = 32;
const SHORTEST_STRING = 4;
/** From this length on, data is bulk that nobody reads byte by byte. */
const BULK_BYTES = 1024;
const SHORTEST_FILL_IN_BULK = 256;
/** Well within what the assembler repeats. */
const MAX_FILL = 0x100000;

const BYTE_TEXTS = Array.from({ length: 0x100 }, (_, byte) => formatNumber(byte));
const IS_PLAIN = Uint8Array.from(BYTE_TEXTS, (_, byte) =>
  Number(isPrintable(byte) && !'"\\'.includes(String.fromCharCode(byte))),
);

export const byteList = (bytes: Uint8Array) => `db ${Array.from(bytes, (byte) => BYTE_TEXTS[byte]).join(',')}`;

function fillLength(data: Uint8Array, start: number, limit: number): number {
  const stop = Math.min(data.length, start + limit);
  let end = start + 1;
  while (end < stop && data[end] === data[start]) end++;
  return end - start;
}

function textLength(data: Uint8Array, start: number): number {
  const stop = Math.min(data.length, start + CHARACTERS_PER_LINE);
  let end = start;
  while (end < stop && IS_PLAIN[data[end]]) end++;
  return end - start;
}

/** Fills and texts get lines of their own. `include` may stand for the long stretches between them. */
export function* dataLines(
  data: Uint8Array,
  include?: (offset: number, length: number) => string | undefined,
): Generator<DataLine> {
  const isBulk = data.length >= BULK_BYTES;
  const shortestText = isBulk ? SHORTEST_TEXT : SHORTEST_STRING;
  const shortestFill = isBulk ? SHORTEST_FILL_IN_BULK : SHORTEST_FILL;
  const perLine = isBulk ? LONG_LINE_BYTES : SHORT_LINE_BYTES;
  const isFill = (at: number) => data[at] === data[at + 1] && fillLength(data, at, shortestFill) === shortestFill;
  for (let start = 0; start < data.length;) {
    let length = textLength(data, start);
    if (isFill(start)) {
      length = fillLength(data, start, MAX_FILL);
      yield [`db ${length} dup (${BYTE_TEXTS[data[start]]})`, length];
    } else if (length >= shortestText || (length >= SHORTEST_STRING && IS_PLAIN[data[start - 1]])) {
      yield [`db "${String.fromCharCode(...data.subarray(start, start + length))}"`, length];
    } else {
      let end = start + 1;
      while (end < data.length && !isFill(end) && textLength(data, end) < shortestText) end++;
      length = end - start;
      const included = length >= BULK_BYTES ? include?.(start, length) : undefined;
      if (included) yield [included, length];
      for (let at = start; !included && at < end; at += perLine) {
        const bytes = data.subarray(at, Math.min(end, at + perLine));
        yield [byteList(bytes), bytes.length];
      }
    }
    start += length;
  }
}
