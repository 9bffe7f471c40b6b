import { startOf, type Diagnostic } from '../../base/diagnostics';
import { VECTOR_TABLE } from '../../chip/memory-map';
import { Module, type AssemblerContext } from '../assembler/module/module';
import type { Linker } from '../linker/linker';
import { ObjectModule } from '../linker/object-module';
import type { Unit } from '../object/build-context';
import type { Program } from '../object/program';
import type { AssemblySymbol } from '../object/symbol';
import { CSources, type CBuildOptions } from './c-sources';
import { CompiledUnit } from './compiled-unit';
import { FloatingModule } from './floating-module';
import * as problems from './link-problems';
import { inTermsOfC } from './linked-program';
import { Selection } from './selection';
import { cNameOf, markedAbi } from './settings';
import { handlerVectors, INIT_DATA, isInternalRam, START, StartUpTables } from './start-up-tables';

export { CSources };

export interface CLinkContext extends AssemblerContext {
  readonly linker: Linker;
  /** The names that this pass has looked for in vain. */
  readonly unresolved: ReadonlySet<string>;
}

const MAIN = '_main';
const LOW_LEVEL_INIT = '___low_level_init';
const isError = ({ severity }: Diagnostic) => severity === 'error';

/** C in a build. After each pass it adds the functions and variables that the other modules have asked for. */
export class CLink {
  private readonly sources: CSources;
  private readonly compiled: CompiledUnit[] = [];
  private others: Unit[] = [];
  private selection!: Selection;
  private tables!: StartUpTables;
  private hasRoots = false;
  private hasChosenStartUp = false;

  constructor(
    private readonly build: CLinkContext,
    options: CBuildOptions,
  ) {
    this.sources = new CSources(options, build.sources.files);
  }

  /** Every file that the compiler read for the user's sources. */
  get files(): string[] {
    return this.compiled.flatMap(({ path, file }) => [path, ...file.dependencies]);
  }

  get hasErrors(): boolean {
    return this.compiled.some(({ file }) => file.diagnostics.some(isError));
  }

  private get allCompiled(): CompiledUnit[] {
    return [...this.compiled, ...this.selection.members.values()];
  }

  add(path: string): void {
    const unit = new CompiledUnit(this.build, this.sources.compile(path));
    this.compiled.push(unit);
    this.build.units.push(unit);
  }

  /** Call when all inputs have been added. */
  prepare(): void {
    const { build, sources, compiled } = this;
    const { units, linker } = build;
    units.forEach((unit, index) => {
      if (unit instanceof Module && unit.dialect === 'as') units[index] = new FloatingModule(unit);
    });
    this.others = units.filter((unit) => !(unit instanceof CompiledUnit));
    this.selection = new Selection(
      compiled,
      sources.library,
      (member) => this.addMember(member),
      (name) => this.definitionOutside(name) !== undefined,
    );
    this.tables = new StartUpTables(units[0].path, build, (name) => this.findFunction(name));
    units.push(this.tables);
    if (this.others.length > 0 || linker.script) return;
    // With nothing but C, no pass is needed to learn what the rest defines and wants.
    this.useRoots();
    this.chooseStartUp();
    this.update();
  }

  afterPass(): void {
    const { build, selection } = this;
    if (!this.hasRoots) this.useRoots();
    else if (!this.hasChosenStartUp) this.chooseStartUp();
    for (const name of build.unresolved) selection.use(name);
    if (this.update() || !this.hasChosenStartUp) build.requestPass();
  }

  private addMember(member: string): CompiledUnit {
    const { units } = this.build;
    const unit = new CompiledUnit(this.build, this.sources.library.load(member), true);
    units.splice(units.indexOf(this.tables), 0, unit);
    return unit;
  }

  private definitionOutside(name: string): Unit | undefined {
    const { libraryModules, symbols } = this.build.linker;
    const unit = this.others.find((other) => other.exported(name));
    if (unit || this.selection.definitions.has(name)) return unit;
    return symbols.has(name) ? this.tables : libraryModules.find((module) => module.exported(name));
  }

  /** By its C name, with either calling convention. It may be static. */
  private findFunction(name: string): AssemblySymbol | undefined {
    for (const symbol of [`_${name}`, `.${name}`]) {
      const own = this.compiled.find(({ pieces }) => pieces.get(symbol)?.binding === 'local');
      const found =
        this.build.units.find((unit) => unit.exported(symbol))?.exported(symbol) ?? own?.symbolNamed(symbol);
      if (found) return found;
    }
    return undefined;
  }

  private useRoots(): void {
    const { selection } = this;
    this.hasRoots = true;
    selection.useRoots();
    const handlers = handlerVectors(this.build.chip);
    for (const [symbol, { unit }] of selection.definitions) {
      const name = cNameOf(symbol) ?? '';
      const isTest = /\.test\.c$/i.test(unit.path) && (name.startsWith('test_') || name === 'setup');
      if (name === 'main' || symbol === START || handlers.has(name) || isTest) selection.use(symbol);
    }
  }

