import type { Module } from '../module';
import type { Named } from '../observer';
import { rewrite, type Insertion } from '../rewrite';
import { SourceError, type Span } from '../source-error';
import { STRING_PATTERN } from '../split-line';
import type { Statement } from '../statement';

export const BODY_OPENERS: ReadonlySet<string> = new Set(['macro', 'rept', 'irp', 'irpc', 'while']);

/** Takes the statements up to the `endm` that matches the current statement. */
export function takeBody(module: Module): Statement[] {
  const { reader } = module.interpreter;
  const { statements, index: start } = reader;
  let end = start;
  for (let depth = 1; end < statements.length; end++) {
    const { name } = statements[end].line;
    if (BODY_OPENERS.has(name)) depth++;
    else if (name === 'endm' && --depth === 0) break;
  }
  module.session.budget.spend((end - start) / 2);
  const { line } = module.statement;
  if (end === statements.length)
    throw new SourceError('unbalanced-block', `this ${line.name} has no endm`, line.mnemonic);
  reader.index = end + 1;
  const { observer } = module;
  if (observer) for (const stored of statements.slice(start, end + 1)) observer.passedOver?.(stored, 'stored', module);
  const statementAt = (index: number) => reader.expand?.(index) ?? statements[index];
  const body = statements.slice(start, end).map((_, offset) => statementAt(start + offset));
  if (statements[end].line.label) body.push(labelAlone(statementAt(end), module));
  return body;
}

/** A label before the `endm` marks the end of the body. */
function labelAlone(closing: Statement, { session }: Module): Statement {
  const { mnemonic, text } = closing.line;
  const removal = { start: mnemonic?.start ?? text.length, end: text.length, by: { text: '' } };
  return rewrite(closing, [removal], (made) => session.sources.madeLine(made, 'as'));
}

interface Hole extends Span {
  readonly parameter: number;
  readonly isInString: boolean;
}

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
    holes.push({ start: start - fence, end: end + fence, parameter, isInString: outsideStrings[start] === ' ' });
  }
  return holes;
}

/** A body whose parameters are replaced as text: in any case, inside strings, and between any non-alphanumeric characters. */
export class Template {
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
      module.session.budget.spend(2 + (text.length * (1 + joinedNames.length / 16)) / 8);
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
    const { budget, sources } = this.module.session;
    budget.spend(holes.length);
    const replacements = holes.map(({ start, end, parameter, isInString }) => {
      const argument = argumentFor(parameter);
      return { start, end, by: isInString && argument.isArgument ? upperCased(argument) : argument };
    });
    return rewrite(this.statements[index], replacements, (text) => sources.madeLine(text, 'as'));
  }
}
