import { getOrAdd } from '../../../base/collections';
import { quoted, SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import type { Module } from '../module/module';
import { tailsOf } from '../syntax/include-search';
import { missingOperand, operandsOf, plain } from './directive';

/** Quotes are optional, and a backslash is a path separator, not an escape. */
function fileName({ text, start, end }: TextSpan): TextSpan {
  const isQuoted = /^(?:".*"|'.*'|<.*>|\(.*\))$/.test(text);
  return isQuoted ? { text: text.slice(1, -1), start: start + 1, end: end - 1 } : { text, start, end };
}

/** A path from the author's own drive is also looked for by its last parts. */
function spellingsOf(name: string): string[] {
  return [name, ...(/^[a-z]:/i.test(name) ? tailsOf(name) : []), ...(/\.\w*$/.test(name) ? [] : [`${name}.inc`])];
}

function search({ text }: TextSpan, { build, statement, path: modulePath }: Module): string | undefined {
  for (const name of text === '' ? [] : spellingsOf(text)) {
    const path = build.includes.find(name, [statement.source.path, modulePath]);
    if (path !== undefined) return path;
  }
  return undefined;
}

export function findIncluded(operand: TextSpan, module: Module): string | undefined {
  const paths = getOrAdd(module.includedPaths, module.statement.source, () => new Map<string, string | undefined>());
  if (!paths.has(operand.text)) paths.set(operand.text, search(fileName(operand), module));
  return paths.get(operand.text);
}

function resolve(operand: TextSpan, module: Module): string | undefined {
  const path = findIncluded(operand, module);
  module.observer?.include?.(module.statement.locate(fileName(operand)).range, path);
  return path;
}

function notFound(operand: TextSpan): SourceError {
  const name = fileName(operand);
  return new SourceError(
    'file-not-found',
    `cannot find ${quoted(name.text)} beside this file or in the include paths`,
    name,
  );
}

const STDDEF96_FILE = /(?:^|[\\/])stddef96(?:\.inc)?$/i;

export const INCLUDE = plain((module, line) => {
  const { rest } = line;
  if (rest.text === '') throw missingOperand(line);
  const path = resolve(rest, module);
  if (path !== undefined) module.interpreter.include(module.build.sources.source(path, module.dialect));
  else if (module.dialect === 'as' && STDDEF96_FILE.test(fileName(rest).text)) module.hasStddef96 = true;
  else throw notFound(rest);
});

export const BINCLUDE = plain((module, line) => {
  const [name, offset, length] = operandsOf(line, 1, 3);
  const path = resolve(name, module);
  if (path === undefined) throw notFound(name);
  const bytes = module.build.sources.bytes(path);
  const start = offset ? module.evaluator.integerIn(offset, 0, bytes.length, 'the offset in this file') : 0;
  const count = length
    ? module.evaluator.integerIn(length, 0, bytes.length - start, 'the length in this file')
    : bytes.length - start;
  module.location.emit(bytes.subarray(start), count, 'data');
});
