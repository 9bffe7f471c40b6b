import { COUNTERS, STATUS_FIELDS } from '../../../adapter/debug/expressions/values';
import { anchorOf } from '../../../adapter/firmware-tests/extent';
import { addTo } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import { fieldNamed, sfrNamed } from '../../../chip/sfr/table';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Analysis, Definition, FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import type { Annotation, Program, ProgramSymbol, SourceLine } from '../../../toolchain/object/program';
import { markedPart, namesIn } from '../text/comment-syntax';

const isCpuName = (name: string) => COUNTERS.has(name.toLowerCase()) || namedRegister(name) !== undefined;

/** An SFR, a field of one, or a part of SR. */
function isChipName(name: string): boolean {
  const [owner, field, ...more] = name.split('.');
  const sfr = more.length === 0 ? sfrNamed(owner) : undefined;
  if (sfr) return owner === name || fieldNamed(sfr, field) !== undefined;
  return STATUS_FIELDS.has(name.toUpperCase().replace(/^(?:F|SR)\.|(?<=^.)F$/, ''));
}

/** A name in an `@` comment that means nothing to the debugger. */
export interface UnknownName {
  readonly at: Annotation;
  readonly name: TextSpan;
}

const rangeIn = ({ file, line }: SourceLine, offset: number, { start, end }: TextSpan): SourceRange => ({
  file,
  line,
  column: offset + start + 1,
  endColumn: offset + end + 1,
});

/** Reads the names in a program's `@` comments as the debugger will. */
export class CommentNames {
  private symbols: SymbolIndex | undefined;

  constructor(private readonly program: Program) {}

  get unknown(): UnknownName[] {
    return this.program.annotations.flatMap((at) =>
      namesIn(at.text).flatMap((name) =>
        isCpuName(name.text) || isChipName(name.text) || this.symbolOf(name.text, at) ? [] : { at, name },
      ),
    );
  }

  /** Makes the names into references, so that navigation, rename and colours take them for code. */
  addTo(analysis: Analysis): void {
    const annotations = new Map<string, Annotation[]>();
    for (const at of this.program.annotations) addTo(annotations, `${at.line}:${at.file}`, at);
    for (const file of analysis.files.values()) {
      file.lines.forEach((analysed, index) => {
        const { text } = analysed;
        const start = text.includes('@') ? analysed.comment?.column : undefined;
        const comment =
          start === undefined
            ? undefined
            : markedPart({ text: text.slice(start - 1), start: start - 1, end: text.length });
        if (!comment) return;
        const place = { file: file.path, line: index + 1 };
        // A comment that was never assembled has its names looked up all the same.
        const expansions = annotations.get(`${place.line}:${place.file}`) ?? [undefined];
        for (const name of namesIn(comment.text)) {
          const parameter = parameterNamed(name.text, file, place.line);
          const meant = parameter ? [parameter] : expansions.map((at) => this.definitionOf(name.text, at, analysis));
          for (const definition of new Set(meant))
            if (definition) analysis.addReference(definition, rangeIn(place, comment.start, name));
        }
      });
    }
    for (const at of this.program.annotations) if (at.expandedFrom) this.addArguments(at, at.expandedFrom, analysis);
  }

  /** A macro may use an argument in a comment alone. */
  private addArguments(at: Annotation, calls: readonly SourceLine[], analysis: Analysis): void {
    const names = new Set(namesIn(at.text).map(({ text }) => text));
    for (const call of calls) {
      const line = analysis.files.get(call.file)?.lines[call.line - 1];
      for (const operand of line?.operands ?? []) {
        for (const name of namesIn(`@assert ${operand.text}`)) {
          const range = rangeIn(operand, operand.column - 1 - '@assert '.length, name);
          const isNew = names.has(name.text) && !line!.occurrences.some(({ column }) => column === range.column);
          const definition = isNew && this.definitionOf(name.text, at, analysis);
          if (definition) analysis.addReference(definition, range);
        }
      }
    }
  }

  /** As in `namedValue`, a register wins over a symbol. */
  private symbolOf(name: string, at: Annotation | undefined): ProgramSymbol | undefined {
    this.symbols ??= new SymbolIndex(this.program);
    return isCpuName(name) ? undefined : this.symbols.named(name, at ? anchorOf(this.program, at) : -1);
  }

  private definitionOf(name: string, at: Annotation | undefined, { files }: Analysis): Definition | undefined {
    const symbol = this.symbolOf(name, at);
    const line = symbol?.definedAt && files.get(symbol.definedAt.file)?.lines[symbol.definedAt.line - 1];
    return line?.occurrences.find(({ isDefinition, definition }) => isDefinition && definition.name === symbol!.name)
      ?.definition;
  }
}

function parameterNamed(name: string, { blocks, lines }: FileAnalysis, line: number): Definition | undefined {
  return blocks
    .filter(({ start, end }) => start < line && line <= end)
    .flatMap(({ start }) => lines[start - 1].occurrences)
    .map(({ definition }) => definition)
    .findLast((definition) => definition.kind === 'parameter' && definition.name.toLowerCase() === name.toLowerCase());
}
