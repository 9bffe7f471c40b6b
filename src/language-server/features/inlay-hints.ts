import type { InlayHint } from 'vscode-languageserver';
import { hexBytes } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import type { LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { stopAfter } from '../text/format-lines';
import { atLeastIfCut, firstEmissions, statesText, totalsOf } from '../text/instructions';
import type { Feature } from '../threads/feature';
import type { ServerSettings } from '../threads/settings';

function labelOf(line: LineAnalysis, shown: ServerSettings['inlayHints'], chip: CorrectedChip): string {
  const { emissions, mnemonic } = line;
  if (emissions.length === 0) return '';
  const totals = totalsOf(firstEmissions(line), chip);
  // The bytes of a line in a macro may differ from call to call.
  const bytes =
    mnemonic?.kind === 'instruction' && emissions.length === 1
      ? hexBytes(emissions[0].bytes)
      : counted(totals.bytes, 'byte');
  const label = [
    shown.bytes && totals.bytes > 0 && bytes,
    shown.states && totals.instructions > 0 && statesText(totals),
  ]
    .filter(Boolean)
    .join(' · ');
  return label && mnemonic?.kind === 'macro' ? atLeastIfCut([line]) + label : label;
}

const FIRST_COLUMN = 40;
/** A longer line does not push its neighbours' hints out of sight. */
const LAST_COLUMN = 72;
const MAX_NEIGHBOURS = 200;

const widthOf = ({ text }: LineAnalysis) =>
  text.split('\t').reduce((width, part, i) => (i > 0 ? stopAfter(width) : 0) + part.length, 0);

/** The hints of a paragraph stand in one column, clear of the code, where bytes cannot be read as operands. */
function paddingAt(lines: readonly LineAnalysis[], index: number): string {
  let widest = 0;
  for (const step of [-1, 1]) {
    for (let at = index; Math.abs(at - index) < MAX_NEIGHBOURS && lines[at]?.text.trim(); at += step) {
      const width = lines[at].emissions.length > 0 ? widthOf(lines[at]) : 0;
      if (width < LAST_COLUMN) widest = Math.max(widest, width);
    }
  }
  return ' '.repeat(Math.max(2, Math.max(FIRST_COLUMN, stopAfter(widest + 1)) - widthOf(lines[index])));
}

export const inlayHints: Feature = (context) => {
  const { connection, workspace, builds, client } = context;
  const { inlayHint } = connection.languages;
  inlayHint.on(async ({ textDocument, range }, token) => {
    await builds.settled(token);
    const view = workspace.view(textDocument.uri);
    if (!view) return [];
    const { lines } = view.file;
    return lines.slice(range.start.line, range.end.line + 1).flatMap((line, i): InlayHint[] => {
      const label = labelOf(line, context.settings.inlayHints, view.program.chip);
      const position = { line: range.start.line + i, character: line.text.length };
      return label ? [{ position, label: paddingAt(lines, position.line) + label }] : [];
    });
  });
  if (client.workspace?.inlayHint?.refreshSupport) builds.onDue(() => void inlayHint.refresh().catch(() => undefined));
  return { inlayHintProvider: true };
};
