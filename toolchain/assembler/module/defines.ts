import { counted } from '../../../base/numbers';
import { LIMITS, lineTooLong } from '../../errors/limits';
import { quoted, SourceError, type Span } from '../../errors/source-error';
import { isAlphanumeric, skipBlanks, stepOver, STRING_PATTERN } from '../../expressions/characters';
import type { Named } from '../../object/symbol';
import type { Line } from '../syntax/line';
import { rewrite, type Replacement } from '../syntax/rewrite';
import { closingBracket, fieldOf, splitOperands } from '../syntax/split-line';
import type { Statement } from '../syntax/statement';
import type { Module } from './module';

interface Define extends Named {
  readonly value: string;
  readonly namesItself: boolean;
}

/** Strings and numbers are matched too, so that no name is found inside them. */
export const TOKENS = new RegExp(`${STRING_PATTERN}|\\w+`, 'g');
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
    module.build.budget.spend(8 + rest.text.length / 4);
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
    return rewrite(statement, replacements, (text) => this.module.build.sources.madeLine(text, this.module.dialect));
  }

  private replacementsIn({ line }: Statement, spent: Define[], isWritten: boolean): Replacement[] {
    const text = line.text.slice(0, line.restEnd);
    const spentBefore = spent.length > 0 ? new Set(spent) : undefined;
    const replacements: Replacement[] = [];
    this.module.build.budget.spend(1 + text.length / 12);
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
    this.module.build.budget.spend((searched + define.value.length * (1 + length / 16)) / 4);
    if (close < 0) return undefined;
    const given = splitOperands(fieldOf(text, open + 1, close)).map((field) => field.text);
    if (given.length !== length) {
      const name = quoted(text.slice(start, end));
      throw new SourceError('bad-operands', `${name} takes ${counted(length, 'argument')}, not ${given.length}`);
    }
    return { start, end: close + 1, by: { text: withArguments(define, given) } };
  }
}
