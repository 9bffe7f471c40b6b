import { getOrAdd } from '../../base/collections';
import type { BuildContext, Unit } from '../object/build-context';
import type { AddressRange, Extent, InputSection } from '../object/sections';
import { AssemblySymbol } from '../object/symbol';
import { placeInFlash, type FlashLayout } from './c-layout';
import { placeByDefault } from './default-layout';
import { groupedByName, Layout } from './layout';
import type { ScriptFile } from './script-file';
import { ScriptLayout, type Assigned } from './script-layout';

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
  /** Set for a C program that starts from flash. A script still wins. */
  flashLayout: FlashLayout | undefined;
  // These are as of the last link.
  sections: readonly InputSection[] = [];
  absoluteRanges: readonly AddressRange[] = [];
  writableAreas: readonly AddressRange[] = [];
  /** Modules of libraries, which are linked only if something needs them. */
  readonly libraryModules: Unit[] = [];
  /** Those that the script assigns. */
  readonly symbols = new Map<string, AssemblySymbol>();
  private extents = new Map<string, Extent>();

  constructor(private readonly build: BuildContext) {}

  extentOf(name: string): Extent | undefined {
    return this.extents.get(name);
  }

  /** Some module has bytes there in the image. */
  isTaken(address: number): boolean {
    const holds = (start: number, size: number) => address >= start && address < start + size;
    return (
      this.absoluteRanges.some(({ start, end }) => holds(start, end - start)) ||
      this.sections.some(({ hasBytes, base, loadOffset, size }) => hasBytes && holds(base + loadOffset, size))
    );
  }

  takeFromLibrary(name: string): AssemblySymbol | undefined {
    const { units, budget } = this.build;
    budget.spend(this.libraryModules.length / 8);
    const wanted = this.libraryModules.find((unit) => unit.exported(name));
    if (!wanted) return undefined;
    // Library modules are linked after the others, in the libraries' order.
    const later = new Set(this.libraryModules.slice(this.libraryModules.indexOf(wanted)));
    const before = units.findIndex((unit) => later.has(unit));
    budget.spend(later.size / 2);
    units.splice(before < 0 ? units.length : before, 0, wanted);
    this.build.requestPass();
    return wanted.exported(name);
  }

  place(): void {
    const { build, script } = this;
    const layout = new Layout(
      (message, range) => build.reporter.error('link', message, range),
      (steps) => build.budget.spend(steps),
    );
    const sections = build.units.flatMap((unit) => unit.sections);
    const relocatable = sections.filter(({ absolute }) => absolute === undefined);
    for (const section of sections) {
      if (section.absolute !== undefined)
        layout.place({ name: section.name, range: section.range, inputs: [section], start: section.absolute });
    }
    this.absoluteRanges = build.units.flatMap((unit) => unit.absoluteRanges ?? []);
    for (const range of this.absoluteRanges) layout.reserve({ name: 'code at a fixed address', ...range });
    if (script) this.assignSymbols(new ScriptLayout(script, relocatable, layout, build).run(), script);
    else if (this.flashLayout) placeInFlash(relocatable, layout, this.flashLayout);
    else placeByDefault(relocatable, layout);
    this.sections = sections;
    this.writableAreas = layout.writableAreas;
    const { extents } = layout;
    for (const inputs of groupedByName(sections)) getOrAdd(extents, inputs[0].name, () => extentOfAll(inputs));
    if (layout.hasMoved || !sameExtents(extents, this.extents)) build.requestPass();
    this.extents = extents;
  }

  private assignSymbols(values: ReadonlyMap<string, Assigned>, script: ScriptFile): void {
    const { build, symbols } = this;
    for (const [name, { value, span }] of values) {
      const isNew = !symbols.has(name);
      const symbol = getOrAdd(symbols, name, () => new AssemblySymbol(name, 'constant'));
      if (isNew) {
        build.requestPass(symbol);
        symbol.range = script.rangeOf(span);
      }
      build.assign(symbol, value);
    }
  }
}
