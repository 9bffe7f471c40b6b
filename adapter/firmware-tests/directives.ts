import { suggestion } from '../../base/suggest';
import type { Input } from '../../emulator/core/io';
import { splitLine } from '../../toolchain/assembler/syntax/split-line';
import { isTestFile } from '../../toolchain/build/test-file';
import type { Annotation } from '../../toolchain/object/program';
import { ExpressionError, parseExpression } from '../debug/expressions/parse';
import { byteString, DirectiveError, parseInput, takeTime } from './arguments';

/** What an `@` comment asks for. */
export type Command =
  | { readonly word: 'assert'; readonly expression: string }
  | { readonly word: 'fail'; readonly message: string }
  | { readonly word: 'uart'; readonly bytes: string }
  | { readonly word: 'lcd'; readonly path: string }
  | { readonly word: 'input'; readonly input: Input; readonly afterSeconds: number }
  | { readonly word: 'mark' }
  | { readonly word: 'states'; readonly operator: string; readonly bound: string }
  | { readonly word: 'timeout'; readonly seconds: number }
  | { readonly word: 'until'; readonly place?: string; readonly seconds?: number };

export type TestDirective = Command & { readonly at: Annotation };

/** A comment that cannot be carried out. */
export interface Problem {
  readonly at: Annotation;
  readonly message: string;
}

function checked(expression: string): string {
  parseExpression(expression);
  return expression;
}

function need<T>(value: T | false | undefined, what: string): T {
  if (!value) throw new DirectiveError(`expected ${what}`);
  return value;
}

function wholeTime(text: string): number | undefined {
  const time = takeTime(text);
  return time?.rest === '' ? time.seconds : undefined;
}

const unquoted = (text: string) => text.replace(/^"(.*)"$/, '$1');

const READERS: { [Word in Command['word']]: (text: string) => Command & { word: Word } } = {
  assert: (text) => ({ word: 'assert', expression: checked(text) }),
  fail: (text) => ({ word: 'fail', message: unquoted(text) || 'execution must not get here' }),
  uart: (text) => ({ word: 'uart', bytes: need(byteString(text), 'at least one character') }),
  lcd: (text) => ({ word: 'lcd', path: need(/\.png"?$/i.test(text) && unquoted(text), 'the name of a .png file') }),
  input(text) {
    const delayed = /^after\s+(.*)/i.exec(text)?.[1];
    const time = delayed === undefined ? undefined : need(takeTime(delayed), "a time such as 20 ms after 'after'");
    return { word: 'input', input: parseInput(time?.rest ?? text), afterSeconds: time?.seconds ?? 0 };
  },
  mark: (text) => need(text === '' && ({ word: 'mark' } as const), 'nothing more'),
  states(text) {
    const [, operator = '<=', bound] = /^(<=|>=|==|<|>)?\s*(.*)/.exec(text)!;
    return { word: 'states', operator, bound: checked(bound) };
  },
  timeout: (text) => ({ word: 'timeout', seconds: need(wholeTime(text), 'a time such as 500 ms or 30 s') }),
  until(text) {
    const seconds = wholeTime(text);
    return seconds === undefined ? { word: 'until', place: checked(text) } : { word: 'until', seconds };
  },
};

const WORDS = Object.keys(READERS).map((word) => `@${word}`);

/** Undefined for a comment that is meant for another tool. Throws `DirectiveError` or `ExpressionError`. */
function commandOf({ text, file }: Annotation): Command | undefined {
  const [, word, rest] = /^(@\w*)\s*([^]*)/.exec(text.slice(0, splitLine(text, 'as').comment?.start).trimEnd())!;
  // An expression of C can be checked only against the program's types.
  if (word.toLowerCase() === '@assert' && /\.[ch]$/i.test(file))
    return { word: 'assert', expression: text.slice(word.length).trim() };
  if (WORDS.includes(word.toLowerCase())) return READERS[word.slice(1).toLowerCase() as Command['word']](rest);
  // Outside test files there may be documentation, such as `@param` or `@file`.
  if (!isTestFile(file) && suggestion(word, ['@assert']) === '') return undefined;
  throw new DirectiveError(`this word is not known${suggestion(word, WORDS) || `; the words are ${WORDS.join(' ')}`}`);
}

export function problemOf(at: Annotation, reason: string): Problem {
  return { at, message: `${/^@\w*/.exec(at.text)![0]}: ${reason}` };
}

/** Checks the syntax alone: names and inputs need a machine. */
export function readDirectives(annotations: readonly Annotation[]): {
  directives: TestDirective[];
  problems: Problem[];
} {
  const directives: TestDirective[] = [];
  const problems: Problem[] = [];
  for (const at of annotations) {
    try {
      const order = commandOf(at);
      if (order) directives.push({ ...order, at });
    } catch (error) {
      if (!(error instanceof DirectiveError || error instanceof ExpressionError)) throw error;
      problems.push(problemOf(at, error.message));
    }
  }
  return { directives, problems };
}
