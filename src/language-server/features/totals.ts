import type { CancellationToken } from 'vscode-languageserver';
import { counted } from '../../../base/numbers';
import { TOTALS_REQUEST, type TotalsParameters, type TotalsResult } from '../../../protocol/language-server';
import type { Emission, LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { atLeastIfCut, firstEmissions, linesInside, statesText, totalsOf } from '../text/instructions';
import { linesOf } from '../text/ranges';
import type { Feature } from '../threads/feature';

export const totals: Feature = ({ connection, workspace, builds }) => {
  connection.onRequest(
    TOTALS_REQUEST,
    async ({ textDocument, ranges }: TotalsParameters, token: CancellationToken): Promise<TotalsResult> => {
      await builds.settled(token);
      const view = workspace.view(textDocument.uri);
      if (!view) return null;
      const { file, program } = view;
      const emissions = new Set<Emission>();
      const summed: LineAnalysis[] = [];
      for (const [first, last] of ranges.map(linesOf)) {
        const whole = file.blocks.filter(({ start, end }) => start > first && end <= last + 1);
        const [inMacro, inRepeat] = [linesInside(whole, 'macro'), linesInside(whole, 'repeat')];
        file.lines.slice(first, last + 1).forEach((line, i) => {
          // A whole macro definition gives nothing where it stands, and a whole repetition gives every round.
          if (inMacro.has(first + i)) return;
          if (inRepeat.has(first + i) || line.mnemonic?.kind === 'macro') summed.push(line);
          for (const emission of inRepeat.has(first + i) ? line.emissions : firstEmissions(line))
            emissions.add(emission);
        });
      }
      const sum = totalsOf(emissions, program.chip);
      if (sum.bytes === 0) return null;
      const bytes = atLeastIfCut(summed) + counted(sum.bytes, 'byte');
      if (sum.instructions === 0) return { text: bytes, detail: 'The size of the selected lines.' };
      return {
        text: `${bytes} · ${statesText(sum)}`,
        detail: `${counted(sum.instructions, 'instruction')} selected. States are ${sum.basis ? "the project's" : 'estimates'} for running each once from internal RAM.`,
      };
    },
  );
  return { experimental: { tlcs900Totals: true } };
};
