import { getOrAdd } from '../../../base/collections';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { SourceError, type Span } from '../../errors/source-error';
import type { Dialect } from '../../expressions/dialect';
import { RELAXED_NOTATIONS, syntaxOf } from '../../expressions/number-syntax';
import { parseExpression } from '../../expressions/parse-expression';
import type { Value } from '../../expressions/values';
import type { BuildContext, Unit } from '../../object/build-context';
import { InputSection, type Relocation } from '../../object/sections';
import type { AssemblySymbol, Named } from '../../object/symbol';
import type { IncludeSearch } from '../syntax/include-search';
import { Line } from '../syntax/line';
import type { Sources } from '../syntax/sources';
import { Statement, type SourceFile } from '../syntax/statement';
import { Conditionals } from './conditional-stack';
import { Defines } from './defines';
import type { Expansion, Macro, Struct } from './definitions';
import { Evaluator } from './evaluator';
import { JumpHistory } from './jump-history';
import { Location } from './location';
import type { Observer } from './observer';
import { builtInValue } from './predefined';
import { Problems } from './problems';
import { Settings } from './settings';
import { GLOBAL_SCOPE, SymbolTable, type SymbolScope } from './symbols';

/** For the values in a build's options: AS's take any notation, but a leading 0 does not mean octal. */
const OPTION_SYNTAX = {
  as: syntaxOf(
    'as',
    RELAXED_NOTATIONS.filter((name) => name !== '0oct'),
  ),
  asm900: syntaxOf('asm900'),
};

/** What the build driver offers a source module, beyond what any unit gets. */
export interface AssemblerContext extends BuildContext {
  readonly sources: Sources;
  readonly includes: IncludeSearch;
  readonly defines: Readonly<Record<string, string | number>>;
  readonly chip: CorrectedChip;
  readonly observer: Observer | undefined;
  symbolCount: number;
  /** An AS source without `org` goes on where the one before it ended. */
  nextAbsoluteAddress: number;
  /** For MOMPASS. The result may then differ from pass to pass. */
  readPassNumber(): number;
}

/** A run of statements: a file, or one expansion of a body. */
export interface Reader {
  readonly statements: readonly Statement[];
  index: number;
  /** Puts a macro's arguments into a statement. */
  readonly expand?: (index: number) => Statement;
}

/** The interpreter, as directives that run other statements see it. */
export interface StatementRunner {
  readonly reader: Reader;
  /** After `end`. */
  ended: boolean;
  runModule(source: SourceFile, prepare: () => void): void;
  include(source: SourceFile): void;
  run(reader: Reader): void;
}

/** One source file with all that it includes: the state that its directives and instructions work on. */
export class Module implements Unit {
  readonly path: string;
  readonly dialect: Dialect;

  // These last through all passes.
  readonly symbols = new SymbolTable(this);
  readonly evaluator = new Evaluator(this);
  readonly interpreter: StatementRunner;
  readonly jumps = new JumpHistory();
  readonly macros = new Map<string, Macro>();
  readonly structs = new Map<string, Struct>();
  /** AS's name scopes, by `parent id:name`. */
  readonly nameSections = new Map<string, SymbolScope>();
  readonly sections: InputSection[] = [];
  private readonly sectionsByName = new Map<string, InputSection>();
  readonly publics = new Set<string>();
  readonly externs = new Map<string, { readonly relocation: Relocation }>();
  /** The `file:line` of each condition or count that had no value in the first pass. */
  readonly undecided = new Set<string>();
  /** The paths of the files that each source names, by the text that names them. */
  readonly includedPaths = new Map<SourceFile, Map<string, string | undefined>>();
  hasStddef96 = false;
  /** The compiler's output, to which the build's defines do not apply. */
  isGenerated = false;
  /** Set while a define of the build's options is evaluated. */
  option: { readonly name: string; readonly text: string } | undefined;

  // These start afresh with each pass.
  statement: Statement;
  expansion: Expansion | undefined;
  observer: Observer | undefined;
  settings!: Settings;
  location!: Location;
  problems!: Problems;
  conditionals!: Conditionals;
  defines!: Defines;
  valueStacks!: Map<string, Value[]>;
  /** Checks that wait for the end of the module. */
  deferred!: { statement: Statement; check: () => void }[];

  constructor(
    readonly build: AssemblerContext,
    private readonly source: SourceFile,
    createInterpreter: (module: Module) => StatementRunner,
  ) {
    this.interpreter = createInterpreter(this);
    this.path = source.path;
    this.dialect = source.dialect;
    this.statement = source.statements[0];
  }

  run(): void {
    const { build } = this;
    this.observer = build.observer;
    this.expansion = undefined;
    this.settings = new Settings(this.dialect);
    this.location = new Location(this, this.dialect === 'as' ? build.nextAbsoluteAddress : 0);
    this.problems = new Problems(this);
    this.conditionals = new Conditionals(this);
    this.defines = new Defines(this);
    this.valueStacks = new Map();
    this.deferred = [];
    this.symbols.startPass();
    this.jumps.startPass(build.pass);
    for (const section of this.sections) section.size = 0;

    this.interpreter.runModule(this.source, () => this.defineOptions());
    if (this.dialect === 'as') build.nextAbsoluteAddress = this.location.storedAt;
    this.location.enter(undefined);
  }

  private defineOptions(): void {
    const syntax = OPTION_SYNTAX[this.dialect];
    this.statement = new Statement(new Line('', this.dialect), this.source, 1);
    for (const [name, given] of Object.entries(this.isGenerated ? {} : this.build.defines)) {
      const text = String(given).trim() || '1';
      this.option = { name, text };
      try {
        const value = this.evaluator.evaluate(parseExpression({ text, start: 0, end: text.length }, syntax));
        this.symbols.assign(name, GLOBAL_SCOPE, undefined, 'constant', value);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        this.problems.error(error.code, error.message);
      }
    }
    this.option = undefined;
  }

  get allSymbols(): readonly AssemblySymbol[] {
    return this.symbols.all;
  }

  /** All of an AS module's global symbols are public. */
  exported(name: string): AssemblySymbol | undefined {
    return this.dialect === 'as' || this.publics.has(name) ? this.symbols.globalNamed(name) : undefined;
  }

  /** As `ifdef` sees it: only what this pass has come by. */
  isDefined(name: string, span: Span | undefined): boolean {
    const symbol = this.symbols.find(name);
    if (symbol && span) this.noteReference(symbol, span);
    return symbol?.definedInPass === this.build.pass || builtInValue(name, this) !== undefined;
  }

  /** asm900 code before any `section` goes where the C compiler puts its code. */
  needSection(): void {
    if (this.dialect === 'asm900' && !this.location.section) this.location.enter(this.sectionNamed('f_code'));
  }

  sectionNamed(name: string): InputSection {
    return getOrAdd(this.sectionsByName, name, () => {
      const section = new InputSection(name, this.path, this.statement.locate(this.statement.line.span).range);
      this.sections.push(section);
      return section;
    });
  }

  noteDefinition(named: Named, span: Span): void {
    this.observer?.name?.(named, this.statement.locate(span), true, this);
  }

  noteReference(named: Named, span: Span): void {
    this.observer?.name?.(named, this.statement.locate(span), false, this);
  }
}
