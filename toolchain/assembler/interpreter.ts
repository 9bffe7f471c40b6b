import { InputError } from '../diagnostics';
import { DIRECTIVE_TABLES } from './directives';
import { callMacro, type Macro } from './directives/macros';
import { defineMember, instantiate } from './directives/structs';
import { FatalError, LIMITS, overLimit } from './limits';
import { SPELLINGS } from './mnemonics';
import type { Module } from './module';
import { interpolateNames } from './name-interpolation';
import { SourceError, quoted } from './source-error';
import type { Line, Source, Statement } from './statement';
import { suggestion } from '../suggest';

/** A run of statements: a file, or one expansion of a body. */
export interface Reader {
  readonly statements: readonly Statement[];
  index: number;
  /** Puts a macro's arguments into a statement. */
  readonly expand?: (index: number) => Statement;
}

const REFUSED = new Map([
  ['?macro', "Toshiba's macro language is not supported; #define is"],
  ['ldx', 'LDX does not exist on the TLCS-900/H1'],
  ...['max', 'min', 'normal'].map(
    (name) => [name, `${name.toUpperCase()} switches the mode of older cores; the TLCS-900/H1 has only one`] as const,
  ),
]);

/** Goes through a module's statements, and hands each to its directive, macro or the encoder. */
export class Interpreter {
  reader!: Reader;
  /** After `end`. */
  ended = false;
  private includeDepth = 0;

  constructor(private readonly module: Module) {}

  /** A `FatalError` is reported where it happened, and then thrown on. */
  runModule(source: Source, prepare: () => void): void {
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

  include(source: Source): void {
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
      module.session.budget.spend(1 + written.line.text.length / 64);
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
    if (reader.expand) module.statement = reader.expand(reader.index - 1);
    const { statement } = module;
    try {
      if (!module.defines.isEmpty && statement.line.name[0] !== '#') module.statement = module.defines.apply(statement);
      if (statement.line.hasBraces && module.conditionals.active) module.statement = interpolateNames(module);
      this.execute(module.statement);
    } catch (error) {
      this.recover(error);
    }
    if (!module.expansion) statement.line.release();
    const { annotation } = statement.line;
    if (annotation && module.conditionals.active) {
      const { file, line, column } = statement.locate({ start: annotation.start, end: annotation.start + 1 }).range;
      module.session.budget.spend(32 + annotation.text.length / 8);
      module.session.output.annotate({
        file,
        line,
        column,
        text: annotation.text,
        address: module.location.pc,
        expandedFrom: module.expansion?.calls,
      });
    }
  }

  private recover(error: unknown): void {
    if (error instanceof InputError)
      this.module.problems.error('file-not-found', error.message, this.module.statement.line.rest);
    else if (error instanceof SourceError && !(error instanceof FatalError)) this.module.problems.caught(error);
    else throw error;
    this.module.session.budget.spend(80 + this.module.statement.line.text.length);
  }

  /** One that only an earlier pass has seen does not hide an instruction or directive. */
  private macroFor(name: string): Macro | undefined {
    const { macros, session, dialect } = this.module;
    const macro = macros.size > 0 ? macros.get(name) : undefined;
    if (!macro || macro.definedInPass === session.pass) return macro;
    return SPELLINGS[dialect].has(name) || DIRECTIVE_TABLES[dialect].has(name) ? undefined : macro;
  }

  private execute(statement: Statement): void {
    const { module } = this;
    const { line } = statement;
    const macro = this.macroFor(line.name);
    const name = line.name[0] === '!' ? line.name.slice(1) : line.name;
    const isBitSet = name === 'set' && line.operands.length !== 1;
    const directive = macro || isBitSet ? undefined : DIRECTIVE_TABLES[module.dialect].get(name);
    const spelling = macro || directive ? undefined : SPELLINGS[module.dialect].get(name);
    const struct = macro || directive || spelling ? undefined : module.structs.get(name);
    module.observer?.statement?.(
      statement,
      directive ? 'directive' : spelling ? 'instruction' : macro || struct ? 'macro' : 'unknown',
      module,
    );

    const takesLabel = directive?.role === 'naming' || macro?.takesLabel === true;
    if (line.label && !takesLabel && module.conditionals.active) this.label(line);
    if (spelling) module.encoder.assemble(spelling);
    else if (directive) directive.run(module, line);
    else if (macro) callMacro(macro, module);
    else if (struct) instantiate(struct, module);
    else if (line.mnemonic) this.unknownMnemonic(line);
    else if (line.rest.text !== '') throw new SourceError('syntax', `unexpected ${quoted(line.rest.text)}`, line.rest);
  }

  private label({ label, mnemonic, text }: Line): void {
    const { module } = this;
    const { location } = module;
    try {
      if (location.structs.length > 0) return defineMember(label!, module);
      module.needSection();
      location.label(module.symbols.defineLabel(label!, location.pc, location.section?.relocation));
      module.session.output.label(label!.text, location.pc);
    } catch (error) {
      this.recover(error);
    }
    // A table may well be called `charset` or `title`; only a directive that stands alone is suspect.
    const word = mnemonic || text[label!.end] === ':' ? '' : label!.text.toLowerCase();
    if (
      DIRECTIVE_TABLES[module.dialect].has(word) ? /^(?:end|else)/.test(word) : word !== '' && this.isOperation(word)
    ) {
      module.problems.warning(
        'syntax',
        `${quoted(label!.text)} is in column 1, so it is a label; indent it, or add a colon`,
        label,
      );
    }
  }

  private isOperation(word: string): boolean {
    const { dialect, macros } = this.module;
    return [SPELLINGS[dialect], DIRECTIVE_TABLES[dialect], macros].some((names) => names.has(word.toLowerCase()));
  }

  private unknownMnemonic({ name, label, mnemonic, text }: Line): void {
    const { dialect, macros, problems } = this.module;
    const other = dialect === 'as' ? 'asm900' : 'as';
    const hint = () => {
      if (label && text[label.end] !== ':' && this.isOperation(label.text))
        return `; ${quoted(label.text)} is in column 1, so it is a label: indent it`;
      if (DIRECTIVE_TABLES[other].has(name) || SPELLINGS[other].has(name))
        return `; it belongs to the dialect '${other}', and this file is read as '${dialect}'`;
      return suggestion(name, [...SPELLINGS[dialect].keys(), ...DIRECTIVE_TABLES[dialect].keys(), ...macros.keys()]);
    };
    const reason = REFUSED.get(name);
    problems.error(
      'unknown-mnemonic',
      reason ?? `${quoted(mnemonic!.text)} is not an instruction, directive or macro`,
      mnemonic,
      reason ? undefined : hint,
    );
  }
}
