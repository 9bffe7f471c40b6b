import { getOrAdd } from '../../../base/collections';
import { RestoredTypes } from '../../../toolchain/c/common/restored-types';
import type { Type } from '../../../toolchain/c/common/types';
import { macrosFrom } from '../../../toolchain/c/frontend/lone-expression';
import type { Macro } from '../../../toolchain/c/preprocessor/macro';
import type { DebugFunction, DebugUnit, DebugVariable, TypeIndex } from '../../../toolchain/object/debug-model';
import type { Program } from '../../../toolchain/object/program';

export type FileScopeName = { readonly unit: DebugUnit } & (
  | { readonly kind: 'variable'; readonly variable: DebugVariable }
  | { readonly kind: 'function'; readonly function: DebugFunction }
  | { readonly kind: 'typedef'; readonly type: TypeIndex }
  | { readonly kind: 'constant'; readonly type: TypeIndex; readonly value: bigint }
);

interface UnitNames {
  readonly names: Map<string, FileScopeName>;
  /** Only complete types. */
  readonly tags: Map<string, TypeIndex>;
}

function collect(unit: DebugUnit): UnitNames {
  const names = new Map<string, FileScopeName>();
  const tags = new Map<string, TypeIndex>();
  unit.types.forEach((type, index) => {
    if (type.kind === 'typedef') names.set(type.name, { unit, kind: 'typedef', type: index });
    else if (type.kind === 'enum')
      for (const [name, value] of type.constants)
        names.set(name, { unit, kind: 'constant', type: index, value: BigInt(value) });
    if ('tag' in type && type.tag && (type.kind === 'enum' || type.members)) tags.set(type.tag, index);
  });
  for (const variable of unit.variables) names.set(variable.name, { unit, kind: 'variable', variable });
  for (const each of unit.functions) names.set(each.name, { unit, kind: 'function', function: each });
  return { names, tags };
}

const isExternal = (found: FileScopeName) =>
  (found.kind === 'variable' && found.variable.isExternal) || (found.kind === 'function' && found.function.isExternal);

/** The names that a program's files declare outside their functions. A file also sees those of all the others. */
export class ProgramNames {
  /** The user's before the library's, and that with `main` first. */
  readonly units: readonly DebugUnit[];
  private readonly names = new Map<DebugUnit, UnitNames>();
  private readonly types = new Map<DebugUnit, RestoredTypes>();
  private readonly macros = new Map<DebugUnit, Map<string, Macro>>();

  constructor({ debug }: Program) {
    const rank = ({ isLibrary, functions }: DebugUnit) =>
      isLibrary ? 2 : functions.some(({ name }) => name === 'main') ? 0 : 1;
    this.units = (debug?.units ?? []).toSorted((a, b) => rank(a) - rank(b));
  }

  typesOf(unit: DebugUnit): RestoredTypes {
    return getOrAdd(this.types, unit, () => new RestoredTypes(unit, (_keyword, tag) => this.tagged(tag, unit)));
  }

  macrosOf(unit: DebugUnit): ReadonlyMap<string, Macro> {
    return getOrAdd(this.macros, unit, () => macrosFrom(unit.macros));
  }

  named(name: string, from: DebugUnit): FileScopeName | undefined {
    const own = this.namesOf(from).names.get(name);
    if (own) return own;
    const others = this.units.flatMap((unit) => this.namesOf(unit).names.get(name) ?? []);
    const isOfUser = ({ unit, kind }: FileScopeName) => !unit.isLibrary || kind === 'typedef';
    return others.find(isExternal) ?? others.find(isOfUser);
  }

  /** Whether several of the user's files give a name a meaning of their own. */
  isAmbiguous(name: string): boolean {
    return this.units.filter((unit) => !unit.isLibrary && this.namesOf(unit).names.has(name)).length > 1;
  }

  tagged(tag: string, from: DebugUnit): Type | undefined {
    const unit = [from, ...this.units].find((each) => this.namesOf(each).tags.has(tag));
    return unit && this.typesOf(unit).at(this.namesOf(unit).tags.get(tag)!);
  }

  /** For suggestions and completion. */
  *all(from: DebugUnit): Iterable<string> {
    for (const unit of this.units) if (unit === from || !unit.isLibrary) yield* this.namesOf(unit).names.keys();
  }

  private namesOf(unit: DebugUnit): UnitNames {
    return getOrAdd(this.names, unit, () => collect(unit));
  }
}

const byProgram = new WeakMap<Program, ProgramNames>();

export function namesOf(program: Program): ProgramNames {
  if (!byProgram.has(program)) byProgram.set(program, new ProgramNames(program));
  return byProgram.get(program)!;
}