  /** Ours, unless the program has a reset vector or an entry point of its own, or nothing to start. */
  private chooseStartUp(): void {
    const { build, selection, tables } = this;
    const { linker } = build;
    this.hasChosenStartUp = true;
    const hasReset = linker.isTaken(VECTOR_TABLE);
    const hasMain = selection.has(MAIN) || selection.has('.main') || selection.has(START);
    const hasTests = this.compiled.some(({ path }) => /\.test\.c$/i.test(path));
    tables.ownsReset = (hasMain || hasTests) && !hasReset && build.output.entry === undefined;
    if (tables.ownsReset) selection.use(START);
    if (tables.ownsReset || hasReset) linker.flashLayout = { copiesData: false, ramEnd: build.chip.ramGap?.start };
    build.requestPass();
  }

  private update(): boolean {
    const { selection, tables } = this;
    const { linker } = this.build;
    tables.initialisesData = selection.has(INIT_DATA);
    linker.flashLayout &&= { ...linker.flashLayout, copiesData: tables.initialisesData };
    const absentFrom = ({ file }: CompiledUnit) => file.weakReferences.filter((name) => !selection.has(name));
    return this.allCompiled.filter((unit) => unit.update(absentFrom(unit))).length > 0;
  }

  /** What the compiler said. */
  get diagnostics(): Diagnostic[] {
    return this.compiled.flatMap(({ file }) => file.diagnostics);
  }

  finish(program: Program, diagnostics: readonly Diagnostic[]): { program: Program; diagnostics: Diagnostic[] } {
    const { allCompiled, selection } = this;
    const isDefined = (name: string) => selection.definitions.has(name) || selection.has(name);
    const all = [...this.abiProblems(), ...this.symbolProblems(), ...this.heapProblems(), ...diagnostics];
    // Those of start-up may only follow from the others.
    all.push(...this.startUpProblems().filter((problem) => isError(problem) || !all.some(isError)));
    return {
      program: inTermsOfC(program, allCompiled, this.build.sources.files),
      diagnostics: problems.inSourceTerms(all, allCompiled, isDefined),
    };
  }

  private abiProblems(): Diagnostic[] {
    const { abi } = this.sources;
    const { units, sources } = this.build;
    return units.flatMap((unit) => {
      if (unit instanceof ObjectModule && unit.isFromC && abi !== 'cc900')
        return [problems.abiProblem(unit.path, 'this file', 'cc900', abi)];
      const made = unit instanceof Module ? markedAbi(sources.text(unit.path).text) : undefined;
      return made && made !== abi ? [problems.abiProblem(unit.path, 'this file', made, abi)] : [];
    });
  }

  private symbolProblems(): Diagnostic[] {
    const { selection, compiled } = this;
    const handlers = [...handlerVectors(this.build.chip).keys()];
    const alsoOutside = [...selection.definitions].flatMap(([name, definition]) => {
      const other = definition.piece.binding === 'weak' ? undefined : this.definitionOutside(name);
      if (!other) return [];
      return [problems.duplicateOfAssembly(name, definition, other.exported(name)?.range ?? startOf(other.path))];
    });
    return [
      ...selection.duplicates.map(problems.duplicateProblem),
      ...alsoOutside,
      ...compiled.flatMap((unit) => problems.handlerProblems(unit, handlers)),
    ];
  }

  /** A `malloc` that hands the work to our `aligned_alloc` gives our blocks. */
  private heapProblems(): Diagnostic[] {
    const { selection } = this;
    const malloc = selection.definitions.get('_malloc');
    const ours = ['_free', '_realloc'].filter((name) => selection.isFromLibrary(name));
    const isForeign = malloc && !selection.isFromLibrary('_aligned_alloc');
    return isForeign && ours.length > 0 ? [problems.foreignHeapProblem(malloc, ours)] : [];
  }

  private startUpProblems(): Diagnostic[] {
    const { tables, selection, others } = this;
    const { linker } = this.build;
    if (!tables.ownsReset && others.length === 0 && !linker.script) return [problems.noMainProblem(tables.path)];
    if (tables.initialisesData) {
      const external = tables.initialised.find(({ base }) => !isInternalRam(base));
      const mayBeSetUp = selection.has(LOW_LEVEL_INIT) || !tables.ownsReset || selection.definitions.has(START);
      const { uncopied } = tables;
      return [
        ...(external && !mayBeSetUp ? [problems.externalRamProblem(external)] : []),
        ...(uncopied ? [problems.unstoredDataProblem(uncopied)] : []),
      ];
    }
    if (linker.script || !linker.flashLayout) return [];
    const data = this.allCompiled.flatMap(({ sections }) => sections).find(({ type }) => type === 'data');
    return data ? [problems.uncopiedDataProblem(data)] : [];
  }
}
