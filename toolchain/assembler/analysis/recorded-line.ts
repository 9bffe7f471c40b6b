import type { SourceRange } from '../../../base/diagnostics';
import type { Span } from '../../errors/source-error';
import type { AssemblySymbol } from '../../object/symbol';
import { DIRECTIVE_TABLES } from '../directives';
import { listedValue } from '../directives/number-list';
import type { Module } from '../module/module';
import { setsVariable, SPELLINGS } from '../syntax/mnemonics';
import { splitOperands } from '../syntax/split-line';
import type { Statement } from '../syntax/statement';
import type { Emission, LineAnalysis, MnemonicAnalysis, Occurrence, OperandAnalysis } from './analysis';
import { NONE } from './definition-index';

/** What the recorder saw of a line. What follows from the text is worked out only when the editor asks. */
export class RecordedLine implements LineAnalysis {
  statement: Statement | undefined;
  emissions: Emission[] = NONE;
  occurrences: Occurrence[] = NONE;
  kind: MnemonicAnalysis['kind'] | undefined;
  wasAssembled = false;
  hasInclude = false;
  /** Where it was passed over, with the owner of dot locals there. */
  skipped: { reason: 'inactive' | 'stored'; module: Module; owner: AssemblySymbol | undefined } | undefined;
  /** By the operand's position. */
  values: (number | undefined)[] | undefined;

  constructor(readonly text: string) {}

  get inactive(): boolean {
    return !this.wasAssembled && this.skipped?.reason === 'inactive';
  }

  private rangeOf(span: Span | undefined): SourceRange | undefined {
    return span && this.statement!.locate(span).range;
  }

  get label(): SourceRange | undefined {
    return this.rangeOf(this.statement?.line.label);
  }

  get comment(): SourceRange | undefined {
    return this.rangeOf(this.statement?.line.comment);
  }

  get mnemonic(): MnemonicAnalysis | undefined {
    if (!this.statement?.line.mnemonic) return undefined;
    const { line, source } = this.statement;
    const { name } = line;
    const isInstruction = SPELLINGS[source.dialect].has(name) && !setsVariable(name, line, source.dialect);
    const kind =
      this.kind ??
      (isInstruction ? 'instruction' : DIRECTIVE_TABLES[source.dialect].has(name) ? 'directive' : 'unknown');
    // Outlines ask this of every line, and a spread with more keys after it is many times slower.
    const { file, line: number, column, endColumn } = this.rangeOf(line.mnemonic)!;
    return { file, line: number, column, endColumn, name, kind };
  }

  get operands(): OperandAnalysis[] {
    if (!this.statement) return [];
    const { line } = this.statement;
    const numbers = this.kind === 'directive' ? line.constantBytes() : undefined;
    return splitOperands(line.rest).map((field, index, { length }) => {
      const value = numbers === undefined ? this.values?.[index] : listedValue(numbers, index, length, field.text);
      return { ...this.rangeOf(field)!, text: field.text, value };
    });
  }
}
