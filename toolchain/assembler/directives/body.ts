import { SourceError } from '../../errors/source-error';
import type { Module } from '../module/module';
import { rewrite } from '../syntax/rewrite';
import type { Statement } from '../syntax/statement';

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
  module.build.budget.spend((end - start) / 2);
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
function labelAlone(closing: Statement, { build }: Module): Statement {
  const { mnemonic, text } = closing.line;
  const removal = { start: mnemonic?.start ?? text.length, end: text.length, by: { text: '' } };
  return rewrite(closing, [removal], (made) => build.sources.madeLine(made, 'as'));
}
