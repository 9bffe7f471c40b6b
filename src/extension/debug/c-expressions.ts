// Finds the expression under the pointer in a line of C. The debug adapter is the one that parses it.
import { KEYWORDS } from '../../../toolchain/c/frontend/keywords';

export interface Span {
  readonly start: number;
  readonly end: number;
}

const MAX_LINE_LENGTH = 2000;
const TEXT_OR_COMMENT =
  /"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?|\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*(?:\s.*|\/|$)(?<![;,{)])$/g;
const NAME = /(?<![\w$])[A-Za-z_$][\w$]*/g;
const HAS_EFFECT = /\+\+|--|(?<![=!<>])=(?!=)|<<=|>>=|\w\s*\(/;

const codeOf = (line: string) =>
  line.slice(0, MAX_LINE_LENGTH).replace(TEXT_OR_COMMENT, (text) => ' '.repeat(text.length));

/** The bracket that matches the one at `from`; -1 if the line has none. */
function matching(code: string, from: number): number {
  const step = '(['.includes(code[from]) ? 1 : -1;
  for (let at = from, depth = 0; at >= 0 && at < code.length; at += step) {
    depth += Number('(['.includes(code[at])) - Number(')]'.includes(code[at]));
    if (depth === 0) return at;
  }
  return -1;
}

/** Where the chain of members and subscripts that ends at `end` begins; -1 if the line does not hold it all. */
function startOfChain(code: string, end: number): number {
  for (let at = end; ;) {
    while (code[at - 1] === ']' && at > 0) at = matching(code, at - 1);
    if (code[at - 1] === ')') {
      const opening = matching(code, at - 1);
      return /\w\s*$/.test(code.slice(0, Math.max(opening, 0)).replace(/\breturn\s*$/, '')) ? -1 : opening;
    }
    const [found, operator] = /(\s*(?:\.|->)\s*)?[A-Za-z_$][\w$]*$/.exec(code.slice(0, Math.max(at, 0))) ?? [];
    if (found === undefined) return -1;
    at -= found.length;
    if (!operator) return at;
  }
}

function spanEndingAt(code: string, end: number): Span | undefined {
  const start = startOfChain(code, end);
  const text = code.slice(start, end);
  return start < 0 || KEYWORDS.has(text) || HAS_EFFECT.test(text) ? undefined : { start, end };
}

function endOfSubscripts(code: string, from: number): number {
  let end = from;
  while (code[end] === '[' && matching(code, end) > 0) end = matching(code, end) + 1;
  return end;
}

/** A declaration's brackets hold a length, not an index. */
const isDeclared = (code: string, start: number) =>
  /(?:^|[;{(,])\s*(?!return\b|else\b|case\b|do\b)(?:\w+\s+)*\w+[\s*]+$/.test(
    code.slice(0, start).replace(/\w \* $/, '='),
  );

/** On `c` in `a.b->c[i].d` it is `a.b->c[i]`, on `b` it is `a.b`, and on `i` it is `i`. */
export function cExpressionAt(line: string, character: number): Span | undefined {
  const code = codeOf(line);
  const name = [...code.matchAll(NAME)].find(
    ({ index, 0: text }) => index <= character && character < index + text.length,
  );
  if (!name) {
    if (code[character] === '[') return spanEndingAt(code, matching(code, character) + 1);
    return code[character] === ']' ? spanEndingAt(code, character + 1) : undefined;
  }
  const end = name.index + name[0].length;
  return (
    (isDeclared(code, name.index) ? undefined : spanEndingAt(code, endOfSubscripts(code, end))) ??
    spanEndingAt(code, end)
  );
}

/** For inline values: each longest chain, but for functions and types. */
export function cExpressionsIn(line: string): Span[] {
  const code = codeOf(line);
  if (code.trimStart().startsWith('#')) return [];
  return [...code.matchAll(NAME)].flatMap(({ index }) => {
    const span = cExpressionAt(line, index);
    return span && !/^\s*(?:[\w(.]|->)/.test(code.slice(span.end)) ? [span] : [];
  });
}
