import { MarkupKind, type Position } from 'vscode-languageserver';
import type { SourceRange } from '../../../base/diagnostics';
import { RULE } from '../../../base/markdown';
import type { LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { cHover } from '../c/hover';
import { commentMarkdown } from '../hover/comment';
import { conditionMarkdown, registerMarkdown } from '../hover/cpu';
import { mnemonicMarkdown } from '../hover/mnemonic';
import { sfrOperandMarkdown } from '../hover/sfr-operand';
import { numberMarkdown, symbolMarkdown } from '../hover/symbol';
import { markedPart } from '../text/comment-syntax';
import { lineAt, registerAround } from '../text/cursor';
import { covers, rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { occurrenceAt } from '../workspace/names';
import type { View } from '../workspace/workspace';

interface Found {
  readonly range: SourceRange;
  readonly parts: readonly (string | undefined)[];
}

function hoverInComment(
  { program }: View,
  { text, comment }: LineAnalysis,
  { character }: Position,
): Found | undefined {
  const start = comment!.column - 1;
  const marked = markedPart({ text: text.slice(start), start, end: text.length });
  const found =
    marked && character >= marked.start && commentMarkdown(marked.text, character - marked.start, program.chip);
  if (!found) return undefined;
  const [span, markdown] = found;
  return {
    range: { ...comment!, column: marked.start + span.start + 1, endColumn: marked.start + span.end + 1 },
    parts: [markdown],
  };
}

function hoverAt(view: View, position: Position): Found | undefined {
  const line = view.file.lines[position.line] as LineAnalysis | undefined;
  if (!line) return undefined;
  const occurrence = occurrenceAt(view, position);
  if (!occurrence && line.comment && position.character >= line.comment.column)
    return hoverInComment(view, line, position);
  if (!occurrence && line.mnemonic && covers(line.mnemonic, position)) {
    return {
      range: line.mnemonic,
      parts: [mnemonicMarkdown(line.mnemonic.name, view.file.dialect, line, view.program.chip)],
    };
  }
  const index = line.operands.findIndex((operand) => covers(operand, position));
  const named = occurrence && view.program.chip.sfrNamed(occurrence.definition.name);
  const isSfrName = named !== undefined && named.address === occurrence?.definition.value;
  const ofSfr = index < 0 ? undefined : sfrOperandMarkdown(line, index, view.program, isSfrName);
  if (occurrence) return { range: occurrence, parts: [symbolMarkdown(occurrence.definition, view.program), ofSfr] };
  if (index < 0) return undefined;

  const operand = line.operands[index];
  const { start, end, text } = registerAround(line.text, position.character);
  const quoted = /^["']/.test(operand.text);
  const ofCpu = quoted
    ? undefined
    : (conditionMarkdown(line.mnemonic?.name ?? '', line.operands, index) ?? registerMarkdown(text));
  if (ofCpu) return { range: { ...operand, column: start + 1, endColumn: end + 1 }, parts: [ofCpu] };
  const isConstant = operand.value !== undefined && !operand.text.startsWith('(');
  return { range: operand, parts: [ofSfr ?? (isConstant ? numberMarkdown(operand.value) : undefined)] };
}

export const hover: Feature = ({ connection, texts, workspace, c }) => {
  connection.onHover(({ textDocument, position }) => {
    if (texts.isC(textDocument.uri)) {
      const path = texts.pathOf(textDocument.uri);
      const analysed = c.of(path);
      const isOwn = (other: string) => texts.keyOf(other) === texts.keyOf(path);
      return analysed
        ? cHover(analysed, isOwn, lineAt(texts.document(textDocument.uri), position.line), position)
        : null;
    }
    const view = workspace.view(textDocument.uri);
    const found = view && hoverAt(view, position);
    const value = found?.parts.filter(Boolean).join(RULE);
    return found && value ? { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(found.range) } : null;
  });
  return {};
};
