import { startOf, type Diagnostic, type SourceRange } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { addressH } from '../../base/hex';
import { grouped } from '../../base/numbers';
import type { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { FREE_PASSES } from '../assembler/module/jump-history';
import type { Observer } from '../assembler/module/observer';
import { IncludeSearch } from '../assembler/syntax/include-search';
import { Sources } from '../assembler/syntax/sources';
import type { CLink, CLinkContext } from '../c-build/link';
import { Budget, FatalError, LIMITS, type WorkListener } from '../errors/limits';
import { Reporter } from '../errors/reporter';
import { quoted } from '../errors/source-error';
import { sameValue, type Value } from '../expressions/values';
import { Linker } from '../linker/linker';
import type { Unit } from '../object/build-context';
import { BuildOutput } from '../object/output';
import type { Program, ProgramSymbol } from '../object/program';
import type { Extent, Relocation } from '../object/sections';
import type { AssemblySymbol } from '../object/symbol';
import { ConvergenceCheck } from './convergence';

const SHOWN_OVERLAPS = 20;
/** The first passes differ in their work, so they say little about the next. */
const USUAL_PASSES = 3;
/** For replaying a build that a limit has ended: enough for an ordinary project, and soon over. */
const WORK_AFTER_LIMIT = LIMITS.workPerPass / 8;

function programSymbol(assembled: AssemblySymbol): ProgramSymbol | undefined {
  const { name, value, kind, local, elementSize, count, range } = assembled;
  if (typeof value !== 'number' || (kind !== 'code' && kind !== 'data' && kind !== 'constant')) return undefined;
  const definedAt = range && { file: range.file, line: range.line };
  const symbol: { -readonly [Key in keyof ProgramSymbol]: ProgramSymbol[Key] } = definedAt
    ? { name, value, kind, definedAt }
    : { name, value, kind };
  if (local) symbol.local = true;
  const loadOffset = assembled.loadOffset ?? assembled.relocation?.section?.loadOffset;
  if (loadOffset && kind !== 'constant') symbol.storedAt = value + loadOffset;
  if (elementSize) {
    symbol.elementSize = elementSize;
    symbol.count = count;
  }
  return symbol;
}

/**
 * One build. There are no object files in between: every pass assembles all modules at the addresses that the link
 * after the pass before gave them, until nothing moves.
 */
export class BuildDriver implements CLinkContext {
  readonly sources: Sources;
  readonly includes: IncludeSearch;
  readonly linker = new Linker(this);
  readonly units: Unit[] = [];
  readonly unresolved = new Set<string>();
  /** Set if the program has C in it. */
  c: CLink | undefined;
  pass = 0;
  symbolCount = 0;
  budget: Budget;
  output = new BuildOutput();
  reporter = new Reporter();
  observer: Observer | undefined;
  nextAbsoluteAddress = 0;
  private hasConverged = false;
  private isOverLimit = false;
  private moved: AssemblySymbol | undefined;
  private readsPassNumber = false;
  private readonly convergence = new ConvergenceCheck();
  private readonly publics = new Map<string, { range: SourceRange; unit: Unit }>();
  /** Where this pass has found each name that was asked of the other modules. */
  private readonly exporters = new Map<string, Unit>();

  constructor(
    files: FileSystem,
    includePaths: readonly string[],
    public defines: Readonly<Record<string, string | number>>,
    readonly chip: CorrectedChip,
    private readonly onWork?: WorkListener,
  ) {
    this.budget = new Budget(onWork);
    this.sources = new Sources(files, () => this.budget);
    this.includes = new IncludeSearch(files, includePaths, () => this.budget);
  }

  requestPass(cause?: AssemblySymbol): void {
    this.hasConverged = false;
    this.moved ??= cause;
  }

  assign(symbol: AssemblySymbol, value: Value, relocation?: Relocation): void {
    const wasReadAhead =
      symbol.usedInPass === this.pass && symbol.definedInPass !== this.pass && symbol.kind !== 'variable';
    if (wasReadAhead && (!sameValue(symbol.value, value) || symbol.relocation?.width !== relocation?.width))
      this.requestPass(symbol);
    this.convergence.noteValue(value);
    symbol.value = value;
    symbol.relocation = relocation;
    symbol.definedInPass = this.pass;
  }

  readPassNumber(): number {
    this.readsPassNumber = true;
    return this.pass;
  }

  peekExport(name: string, asker?: Unit): AssemblySymbol | undefined {
    const known = this.exporters.get(name);
    if (known && known !== asker) return known.exported(name);
    this.budget.spend(this.units.length / 8);
    for (const unit of this.units) {
      const symbol = unit === asker ? undefined : unit.exported(name);
      if (!symbol) continue;
      if (!asker?.exported(name)) this.exporters.set(name, unit);
      return symbol;
    }
    if (this.c) this.unresolved.add(name);
    return this.linker.symbols.get(name);
  }

  findExport(name: string, asker: Unit): AssemblySymbol | undefined {
    return this.peekExport(name, asker) ?? (this.pass > 1 ? this.linker.takeFromLibrary(name) : undefined);
  }

  extentOf(name: string): Extent | undefined {
    return this.linker.extentOf(name);
  }

  claimPublic({ name }: AssemblySymbol, range: SourceRange, unit: Unit): void {
    const first = this.publics.get(name);
    if (!first) this.publics.set(name, { range, unit });
    if (!first || first.unit === unit) return;
    const related = [{ ...first.range, message: 'also made public here' }];
    this.reporter.error(
      'duplicate-symbol',
      `${quoted(name)} is already public in ${this.sources.files.path.basename(first.unit.path)}`,
      range,
      { related },
    );
  }

  private startPass(): void {
    this.pass++;
    this.hasConverged = this.pass > 1;
    this.moved = undefined;
    this.nextAbsoluteAddress = 0;
    this.output.startPass();
    this.reporter = new Reporter();
    this.publics.clear();
    this.exporters.clear();
    this.unresolved.clear();
    this.budget.startPass();
  }

  /** False when a limit or `fatal` ended it. */
  private runPass(): boolean {
    this.startPass();
    try {
      for (const unit of [...this.units]) unit.run();
      this.linker.place();
      this.c?.afterPass();
      this.convergence.endPass(!this.dependsOnPassNumber());
      return true;
    } catch (error) {
      if (!(error instanceof FatalError)) throw error;
      this.isOverLimit ||= error.code === 'limit';
      if (!this.reporter.has(error.code)) this.reporter.error(error.code, error.message, startOf(this.units[0].path));
      return false;
    }
  }

  /** The first pass has stand-ins, and asm900's J and CAL change their rule after a while. */
  private dependsOnPassNumber(): boolean {
    const mayChooseJumps = this.sources.all.some(({ dialect }) => dialect === 'asm900');
    return this.readsPassNumber || this.pass <= (mayChooseJumps ? FREE_PASSES : 1);
  }

  /** Undefined while another pass may converge. A pass that would exceed the work limit is not begun. */
  private nonConvergenceReason(): string | undefined {
    const { pass, budget, convergence } = this;
    if (convergence.isOscillating) return 'does not settle, as it depends on itself: it changes back and forth';
    if (pass === LIMITS.passes) return `does not settle, as it depends on itself: the limit is ${pass} passes`;
    if (pass < USUAL_PASSES || budget.allowsAnotherPass) return undefined;
    return `does not settle in ${pass} passes, and more are too much work: the limit is ${grouped(LIMITS.work)} steps`;
  }

  runPasses(): { program: Program; diagnostics: Diagnostic[] } {
    let isComplete = this.runPass();
    // A source that tests MOMPASS may speak only in the first pass.
    const early = this.readsPassNumber ? this.reporter.diagnostics('user') : [];
    while (isComplete && !this.hasConverged && !this.nonConvergenceReason()) isComplete = this.runPass();
    if (isComplete && !this.hasConverged) this.reportNonConvergence();
    for (const { severity, message, file, line, column, endColumn } of early)
      this.reporter.add(severity, 'user', message, { file, line, column, endColumn });
    this.reportOverlaps();
    const program = this.program();
    // A replay must not write over the program's records.
    this.output = new BuildOutput();
    const diagnostics = this.reporter.diagnostics();
    return this.c?.finish(program, diagnostics) ?? { program, diagnostics };
  }

  private reportNonConvergence(): void {
    const { moved } = this;
    const what = moved ? `the value of ${quoted(moved.name)}` : 'the layout';
    this.reporter.error('limit', `${what} ${this.nonConvergenceReason()}`, moved?.range ?? startOf(this.units[0].path));
  }

  private program(): Program {
    const { output, units, linker } = this;
    const symbols: ProgramSymbol[] = [];
    for (const list of [...units.map((unit) => unit.allSymbols), linker.symbols.values()]) {
      for (const assembled of list) {
        const symbol = programSymbol(assembled);
        if (symbol) symbols.push(symbol);
      }
    }
    const { entry, lines, annotations } = output;
    return { segments: output.segments(), entry, symbols, lines, annotations };
  }

  /** Runs the last pass again, watched. */
  replay(observer: Observer): void {
    this.observer = observer;
    this.budget = new Budget(this.onWork, this.isOverLimit ? WORK_AFTER_LIMIT : undefined);
    this.runPass();
    this.observer = undefined;
    this.output = new BuildOutput();
  }

  /** AS allows them, and programs use them to patch a fill, so they are warnings. */
  private reportOverlaps(): void {
    if (this.reporter.has('link')) return;
    for (const { address, earlier, later } of this.output.overlaps(SHOWN_OVERLAPS)) {
      const [first, second] = [earlier, later].map((line) => this.sources.rangeOf(line));
      const message = `this overwrites the bytes that ${this.sources.files.path.basename(first.file)}:${first.line} put at ${addressH(address)}`;
      this.reporter.add('warning', 'overlap', message, second, { related: [{ ...first, message: 'overwritten' }] });
    }
  }
}
