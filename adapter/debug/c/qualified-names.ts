// Statics are named from anywhere as in GDB: `'util.c'::count`, `helper::calls`, or both prefixes at once.
import { pathParts } from '../../../base/find-file';
import type { DebugScope, DebugUnit, DebugVariable } from '../../../toolchain/object/debug-model';
import { ExpressionError } from '../expressions/parse';
import type { ProgramNames } from './program-names';

/** Strings are matched too, so that nothing within one is taken for a name. */
const QUALIFIED = /"(?:\\.|[^"\\])*"|(?:'([^']+)'::)?(?:\b([A-Za-z_]\w*)::)?\b([A-Za-z_]\w*)/g;

export interface Static {
  readonly unit: DebugUnit;
  readonly variable: DebugVariable;
}

function staticsIn({ variables, scopes }: Pick<DebugScope, 'variables' | 'scopes'>): DebugVariable[] {
  return [...variables.filter(({ location }) => location?.kind === 'static'), ...scopes.flatMap(staticsIn)];
}

/** Those of a function, and of its copies that were inlined. */
function staticsOf(unit: DebugUnit, owner: string): DebugVariable[] {
  const inlinedIn = (scopes: readonly DebugScope[]): DebugScope[] =>
    scopes.flatMap((scope) => (scope.inlined?.name === owner ? [scope] : inlinedIn(scope.scopes)));
  return unit.functions.flatMap((each) =>
    each.name === owner ? staticsIn(each) : inlinedIn(each.scopes).flatMap(staticsIn),
  );
}

const endingOf = (file: string, parts: number) => pathParts(file).slice(-parts).join('/');

/** The file's name, with as many folders as tell it from the others. */
export function shortNameOf(unit: DebugUnit, units: readonly DebugUnit[]): string {
  const isShared = (parts: number) =>
    units.some(
      (other) => other !== unit && !other.isLibrary && endingOf(other.file, parts) === endingOf(unit.file, parts),
    );
  let parts = 1;
  while (parts < pathParts(unit.file).length && isShared(parts)) parts++;
  return endingOf(unit.file, parts);
}

function find(
  names: ProgramNames,
  from: DebugUnit,
  file: string | undefined,
  owner: string | undefined,
  name: string,
): Static {
  const isMeant = (unit: DebugUnit) =>
    file === undefined || endingOf(unit.file, pathParts(file).length) === pathParts(file).join('/');
  const units = [from, ...names.units].filter(isMeant);
  if (units.length === 0) throw new ExpressionError(`the program has no file '${file}'`);
  for (const unit of units) {
    const variable = (owner ? staticsOf(unit, owner) : unit.variables).find((each) => each.name === name);
    if (variable) return { unit, variable };
  }
  throw new ExpressionError(`'${owner ?? file}' has no static variable '${name}'`);
}

/** Puts what `nameFor` gives in place of each qualified name, which C has no syntax for. Throws `ExpressionError`. */
export function replaceQualified(
  text: string,
  names: ProgramNames,
  from: DebugUnit,
  nameFor: (found: Static, written: string) => string,
): string {
  if (!text.includes('::')) return text;
  return text.replace(QUALIFIED, (whole, file: string | undefined, owner: string | undefined, name: string) =>
    file === undefined && owner === undefined ? whole : nameFor(find(names, from, file, owner, name), whole),
  );
}
