import { LIMITS } from '../../errors/limits';
import { TOKENS } from '../module/defines';
import type { Module } from '../module/module';
import type { PreprocessorDirective } from '../syntax/directive-list';
import type { Line } from '../syntax/line';
import { ELSE, ENDIF, isTrue, not, opening } from './conditionals';
import { conditional, ignored, onlyOperand, plain, type Directive } from './directive';
import { INCLUDE } from './files';

function isDefined(name: string, { defines, build }: Module): boolean {
  return defines.named(name) !== undefined || Object.hasOwn(build.defines, name);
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
