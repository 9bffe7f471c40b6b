import { counted } from '../../numbers';
import { isAlphanumeric, skipBlanks } from '../characters';
import type { PreprocessorDirective } from '../directive-list';
import { LIMITS, lineTooLong } from '../limits';
import type { Module } from '../module';
import type { Named } from '../observer';
import { rewrite, type Replacement } from '../rewrite';
import { SourceError, quoted, type Span } from '../source-error';
import { STRING_PATTERN, closingBracket, fieldOf, splitOperands, stepOver } from '../split-line';
import type { Line } from '../line';
import type { Statement } from '../statement';
import { ELSE, ENDIF, isTrue, not, opening } from './conditionals';
import { conditional, ignored, onlyOperand, plain, type Directive } from './directive';
import { INCLUDE } from './files';

interface Define extends Named {
  readonly value: string;
  readonly namesItself: boolean;
}

/** Strings and numbers are matched too, so that no name is found inside them. */
const TOKENS = new RegExp(`${STRING_PATTERN}|\\w+`, 'g');
const ROUNDS = 32;
const BODY_TOKENS = new RegExp(`${TOKENS.source}|#\\s*\\w+`, 'g');

function wordEnd(text: string, start: number): number {
  let end = start;
  while (end < text.length && (isAlphanumeric(text.charCodeAt(end)) || text[end] === '_')) end++;
  return end;
}

