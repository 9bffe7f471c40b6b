import type { Session } from '../assembler/session';
import { AssemblySymbol } from '../assembler/symbol';
import { getOrAdd } from '../collections';
import { placeByDefault } from './default-layout';
import { Layout, groupedByName, type Extent } from './layout';
import type { ScriptFile } from './script-file';
import { ScriptLayout, type Assigned } from './script-layout';
import type { InputSection } from './sections';
import type { Unit } from './unit';

/** From the lowest address of the sections to the highest. */
function extentOfAll(inputs: readonly InputSection[]): Extent {
  const start = inputs.reduce((lowest, { base }) => Math.min(lowest, base), Infinity);
  const end = inputs.reduce((highest, { base, size }) => Math.max(highest, base + size), 0);
  return { start, size: end - start, storedAt: start + inputs[0].loadOffset };
}

function sameExtents(now: ReadonlyMap<string, Extent>, before: ReadonlyMap<string, Extent>): boolean {
  const isUnchanged = ([name, { start, size, storedAt }]: [string, Extent]) => {
    const old = before.get(name);
    return old?.start === start && old.size === size && old.storedAt === storedAt;
  };
  return now.size === before.size && [...now].every(isUnchanged);
}

/** Gives the sections their addresses after each pass. */
export class Linker {
  script: ScriptFile | undefined;
  /** Modules of libraries, which are linked only if something needs them. */
  readonly libraryModules: Unit[] = [];
  /** Those that the script assigns. */
  readonly symbols = new Map<string, AssemblySymbol>();
  private extents = new Map<string, Extent>();

  constructor(private readonly session: Session) {}

  /** Of an output section, or of the input sections of a name, as of the last link. */
  extentOf(name: string): Extent | undefined {
    return this.extents.get(name);
  }

  takeFromLibrary(name: string): AssemblySymbol | undefined {
    const { units, budget } = this.session;
    budget.spend(this.libraryModules.length / 8);
    const wanted = this.libraryModules.find((unit) => unit.exported(name));
    if (!wanted) return undefined;
    // Library modules are linked after the others, in the libraries' order.
    const later = new Set(this.libraryModules.slice(this.libraryModules.indexOf(wanted)));
    const before = units.findIndex((unit) => later.has(unit));
    budget.spend(later.size / 2);
    units.splice(before < 0 ? units.length : before, 0, wanted);
    this.session.unsettle();
    return wanted.exported(name);
  }

  place(): void {
    const { session, script } = this;
    const layout = new Layout(
      (message, range) => session.reporter.error('link', message, range),
      (steps) => session.budget.spend(steps),
    );
    const sections = session.units.flatMap((unit) => unit.sections);
    const relocatable = sections.filter(({ absolute }) => absolute === undefined);
    for (const section of sections) {
      if (section.absolute !== undefined)
        layout.place({ name: section.name, range: section.range, inputs: [section], start: section.absolute });
    }
    if (script) this.assignSymbols(new ScriptLayout(script, relocatable, layout, session).run(), script);
    else placeByDefault(relocatable, layout);
    const { extents } = layout;
    for (const inputs of groupedByName(sections)) getOrAdd(extents, inputs[0].name, () => extentOfAll(inputs));
    if (layout.hasMoved || !sameExtents(extents, this.extents)) session.unsettle();
    this.extents = extents;
  }

  private assignSymbols(values: ReadonlyMap<string, Assigned>, script: ScriptFile): void {
    const { session, symbols } = this;
    for (const [name, { value, span }] of values) {
      const isNew = !symbols.has(name);
      const symbol = getOrAdd(symbols, name, () => new AssemblySymbol(name, 'constant'));
      if (isNew) {
        session.unsettle(symbol);
        symbol.range = script.rangeOf(span);
      }
      session.assign(symbol, value);
    }
  }
}
