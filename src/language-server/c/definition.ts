import type { SourceRange } from '../../../base/diagnostics';
import { splitLines } from '../../../base/text';
import { isCSource } from '../../../toolchain/c-build/settings';
import { placeOf, rangeOf } from '../../../toolchain/c/common/position';
import type { Position } from 'vscode-languageserver';
import { covers } from '../text/ranges';
import type { OpenTexts } from '../text/open-texts';
import type { Workspace } from '../workspace/workspace';
import type { CWorkspace } from './c-workspace';
import { cWordAt } from './words';

interface Context {
  readonly texts: OpenTexts;
  readonly workspace: Workspace;
  readonly c: CWorkspace;
}

/** `pattern` has what comes before the name as its first group, and the name as its second. */
function findIn(file: string, pattern: RegExp, { c }: Context): SourceRange | undefined {
  const lines = splitLines(c.textOf(file));
  const index = lines.findIndex((line) => pattern.test(line));
  if (index < 0) return undefined;
  const [, before, name] = pattern.exec(lines[index])!;
  return { file, line: index + 1, column: before.length + 1, endColumn: before.length + name.length + 1 };
}

/** Where one of a project's C sources defines a function or variable for the others. A weak one comes last. */
export function cDefinitionOf(name: string, near: string, { c }: Context): SourceRange | undefined {
  const defined = c
    .sourcesBeside(near)
    .filter((source) => c.textOf(source).includes(name))
    .flatMap((source) => {
      const { functions = [], variables = [] } = c.of(source) ?? {};
      return [...functions.map(({ symbol }) => symbol), ...variables];
    })
    .filter((symbol) => symbol.name === name && symbol.linkage === 'external');
  const symbol = defined.find(({ isWeak }) => !isWeak) ?? defined.at(0);
  return symbol && rangeOf(placeOf(symbol.position));
}

/** The label that assembly gives a C name: with an underscore, or a dot for `__adecl`. */
function assemblyDefinitionOf(name: string, near: string, context: Context): SourceRange | undefined {
  const sources = context.workspace.planOf(near).options.sources.filter((source) => !isCSource(source));
  const label = new RegExp(String.raw`^(\s*(?=\S+:)|)([_.]${name})(?![\w.])`);
  return sources.flatMap((source) => findIn(source, label, context) ?? []).at(0);
}

/** From a C file. What is only declared there is looked for in the project's other sources, C and assembly. */
export function definitionFromC(path: string, line: string, at: Position, context: Context): SourceRange | undefined {
  const { c, texts } = context;
  const analysed = c.of(path);
  const name = cWordAt(line, at.character).text;
  if (!analysed || !/^[A-Za-z_]/.test(name)) return undefined;
  const entity = analysed.names.find(
    ({ position }) => covers(rangeOf(position), at) && texts.keyOf(position.source.path) === texts.keyOf(path),
  )?.entity;
  if (!entity) {
    const macro = new RegExp(String.raw`^(\s*#\s*define\s+)(${name})\b`);
    return analysed.dependencies.flatMap((file) => findIn(file, macro, context) ?? []).at(0);
  }
  const isElsewhere = 'linkage' in entity && entity.linkage === 'external' && !entity.isDefined;
  const { root } = analysed.plan;
  const found = isElsewhere
    ? (cDefinitionOf(name, root, context) ?? assemblyDefinitionOf(name, root, context))
    : undefined;
  const own = rangeOf(placeOf(entity.position));
  return found ?? (own.file.startsWith('<') ? undefined : own);
}
