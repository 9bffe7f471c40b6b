import type { SourceRange } from '../../../base/diagnostics';
import { FatalError } from '../../errors/limits';
import type { Span } from '../../errors/source-error';
import { STRING_PATTERN } from '../../expressions/characters';
import { isName } from '../../expressions/parse-expression';
import { NO_BYTES } from '../../object/byte-buffer';
import type { LineRecord, SourceLine } from '../../object/program';
import type { Named } from '../../object/symbol';
import { isOperandWord } from '../instructions/argument';
import type { AssemblerContext, Module } from '../module/module';
import type { Observer } from '../module/observer';
import { predefinedSymbol } from '../module/predefined';
import { SPELLINGS } from '../syntax/mnemonics';
import type { SourceFile, Statement, TextOrigin } from '../syntax/statement';
import {
  MAX_EMISSIONS,
  type Analysis,
  type Emission,
  type FileAnalysis,
  type Include,
  type MnemonicAnalysis,
} from './analysis';
import { blocksOf } from './blocks';
import { appended, DefinitionIndex } from './definition-index';
import { RecordedLine } from './recorded-line';

const MAX_VALUES_ON_A_LINE = 64;
const WORDS = new RegExp(`${STRING_PATTERN}|[\\w.?$]+`, 'g');

interface RecordedFile extends FileAnalysis {
  readonly lines: RecordedLine[];
  readonly includes: Include[];
}

class Recorder implements Observer {
  readonly files = new Map<string, RecordedFile>();
  readonly index = new DefinitionIndex();

  addFile(source: SourceFile): void {
    const lines = source.lines.map((text) => new RecordedLine(text));
    for (const statement of source.statements) lines[statement.number - 1].statement = statement;
    this.files.set(source.path, {
      path: source.path,
      dialect: source.dialect,
      lines,
      includes: [],
      blocks: blocksOf(source),
    });
  }

  private lineAt(file: string, line: number): RecordedLine | undefined {
    return this.files.get(file)?.lines[line - 1];
  }

  statement({ source, number }: Statement, kind: MnemonicAnalysis['kind'], module: Module): void {
    if (!this.files.has(source.path)) this.addFile(source);
    const line = this.lineAt(source.path, number)!;
    // A branch of a conditional that is itself skipped is looked at, but not assembled.
    if (module.conditionals.isSkipped(module.statement.line))
      return this.passedOver(module.statement, 'inactive', module);
    line.wasAssembled = true;
    line.kind ??= kind;
  }

  passedOver({ source, number }: Statement, reason: 'inactive' | 'stored', module: Module): void {
    const line = this.lineAt(source.path, number);
    if (line) line.skipped = { reason, module, owner: line.skipped?.owner ?? module.symbols.owner };
  }

  name(named: Named, place: TextOrigin, isDefinition: boolean, module: Module): void {
    const line = this.lineAt(place.range.file, place.range.line);
    if (line) this.index.add(named, place, line, isDefinition, module.path);
  }

  operandValue({ source, number, line: { operands } }: Statement, { start }: Span, value: number): void {
    const line = this.lineAt(source.path, number);
    const index =
      operands.length > MAX_VALUES_ON_A_LINE ? -1 : operands.findLastIndex((operand) => operand.start <= start);
    if (line && index >= 0) (line.values ??= operands.map(() => undefined))[index] ??= value;
  }

  emission({ file, line, address, length, kind, expandedFrom }: LineRecord, given: Uint8Array): void {
    const bytes = given.length > 0 ? given.slice() : NO_BYTES;
    const emission = { file, line, address, length, kind, expandedFrom, bytes };
    this.addEmission(emission, emission);
    if (expandedFrom) for (const call of expandedFrom) this.addEmission(emission, call);
  }

  private addEmission(emission: Emission, { file, line }: SourceLine): void {
    const recorded = this.lineAt(file, line)!;
    const { emissions } = recorded;
    // A macro that calls itself is in the chain more than once.
    if (emissions.length < MAX_EMISSIONS && emissions.at(-1) !== emission)
      recorded.emissions = appended(emissions, emission);
  }

  include(range: SourceRange, path: string | undefined): void {
    const line = this.lineAt(range.file, range.line)!;
    if (!line.hasInclude) this.files.get(range.file)!.includes.push({ ...range, path });
    line.hasInclude = true;
  }

  /** Names in lines that no pass assembled are looked up by their text, so that a rename does not leave them behind. */
  resolveSkipped(line: RecordedLine): void {
    const { statement, skipped } = line;
    const { module, owner } = skipped!;
    const { rest, name, mnemonic } = statement!.line;
    const note = (named: Named | undefined, { start, end }: Span) => {
      const place = statement!.locate({ start, end });
      const isTaken = line.occurrences.some(
        ({ column, endColumn }) => column < place.range.endColumn && place.range.column < endColumn,
      );
      if (named && !isTaken) this.name(named, place, false, module);
    };
    const macro = module.macros.get(name);
    if (macro) {
      line.kind = 'macro';
      note(macro, mnemonic!);
    }
    if (/include$/.test(name)) return;
    module.symbols.owner = owner;
    for (const { 0: word, index } of rest.text.matchAll(WORDS)) {
      module.build.budget.spend(2 + line.occurrences.length / 8);
      const isRegister = SPELLINGS[module.dialect].has(name) && isOperandWord(word);
      if (!isName(word, module.dialect) || isRegister) continue;
      const named =
        module.symbols.find(word) ?? module.build.peekExport(word, module) ?? predefinedSymbol(word, module);
      note(named, { start: rest.start + index, end: rest.start + index + word.length });
    }
  }
}

/** Runs one more pass over a finished build, and records it. */
export function analyse(build: AssemblerContext & { replay(observer: Observer): void }): Analysis {
  const recorder = new Recorder();
  for (const source of build.sources.all) recorder.addFile(source);
  build.replay(recorder);
  build.budget.startPass();
  try {
    for (const { lines } of recorder.files.values()) {
      for (const line of lines) if (line.statement && line.skipped && !line.wasAssembled) recorder.resolveSkipped(line);
    }
  } catch (error) {
    // Past the work limit, the remaining skipped lines go without references.
    if (!(error instanceof FatalError)) throw error;
  }
  for (const { lines } of recorder.files.values())
    for (const { occurrences } of lines) if (occurrences.length > 1) occurrences.sort((a, b) => a.column - b.column);
  const { files, index } = recorder;
  return {
    files,
    definitions: index.definitions(),
    addReference: (definition, range) =>
      index.addReference(definition, range, files.get(range.file)!.lines[range.line - 1]),
  };
}
