import type { Span } from '../../errors/source-error';
import { STRING_PATTERN } from '../../expressions/characters';
import type { Named } from '../../object/symbol';
import { rewrite, type Insertion } from '../syntax/rewrite';
import type { Statement } from '../syntax/statement';
import type { Module } from './module';

interface Hole extends Span {
  readonly parameter: number;
  readonly isInString: boolean;
  /** It is `\name\` in a string, and the second backslash could begin an escape. */
  readonly mayBeEscapes: boolean;
}

const ESCAPE_START = /^[\dabehinrtx\\'{]/i;
const STRINGS = new RegExp(STRING_PATTERN, 'g');
const STRINGS_AND_LETTERS = new RegExp(`(${STRING_PATTERN})|[a-z]+`, 'g');

/** AS upper-cases arguments, but for their own strings. That shows only where one lands in a string of the body. */
function upperCased(argument: Insertion): Insertion {
  const text = argument.text.replace(STRINGS_AND_LETTERS, (part, string?: string) => string ?? part.toUpperCase());
  return { ...argument, text };
}

/** Matches every word. A name with `_` or `.` in it would be several words, so each of those is spelt out. */
function wordPattern(joinedNames: readonly string[]): RegExp {
  const longestFirst = joinedNames.toSorted((a, b) => b.length - a.length);
  const spelt = longestFirst.map((name) => `${name.replace(/[.$]/g, '\\$&')}(?![a-z\\d])`);
  return new RegExp([...spelt, '[a-z\\d]+'].join('|'), 'gi');
}

function holesIn(text: string, pattern: RegExp, indexes: ReadonlyMap<string, number>): Hole[] {
  const holes: Hole[] = [];
  let outsideStrings: string | undefined;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const parameter = indexes.get(match[0].toLowerCase());
    if (parameter === undefined) continue;
    const { index: start } = match;
    const end = pattern.lastIndex;
    outsideStrings ??= text.replace(STRINGS, (string) => ' '.repeat(string.length));
    // `\name\` joins an argument to the text beside it.
    const fence = Number(text[start - 1] === '\\' && text[end] === '\\' && holes.at(-1)?.end !== start);
    const isInString = outsideStrings[start] === ' ';
    const mayBeEscapes = fence === 1 && isInString && ESCAPE_START.test(text.slice(end + 1));
    holes.push({ start: start - fence, end: end + fence, parameter, isInString, mayBeEscapes });
  }
  return holes;
}

/** A body whose parameters are replaced as text: in any case, inside strings, and between any non-alphanumeric characters. */
export class MacroTemplate {
  private readonly holes: Hole[][];

  constructor(
    readonly statements: readonly Statement[],
    names: readonly string[],
    private readonly module: Module,
  ) {
    // Of two parameters with one name, the first counts.
    const indexes = new Map(names.map((name, index) => [name.toLowerCase(), index] as const).reverse());
    const joinedNames = [...indexes.keys()].filter((name) => /[^a-z\d]/.test(name));
    const pattern = wordPattern(joinedNames);
    this.holes = statements.map(({ line }) => {
      const text = line.annotation ? line.text : line.text.slice(0, line.restEnd);
      module.build.budget.spend(2 + (text.length * (1 + joinedNames.length / 16)) / 8);
      return holesIn(text, pattern, indexes);
    });
  }

  noteParameters(parameters: readonly Named[]): void {
    const { observer } = this.module;
    if (!observer) return;
    this.statements.forEach((statement, index) => {
      for (const { start, end, parameter } of this.holes[index]) {
        const fence = Number(statement.line.text[start] === '\\');
        const name = { start: start + fence, end: end - fence };
        if (parameter < parameters.length)
          observer.name?.(parameters[parameter], statement.locate(name), false, this.module);
      }
    });
  }

  expand(index: number, argumentFor: (parameter: number) => Insertion): Statement {
    const holes = this.holes[index];
    if (holes.length === 0) return this.statements[index];
    const { budget, sources } = this.module.build;
    budget.spend(holes.length);
    const replacements = holes.map(({ start, end, parameter, isInString, mayBeEscapes }) => {
      const argument = argumentFor(parameter);
      // AS knows no such joining, so where it would read two escapes, its bytes are the right ones.
      const kept = Number(mayBeEscapes && ESCAPE_START.test(argument.text));
      return {
        start: start + kept,
        end: end - kept,
        by: isInString && argument.isArgument ? upperCased(argument) : argument,
      };
    });
    return rewrite(this.statements[index], replacements, (text) => sources.madeLine(text, 'as'));
  }
}
