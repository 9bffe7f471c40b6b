// The commonest error of a link, found without one. Where a definition could be out of sight, nothing is said.
import type { Diagnostic } from '../../../base/diagnostics';
import { isTestFile } from '../../../toolchain/build/test-file';
import { isCSource } from '../../../toolchain/c-build/settings';
import { placeOf, rangeOf, type Position } from '../../../toolchain/c/common/position';
import type { AnalysedC } from './analysed-c';
import type { CWorkspace } from './c-workspace';

/** What comes before the body of a function, from the start of a line. */
const DEFINITION = /^(?:\w[^;{}()\n]*?)?\b(\w+)\s*\([^;{}]{0,500}\)\s*\{/gm;
/** In assembly or a linker script: it brings in more than its own text. */
const NAMES_OTHER_FILES = /include|\.(?:rel|lib|asm|c)\b/i;

/** The first use of each function that a source expects of the others. */
function expectedBy({ names, library }: AnalysedC): Map<string, Position> {
  const expected = new Map<string, Position>();
  for (const { position, entity } of names) {
    if (entity.kind !== 'function' || entity.isDefined || !entity.isReferenced || position === entity.position)
      continue;
    const { name, linkage, isWeak, assemblyName } = entity;
    const isOurs =
      name.startsWith('__') || placeOf(entity.position).source.isBuiltIn || library?.memberDefining(`_${name}`);
    if (linkage === 'external' && !isWeak && assemblyName === undefined && !isOurs && !expected.has(name))
      expected.set(name, position);
  }
  return expected;
}

export function undefinedFunctions(analysed: AnalysedC, c: CWorkspace): Diagnostic[] {
  const { root, options } = analysed.plan;
  const isProgram = options.sources.length > 1 || analysed.functions.some(({ symbol }) => symbol.name === 'main');
  if (!isProgram || isTestFile(root) || analysed.hasErrors) return [];
  const sources = options.sources.filter(isCSource);
  const others = [...options.sources.filter((source) => !isCSource(source)), ...(options.link ? [options.link] : [])];
  if (others.some((file) => !/\.(?:asm|lcf)$/i.test(file) || NAMES_OTHER_FILES.test(c.textOf(file)))) return [];

  let missing = [...expectedBy(analysed)];
  // The texts settle nearly every name, and are much quicker to search than to analyse.
  for (const file of [...sources, ...others]) {
    if (missing.length === 0) return [];
    const text = c.textOf(file);
    const defined = new Set(Array.from(text.matchAll(DEFINITION), ([, name]) => name));
    const labels = new Set(text.match(isCSource(file) ? /(?<=\b_)\w+/g : /(?<=\b_|\.)\w+/g));
    missing = missing.filter(([name]) => !defined.has(name) && !labels.has(name));
  }
  return missing
    .filter(([name]) => !sources.some((source) => c.mayDefine(source, name)))
    .map(([name, position]) => ({
      ...rangeOf(position),
      severity: 'warning',
      code: 'undefined-function',
      message: `'${name}' is not defined in any file of the program`,
    }));
}
