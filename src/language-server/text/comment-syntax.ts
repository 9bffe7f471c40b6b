import type { Command } from '../../../adapter/firmware-tests/directives';
import type { TextSpan } from '../../../toolchain/expressions/characters';

/** The `@` comments of tests. docs/testing.md has more. */
export const COMMENT_DOCS: Record<Command['word'], { readonly syntax: string; readonly doc: string }> = {
  assert: { syntax: '@assert EXPRESSION', doc: 'Fails if a debugger expression is 0 when execution gets here.' },
  fail: { syntax: '@fail ["why"]', doc: 'Fails if it is reached.' },
  uart: { syntax: '@uart "text"', doc: 'Expects the text from the UART, after the last text that was expected.' },
  lcd: { syntax: '@lcd FILE.png', doc: 'Compares the LCD with a picture, pixel for pixel.' },
  input: {
    syntax: '@input [after TIME] KIND ...',
    doc: 'Gives an input, now or later: uart, key, switch, pin, analogue or touch.',
  },
  mark: { syntax: '@mark', doc: 'Starts the count for @states.' },
  states: { syntax: '@states <= N', doc: 'Bounds the estimated states since the last @mark, or since the test began.' },
  timeout: { syntax: '@timeout TIME', doc: 'Lets the test run so long from here, in emulated time.' },
  until: { syntax: '@until LABEL|TIME', doc: 'Runs the next call or jump only up to the label, or for the time.' },
};

const TOKEN = /'[^']'|;.*|\d[\w.]*|[$A-Za-z_.?][\w.@?$]*['`]?/g;
const SIZE_CAST = /^(?:byte|word|long|signed)\s*\(/i;

/** The part of a line's comment from its `@` on, if it begins with one. */
export function markedPart(comment: TextSpan | undefined): TextSpan | undefined {
  const at = comment && /^;+\s*(?=@)/.exec(comment.text)?.[0].length;
  return at ? { text: comment.text.slice(at), start: comment.start + at, end: comment.end } : undefined;
}

/** Whether a debugger expression follows the comment's word. `text` begins with the `@`. */
export const takesExpression = (text: string) => /^@(?:assert|states|until)\b/i.test(text);

/** The names in the expression of a comment, if it has one. `text` begins with the `@`. */
export function namesIn(text: string): TextSpan[] {
  if (!takesExpression(text) || /^@until\s+[\d.]+\s*[uµm]?s\s*(?:;|$)/i.test(text)) return [];
  return [...text.matchAll(TOKEN)]
    .slice(1)
    .flatMap(({ 0: name, index: start }) =>
      /^['\d;]|^\$[\da-f]+$/i.test(name) || SIZE_CAST.test(text.slice(start))
        ? []
        : { text: name, start, end: start + name.length },
    );
}
