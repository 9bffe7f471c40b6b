import { getOrAdd } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import { Float } from '../../expressions/values';
import { isNameless, type Named } from '../../object/symbol';
import type { TextOrigin } from '../syntax/statement';
import type { Definition, Occurrence } from './analysis';

/** Shared by all empty lists: `appended` never changes it. */
export const NONE: never[] = [];

/** Most of these lists have one or two items, and `push` would give each room for sixteen more. */
export function appended<T>(list: T[], item: T): T[] {
  if (list.length < 3) return list.length === 0 ? [item] : list.concat([item]);
  list.push(item);
  return list;
}

class IndexedDefinition implements Definition {
  readonly name: string;
  readonly range: SourceRange | undefined;
  readonly parameters: readonly string[] | undefined;
  modules: string[] = NONE;
  occurrences: Occurrence[] = NONE;

  constructor(
    private readonly named: Named,
    readonly container: Definition | undefined,
  ) {
    this.name = named.name;
    this.range = named.range;
    this.parameters = named.parameters;
  }

  // A label turns out to name data only when the data follows, so these are read late.
  get kind() {
    return this.named.kind;
  }

  get elementSize() {
    return this.named.elementSize;
  }

  get count() {
    return this.named.count;
  }

  get value() {
    const { value } = this.named;
    return value instanceof Float ? value.value : typeof value === 'bigint' ? Number(value) : value;
  }
}

const MAX_OCCURRENCES = 1_500_000;
/** A name that is put together in a macro may stand for another symbol in each expansion. */
const MAX_ON_A_LINE = 1024;

/** Gathers the symbols that one place defines, in all its expansions and modules, into one definition. */
export class DefinitionIndex {
  private readonly byNamed = new Map<Named, IndexedDefinition>();
  private readonly byPlace = new Map<string, IndexedDefinition>();
  private readonly fileIds = new Map<string | undefined, number>();
  private count = 0;

  private definitionOf(named: Named): IndexedDefinition {
    let definition = this.byNamed.get(named);
    if (definition) return definition;
    const { range, name, container } = named;
    const fileId = getOrAdd(this.fileIds, range?.file, () => this.fileIds.size);
    const key = `${fileId}:${range?.line}:${range?.column} ${name}`;
    definition = this.byPlace.get(key);
    if (!definition) {
      definition = new IndexedDefinition(named, container?.range && this.definitionOf(container));
      this.byPlace.set(key, definition);
      this.byNamed.set(named, definition);
    }
    return definition;
  }

  add(
    named: Named,
    { range, composed }: TextOrigin,
    onLine: { readonly text: string; occurrences: Occurrence[] },
    isDefinition: boolean,
    module: string,
  ): void {
    if (isNameless(named.name) || this.count >= MAX_OCCURRENCES || onLine.occurrences.length >= MAX_ON_A_LINE) return;
    const definition = this.definitionOf(named);
    const { file, line, column, endColumn } = range;
    if (definition.modules.at(-1) !== module && !definition.modules.includes(module))
      definition.modules = appended(definition.modules, module);
    for (const known of onLine.occurrences) if (known.definition === definition && known.column === column) return;
    this.count++;
    const isSpelt = spells(onLine.text.slice(column - 1, endColumn - 1), named.name);
    const occurrence = { file, line, column, endColumn, definition, isDefinition, composed: composed || !isSpelt };
    definition.occurrences = appended(definition.occurrences, occurrence);
    onLine.occurrences = appended(onLine.occurrences, occurrence);
  }

  addReference(definition: Definition, range: SourceRange, onLine: { occurrences: Occurrence[] }): void {
    if (onLine.occurrences.some((known) => known.definition === definition && known.column === range.column)) return;
    const occurrence = { ...range, definition, isDefinition: false, composed: false };
    const indexed = definition as IndexedDefinition;
    indexed.occurrences = appended(indexed.occurrences, occurrence);
    onLine.occurrences = [...onLine.occurrences, occurrence].sort((a, b) => a.column - b.column);
  }

  definitions(): Definition[] {
    return [...this.byPlace.values()];
  }
}

/** A local is written without its owner. A structure's member is too, but there the rest of the name is not implied. */
function spells(written: string, name: string): boolean {
  if (written === name) return true;
  const lower = written.toLowerCase();
  return /^[.$]/.test(lower) ? name.toLowerCase().endsWith(lower) : name.toLowerCase() === lower;
}
