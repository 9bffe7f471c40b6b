import { addressH } from '../../chip/hex';
import type { Diagnostic, SourceRange } from '../diagnostics';
import type { FileSystem } from '../files';
import { Linker } from '../linker/linker';
import type { Relocation } from '../linker/sections';
import type { Unit } from '../linker/unit';
import type { Program, ProgramSymbol } from '../program';
import { Budget, FatalError, LIMITS, type WorkListener } from './limits';
import type { Observer } from './observer';
import { Output } from './output';
import { Reporter } from './reporter';
import { quoted } from './source-error';
import { Sources } from './sources';
import type { AssemblySymbol } from './symbol';
import { sameValue, type Value } from './values';

const SHOWN_OVERLAPS = 20;
/** For replaying a build that a limit has ended: enough for an ordinary project, and soon over. */
const WORK_AFTER_LIMIT = LIMITS.workPerPass / 8;

export const startOf = (file: string): SourceRange => ({ file, line: 1, column: 1, endColumn: 1 });

function programSymbol({ name, value, kind, local, elementSize, count, range }: AssemblySymbol): ProgramSymbol[] {
  if (typeof value !== 'number' || (kind !== 'code' && kind !== 'data' && kind !== 'constant')) return [];
  const symbol: { -readonly [Key in keyof ProgramSymbol]: ProgramSymbol[Key] } = { name, value, kind };
  if (local) symbol.local = true;
  if (elementSize) Object.assign(symbol, { elementSize, count });
  if (range) symbol.definedAt = { file: range.file, line: range.line };
  return [symbol];
}

/**
 * One build. There are no object files in between: every pass assembles all modules at the addresses that the link
 * after the pass before gave them, until nothing moves.
 */
export class Session {
  readonly sources: Sources;
  readonly linker = new Linker(this);
  readonly units: Unit[] = [];
  pass = 0;
  symbolCount = 0;
  budget: Budget;
  output = new Output();
  reporter = new Reporter();
  observer: Observer | undefined;
  /** An AS source without `org` goes on where the one before it ended. */
  nextAbsoluteAddress = 0;
  private isSettled = false;
  private isOverLimit = false;
  private moved: AssemblySymbol | undefined;
  private readsPassNumber = false;
  private readonly publics = new Map<string, { range: SourceRange; unit: Unit }>();

  constructor(
    files: FileSystem,
    includePaths: readonly string[],
    readonly defines: Readonly<Record<string, string | number>>,
    private readonly onWork?: WorkListener,
  ) {
    this.budget = new Budget(onWork);
    this.sources = new Sources(files, includePaths, () => this.budget);
  }

  /** Asks for another pass. */
  unsettle(cause?: AssemblySymbol): void {
    this.isSettled = false;
    this.moved ??= cause;
  }

  assign(symbol: AssemblySymbol, value: Value, relocation?: Relocation): void {
    const wasReadAhead =
      symbol.usedInPass === this.pass && symbol.definedInPass !== this.pass && symbol.kind !== 'variable';
    if (wasReadAhead && (!sameValue(symbol.value, value) || symbol.relocation?.width !== relocation?.width))
      this.unsettle(symbol);
    symbol.value = value;
    symbol.relocation = relocation;
    symbol.definedInPass = this.pass;
  }

  readPassNumber(): number {
    this.readsPassNumber = true;
    return this.pass;
  }

  /** Among what is linked already. */
  peekExport(name: string, asker?: Unit): AssemblySymbol | undefined {
    this.budget.spend(this.units.length / 8);
    for (const unit of this.units) {
      const symbol = unit === asker ? undefined : unit.exported(name);
      if (symbol) return symbol;
    }
    return this.linker.symbols.get(name);
  }

  /** Once every module has had its say, also takes a module from a library. */
  findExport(name: string, asker: Unit): AssemblySymbol | undefined {
    return this.peekExport(name, asker) ?? (this.pass > 1 ? this.linker.takeFromLibrary(name) : undefined);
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

  /** False when a limit or `fatal` ended it. */
  private runPass(): boolean {
    this.pass++;
    this.isSettled = this.pass > 1;
    this.moved = undefined;
    this.nextAbsoluteAddress = 0;
    this.output = new Output();
    this.reporter = new Reporter();
    this.publics.clear();
    this.budget.startPass();
    try {
      for (const unit of [...this.units]) unit.run();
      this.linker.place();
      return true;
    } catch (error) {
      if (!(error instanceof FatalError)) throw error;
      this.isOverLimit ||= error.code === 'limit';
      if (!this.reporter.has(error.code)) this.reporter.error(error.code, error.message, startOf(this.units[0].path));
      return false;
    }
  }

  settle(): { program: Program; diagnostics: Diagnostic[] } {
    let isComplete = this.runPass();
    // A source that tests MOMPASS may speak only in the first pass.
    const early = this.readsPassNumber ? this.reporter.diagnostics('user') : [];
    while (isComplete && !this.isSettled && this.pass < LIMITS.passes) isComplete = this.runPass();
    if (isComplete && !this.isSettled) {
      const what = this.moved ? `the value of ${quoted(this.moved.name)}` : 'the layout';
      this.reporter.error(
        'limit',
        `${what} does not settle, as it depends on itself: the limit is ${LIMITS.passes} passes`,
        this.moved?.range ?? startOf(this.units[0].path),
      );
    }
    for (const { severity, message, file, line, column, endColumn } of early)
      this.reporter.add(severity, 'user', message, { file, line, column, endColumn });
    this.reportOverlaps();
    const { output, units, linker } = this;
    const symbols = [...units.flatMap((unit) => unit.allSymbols), ...linker.symbols.values()].flatMap(programSymbol);
    const program = {
      segments: output.segments(),
      entry: output.entry,
      symbols,
      lines: output.lines,
      annotations: output.annotations,
    };
    return { program, diagnostics: this.reporter.diagnostics() };
  }

  /** Runs the last pass again, watched. */
  replay(observer: Observer): void {
    this.observer = observer;
    this.budget = new Budget(this.onWork, this.isOverLimit ? WORK_AFTER_LIMIT : undefined);
    this.runPass();
    this.observer = undefined;
    this.output = new Output();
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
