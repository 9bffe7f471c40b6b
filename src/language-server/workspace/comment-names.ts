import type { ProgramView } from '../../../adapter/debug/core/program-view';
import type { DebugTarget } from '../../../adapter/debug/core/target';
import { namedValue, type LiveValue } from '../../../adapter/debug/expressions/values';
import { anchorOf } from '../../../adapter/firmware-tests/extent';
import { addTo } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Analysis, Definition, FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import type { Annotation, Program, SourceLine } from '../../../toolchain/object/program';
import { markedPart, namesIn } from '../text/comment-syntax';

/** Enough of a chip for the debugger to say what a name is. Nothing is ever read from it. */
const NO_CHIP = {
  pc: 0,
  register: (name: string) => namedRegister(name) && { size: 1, get: () => 0 },
  sfr: () => () => 0,
} as unknown as DebugTarget;
const NO_VIEW = {} as ProgramView;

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
      namesIn(at.text).flatMap((name) => (this.meaningOf(name.text, at) ? [] : { at, name })),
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

  private meaningOf(name: string, at: Annotation | undefined): LiveValue | undefined {
    const symbols = (this.symbols ??= new SymbolIndex(this.program));
    return namedValue({ target: NO_CHIP, symbols, view: NO_VIEW, near: at ? anchorOf(this.program, at) : -1 }, name);
  }

  private definitionOf(name: string, at: Annotation | undefined, { files }: Analysis): Definition | undefined {
    const meaning = this.meaningOf(name, at);
    // A program may define an SFR's name for itself.
    const symbol = meaning?.sfr && !meaning.field ? this.symbols!.named(name) : meaning?.symbol;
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
