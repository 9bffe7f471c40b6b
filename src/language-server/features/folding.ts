import { FoldingRangeKind, type FoldingRange } from 'vscode-languageserver';
import type { FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import type { Feature } from '../threads/feature';
import { outlineOf, type OutlineItem } from '../workspace/outline';

const REGION_MARK = /^\s*;\s*#(end)?region\b/;

function commentFolds({ lines }: FileAnalysis): FoldingRange[] {
  const folds: FoldingRange[] = [];
  const regions: number[] = [];
  let run: FoldingRange | undefined;
  lines.forEach(({ text, label, mnemonic, comment }, index) => {
    const mark = comment && REGION_MARK.exec(text);
    if (mark && !mark[1]) regions.push(index);
    else if (mark && regions.length > 0)
      folds.push({ startLine: regions.pop()!, endLine: index, kind: FoldingRangeKind.Region });
    if (mark || !comment || label || mnemonic) run = undefined;
    else if (run) run.endLine = index;
    else folds.push((run = { startLine: index, endLine: index, kind: FoldingRangeKind.Comment }));
  });
  return folds;
}

function labelFolds(items: readonly OutlineItem[]): FoldingRange[] {
  return items.flatMap(({ occurrence, first, last, children }) => {
    const { kind } = occurrence.definition;
    return [
      ...(kind === 'code' || kind === 'data' ? [{ startLine: first, endLine: last }] : []),
      ...labelFolds(children),
    ];
  });
}

export const folding: Feature = ({ connection, workspace, builds }) => {
  connection.onFoldingRanges(async ({ textDocument }, token) => {
    await builds.settled(token);
    const file = workspace.view(textDocument.uri)?.file;
    if (!file) return null;
    // The closing line stays in view: it may start the next branch.
    const blocks = file.blocks.map(({ start, end }) => ({ startLine: start - 1, endLine: end - 2 }));
    return [...blocks, ...labelFolds(outlineOf(file)), ...commentFolds(file)].filter(
      ({ startLine, endLine }) => endLine > startLine,
    );
  });
  return { foldingRangeProvider: true };
};
