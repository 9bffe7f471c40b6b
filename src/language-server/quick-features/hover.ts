import { HoverRequest, MarkupKind, type Hover, type HoverParams } from 'vscode-languageserver';
import { paragraphs } from '../../../base/markdown';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import { conditionMarkdown, registerMarkdown } from '../hover/cpu';
import { mnemonicMarkdown } from '../hover/mnemonic';
import { sfrMarkdown } from '../hover/sfr';
import { lineAt, registerAround, wordAround } from '../text/cursor';
import { spanOf } from '../text/ranges';
import type { QuickFeature } from '../threads/feature';
import { macroNamed, type CompletionIndex } from '../workspace/completion-index';

const UNASSEMBLED = '*From the name alone: the program has not been assembled as it stands.*';

const touches = ({ start, end }: TextSpan, column: number) => start <= column && column <= end;

function sfrNameMarkdown(
  name: string,
  { globals, corrections, isForAnotherChip }: CompletionIndex,
): string | undefined {
  const sfr = isForAnotherChip ? undefined : new CorrectedChip(corrections).sfrNamed(name);
  const own = sfr && globals.find((word) => word.name.toLowerCase() === name.toLowerCase());
  return sfr && (!own || own.value === sfr.address) ? sfrMarkdown(sfr) : undefined;
}

/** An instruction, directive, condition, register or SFR: what means the same in any program. */
function describeWord(
  line: string,
  column: number,
  completionIndex: CompletionIndex,
): [TextSpan, string | undefined] | undefined {
  const { mnemonic, rest } = splitLine(line, completionIndex.dialect);
  if (!mnemonic) return undefined;
  const name = mnemonic.text.toLowerCase();
  if (touches(mnemonic, column))
    return macroNamed(name, completionIndex) ? undefined : [mnemonic, mnemonicMarkdown(name, completionIndex.dialect)];

  const operands = splitOperands(rest);
  const index = operands.findIndex((operand) => touches(operand, column));
  if (index < 0 || /^["']/.test(operands[index].text)) return undefined;
  const register = registerAround(line, column);
  const ofCpu = conditionMarkdown(name, operands, index) ?? registerMarkdown(register.text);
  if (ofCpu) return [register, ofCpu];
  const word = wordAround(line, column);
  return [word, sfrNameMarkdown(word.text, completionIndex)];
}

/** The analyser's hover says more, so this one stands in only during a long build, or when there is no analysis. */
export const hover: QuickFeature = ({ connection, texts, analyser, forms }) => {
  const hoverWithoutBuild = ({ textDocument: { uri }, position }: HoverParams): Hover | undefined => {
    const completionIndex = analyser.knownCompletionIndex(uri);
    const line = lineAt(texts.document(uri), position.line);
    const [word, markdown] = (completionIndex && describeWord(line, position.character, completionIndex)) ?? [];
    if (!word || !markdown) return undefined;
    return {
      contents: { kind: MarkupKind.Markdown, value: paragraphs(markdown, UNASSEMBLED) },
      range: spanOf(position.line, word.start, word.end),
    };
  };
  connection.onHover(async (parameters, token) => {
    const found = await analyser.unlessBusy(
      () => analyser.connection.sendRequest(HoverRequest.type, parameters, token),
      () => hoverWithoutBuild(parameters),
    );
    if (found) return forms.hover(found);
    const completionIndex = await analyser.completionIndex(parameters.textDocument.uri);
    return completionIndex?.isBare ? forms.hover(hoverWithoutBuild(parameters)) : null;
  });
  return { hoverProvider: true };
};
