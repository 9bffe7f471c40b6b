import { stepOver } from '../expressions/characters';
import { BODY_OPENERS } from './directives/body';
import type { Module } from './module/module';
import { SourceOperand } from './syntax/line';
import { rewrite, type Replacement } from './syntax/rewrite';
import type { Statement } from './syntax/statement';

function closingBrace(text: string, open: number): number {
  for (let at = open; at < text.length; at = stepOver(text, at)) if (text[at] === '}') return at;
  return -1;
}

/** Replaces each `{expression}` in a name of the current statement by its value. The braces of a macro's head hold options. */
export function interpolateNames(module: Module): Statement {
  const { statement, evaluator, build } = module;
  const { text, name, restEnd } = statement.line;
  if (BODY_OPENERS.has(name)) return statement;
  const replacements: Replacement[] = [];
  build.budget.spend(text.length / 2);
  for (let at = 0; at < restEnd; at = stepOver(text, at)) {
    if (text[at] !== '{') continue;
    const close = closingBrace(text, at);
    if (close < 0) break;
    const value = evaluator.value(new SourceOperand({ text: text.slice(at + 1, close), start: at + 1, end: close }));
    replacements.push({ start: at, end: close + 1, by: { text: evaluator.format(value) } });
    at = close;
  }
  return replacements.length > 0
    ? rewrite(statement, replacements, (made) => build.sources.madeLine(made, 'as'))
    : statement;
}
