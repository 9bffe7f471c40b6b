import { InputError } from '../../base/diagnostics';
import { FatalError, LIMITS, overLimit } from '../errors/limits';
import { quoted, SourceError } from '../errors/source-error';
import type { TextSpan } from '../expressions/characters';
import { DIRECTIVE_TABLES } from './directives';
import { callMacro } from './directives/macros';
import { defineMember, instantiate } from './directives/structs';
import { Encoder } from './instructions/encode';
import { linkFragment } from './link-fragment';
import type { Macro } from './module/definitions';
import { Module, type AssemblerContext, type Reader, type StatementRunner } from './module/module';
import { interpolateNames } from './name-interpolation';
import { FragmentStatement } from './syntax/fragment';
import type { Line } from './syntax/line';
import { setsVariable, SPELLINGS } from './syntax/mnemonics';
import type { SourceFile, Statement } from './syntax/statement';
import { reportUnknownMnemonic, warnOfLoneOperation } from './unknown-mnemonic';

/** Goes through a module's statements, and hands each to its directive, macro or the encoder. */
class Interpreter implements StatementRunner {
  reader!: Reader;
  ended = false;
  private includeDepth = 0;

  private readonly encoder: Encoder;

  constructor(private readonly module: Module) {
    this.encoder = new Encoder(module);
  }

  /** A `FatalError` is reported where it happened, and then thrown on. */
  runModule(source: SourceFile, prepare: () => void): void {
    const { module } = this;
    this.ended = false;
    this.includeDepth = 0;
    try {
      prepare();
      this.run({ statements: source.statements, index: 0 });
      module.expansion = undefined;
      for (const { statement, check } of module.deferred) {
        module.statement = statement;
        check();
      }
    } catch (error) {
      if (error instanceof FatalError) module.problems.caught(error);
      throw error;
    }
  }

  include(source: SourceFile): void {
    if (++this.includeDepth > LIMITS.includeDepth)
      throw overLimit('includes are nested too deeply; does a file include itself', LIMITS.includeDepth);
    this.run({ statements: source.statements, index: 0 });
    this.includeDepth--;
  }

  run(reader: Reader): void {
    const { module } = this;
    const { conditionals, expansion, observer, statement: caller } = module;
    const outer = this.reader;
    const floor = conditionals.enter();
    this.reader = reader;
    while (reader.index < reader.statements.length && !this.ended && !expansion?.exited) {
      const written = reader.statements[reader.index++];
      module.statement = written;
      module.build.budget.spend(1 + written.line.text.length / 64);
      if (conditionals.active || DIRECTIVE_TABLES[module.dialect].get(written.line.name)?.role === 'conditional')
        this.attempt(reader);
      else observer?.passedOver?.(written, 'inactive', module);
    }
    if (this.ended && observer)
      for (const rest of reader.statements.slice(reader.index)) observer.passedOver?.(rest, 'inactive', module);
    conditionals.leave(floor, this.ended || expansion?.exited === true);
    this.reader = outer;
    module.statement = caller;
  }

  private attempt(reader: Reader): void {
    const { module } = this;
    if (module.statement instanceof FragmentStatement) return linkFragment(module.statement, module);
    if (reader.expand) module.statement = reader.expand(reader.index - 1);
    const { statement, build } = module;
    let executed = statement;
    try {
      if (!module.defines.isEmpty && statement.line.name[0] !== '#') module.statement = module.defines.apply(statement);
      if (statement.line.hasBraces && module.conditionals.active) module.statement = interpolateNames(module);
      this.execute((executed = module.statement));
    } catch (error) {
      this.recover(error);
    }
    executed.line.release(build.pass, build.budget);
    if (statement.line.annotation && module.conditionals.active) this.annotate(statement, statement.line.annotation);
  }

  private annotate(statement: Statement, { text, start }: TextSpan): void {
    const { build, location, expansion } = this.module;
    build.budget.spend(32 + text.length / 8);
    build.output.annotate(
      statement.locate({ start, end: start + 1 }).range,
      text,
      location.pc,
      location.storedAt,
      expansion?.calls,
    );
  }

  private recover(error: unknown): void {
    if (error instanceof InputError)
      this.module.problems.error('file-not-found', error.message, this.module.statement.line.rest);
    else if (error instanceof SourceError && !(error instanceof FatalError)) this.module.problems.caught(error);
    else throw error;
    this.module.build.budget.spend(80 + this.module.statement.line.text.length);
  }

  /** One that only an earlier pass has seen does not hide an instruction or directive. */
  private macroFor(name: string): Macro | undefined {
    const { macros, build, dialect } = this.module;
    const macro = macros.size > 0 ? macros.get(name) : undefined;
    if (!macro || macro.definedInPass === build.pass) return macro;
    return SPELLINGS[dialect].has(name) || DIRECTIVE_TABLES[dialect].has(name) ? undefined : macro;
  }

  private execute(statement: Statement): void {
    const { module } = this;
    const { line } = statement;
    const macro = this.macroFor(line.name);
    const name = line.name[0] === '!' ? line.name.slice(1) : line.name;
    const spelling =
      macro || setsVariable(name, line, module.dialect) ? undefined : SPELLINGS[module.dialect].get(name);
    const found = macro || spelling ? undefined : DIRECTIVE_TABLES[module.dialect].get(name);
    // As in AS, a structure may have a directive's name.
    const struct = macro || spelling || (found && line.restLength > 0) ? undefined : module.structs.get(name);
    const directive = struct ? undefined : found;
    module.observer?.statement?.(
      statement,
      directive ? 'directive' : spelling ? 'instruction' : macro || struct ? 'macro' : 'unknown',
      module,
    );

    const takesLabel = directive?.role === 'naming' || macro?.takesLabel === true;
    if (line.label && !takesLabel && module.conditionals.active) this.label(line, line.label);
    if (spelling) this.encoder.assemble(spelling);
    else if (directive) directive.run(module, line);
    else if (macro) callMacro(macro, module);
    else if (struct) instantiate(struct, module);
    else if (line.name !== '') reportUnknownMnemonic(line, module);
    else if (line.restLength > 0) throw new SourceError('syntax', `unexpected ${quoted(line.rest.text)}`, line.rest);
  }

  private label(line: Line, label: TextSpan): void {
    const { module } = this;
    const { location } = module;
    try {
      if (location.structs.length > 0) return defineMember(label, module);
      module.needSection();
      location.label(module.symbols.defineLabel(label, location.pc, location.section?.relocation));
      module.build.output.label(label.text, location.pc);
    } catch (error) {
      this.recover(error);
    }
    if (line.name === '') warnOfLoneOperation(line, module);
  }
}

export function createModule(context: AssemblerContext, source: SourceFile): Module {
  return new Module(context, source, (module) => new Interpreter(module));
}