/** `#parameter` gives the argument as a string, and `##` joins its two sides. */
function withArguments({ value, parameters }: Define, given: readonly string[]): string {
  let length = value.length;
  const replaced = (token: string) => {
    const index = parameters!.indexOf(token.replace(/^#\s*/, ''));
    const text = index < 0 ? token : token[0] === '#' ? JSON.stringify(given[index]) : given[index];
    if ((length += text.length - token.length) > LIMITS.lineLength) throw lineTooLong();
    return text;
  };
  return value
    .split('##')
    .map((part) => part.trim().replace(BODY_TOKENS, replaced))
    .join('');
}

/** The names that `#define` has given. AS matches them in any case. */
export class Defines {
  private readonly byName = new Map<string, Define>();

  constructor(private readonly module: Module) {}

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  named(name: string): Define | undefined {
    return this.byName.get(this.module.symbols.keyOf(name));
  }

  define({ rest, mnemonic }: Line): void {
    const { module } = this;
    const match = /^([A-Za-z_]\w*)(?:\(([^)]*)\))?/.exec(rest.text);
    if (!match) throw new SourceError('syntax', '#define needs a name', rest.text ? rest : mnemonic);
    const name = match[1];
    const span = { start: rest.start, end: rest.start + name.length };
    const value = rest.text.slice(match[0].length).trim();
    const parameters = (match[2] as string | undefined)
      ?.split(',')
      .map((parameter) => parameter.trim())
      .filter(Boolean);
    const namesItself =
      value.match(TOKENS)?.some((word) => module.symbols.keyOf(word) === module.symbols.keyOf(name)) ?? false;
    const define = {
      name,
      kind: 'define',
      range: module.statement.locate(span).range,
      value,
      parameters,
      namesItself,
    } as const;
    module.session.budget.spend(8 + rest.text.length / 4);
    this.byName.set(module.symbols.keyOf(name), define);
    module.noteDefinition(define, span);
  }

  undefine(name: string): void {
    this.byName.delete(this.module.symbols.keyOf(name));
  }

  /** Replaces defined names until none is left. */
  apply(written: Statement): Statement {
    // As in C, a name that stands in its own text is replaced once.
    const spent: Define[] = [];
    let statement = written;
    for (let round = 0; round < ROUNDS; round++) {
      const replacements = this.replacementsIn(statement, spent, round === 0);
      if (replacements.length === 0) return statement;
      statement = this.rewrite(statement, replacements);
    }
    throw new SourceError('limit', `#define names refer to each other too deeply: the limit is ${ROUNDS} levels`);
  }

  rewrite(statement: Statement, replacements: readonly Replacement[]): Statement {
    return rewrite(statement, replacements, (text) => this.module.session.sources.madeLine(text, this.module.dialect));
  }

  private replacementsIn({ line }: Statement, spent: Define[], isWritten: boolean): Replacement[] {
    const text = line.text.slice(0, line.restEnd);
    const spentBefore = spent.length > 0 ? new Set(spent) : undefined;
    const replacements: Replacement[] = [];
    this.module.session.budget.spend(1 + text.length / 12);
    for (let start = 0, end; start < text.length; start = end) {
      end = wordEnd(text, start);
      const define = end > start ? this.named(text.slice(start, end)) : undefined;
      if (end === start) end = stepOver(text, start);
      if (!define || spentBefore?.has(define)) continue;
      if (isWritten) this.module.noteReference(define, { start, end });
      const replacement = define.parameters
        ? this.call(define, text, { start, end })
        : { start, end, by: { text: define.value } };
      if (!replacement) continue;
      if (define.namesItself) spent.push(define);
      replacements.push(replacement);
      end = replacement.end;
    }
    return replacements;
  }

  /** A name with parameters is left alone where no arguments follow it. */
  private call(define: Define, text: string, { start, end }: Span): Replacement | undefined {
    const { length } = define.parameters!;
    const open = skipBlanks(text, end, text.length);
    const close = text[open] === '(' ? closingBracket(text, open) : -1;
    const searched = (close < 0 ? text.length : close) - start;
    this.module.session.budget.spend((searched + define.value.length * (1 + length / 16)) / 4);
    if (close < 0) return undefined;
    const given = splitOperands(fieldOf(text, open + 1, close)).map((field) => field.text);
    if (given.length !== length) {
      const name = quoted(text.slice(start, end));
      throw new SourceError('bad-operands', `${name} takes ${counted(length, 'argument')}, not ${given.length}`);
    }
    return { start, end: close + 1, by: { text: withArguments(define, given) } };
  }
}

function isDefined(name: string, { defines, session }: Module): boolean {
  return defines.named(name) !== undefined || Object.hasOwn(session.defines, name);
}

function namesDefine(module: Module, line: Line): boolean {
  const define = module.defines.named(onlyOperand(line).text);
  if (define) module.noteReference(define, line.rest);
  return isDefined(line.rest.text, module);
}

/** As in C, a name that stands for nothing counts as 0. */
function holds(module: Module): boolean {
  const replace = (pattern: RegExp, textFor: (match: RegExpExecArray) => string) => {
    const { rest } = module.statement.line;
    const replacements = Array.from(rest.text.matchAll(pattern), (match) => {
      const start = rest.start + match.index;
      return { start, end: start + match[0].length, by: { text: textFor(match) } };
    });
    if (replacements.length > 0) module.statement = module.defines.rewrite(module.statement, replacements);
  };
  replace(/\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (match) => (isDefined(match[1] ?? match[2], module) ? '1' : '0'));
  module.statement = module.defines.apply(module.statement);
  replace(TOKENS, ([word]) => (/^[a-z_]/i.test(word) && !module.isDefined(word, undefined) ? '0' : word));
  return isTrue(onlyOperand(module.statement.line), module);
}

export const PREPROCESSOR_DIRECTIVES: Record<PreprocessorDirective, Directive> = {
  '#define': plain(({ defines }, line) => defines.define(line)),
  '#undef': plain((module, line) => {
    if (namesDefine(module, line)) module.defines.undefine(line.rest.text);
  }),
  '#include': INCLUDE,
  '#if': opening(holds),
  '#ifdef': opening(namesDefine),
  '#ifndef': opening(not(namesDefine)),
  '#elif': conditional((module) => module.conditionals.branch('if', () => holds(module))),
  '#else': ELSE,
  '#endif': ENDIF,
  '#error': plain(({ problems }, { rest }) =>
    problems.error('user', rest.text.slice(0, LIMITS.messageLength) || '#error'),
  ),
  '#line': ignored,
  '#pragma': ignored,
};
