import { HoverRequest, MarkupKind, type Hover, type HoverParams } from 'vscode-languageserver';
import { CorrectedChip } from '../../../chip/corrected-chip';
import { splitLine, splitOperands, type Field } from '../../../toolchain/assembler/split-line';
import { lineAt, registerAround, wordAround } from '../cursor';
import type { QuickFeature } from '../feature';
import { conditionMarkdown, registerMarkdown } from '../hover/cpu';
import { mnemonicMarkdown } from '../hover/mnemonic';
import { sfrMarkdown } from '../hover/sfr';
import { paragraphs } from '../markdown';
import { spanOf } from '../ranges';
import { macroNamed, type Vocabulary } from '../vocabulary';

const UNASSEMBLED = '*From the name alone: the program has not been assembled as it stands.*';

const touches = ({ start, end }: Field, column: number) => start <= column && column <= end;

function sfrNameMarkdown(name: string, { globals, corrections, isForAnotherChip }: Vocabulary): string | undefined {
  const sfr = isForAnotherChip ? undefined : new CorrectedChip(corrections).sfrNamed(name);
  const own = sfr && globals.find((word) => word.name.toLowerCase() === name.toLowerCase());
  return sfr && (!own || own.value === sfr.address) ? sfrMarkdown(sfr) : undefined;
}

/** An instruction, directive, condition, register or SFR: what means the same in any program. */
function describeWord(line: string, column: number, vocabulary: Vocabulary): [Field, string | undefined] | undefined {
  const { mnemonic, rest } = splitLine(line, vocabulary.dialect);
  if (!mnemonic) return undefined;
  const name = mnemonic.text.toLowerCase();
  if (touches(mnemonic, column))
    return macroNamed(name, vocabulary) ? undefined : [mnemonic, mnemonicMarkdown(name, vocabulary.dialect)];

  const operands = splitOperands(rest);
  const index = operands.findIndex((operand) => touches(operand, column));
  if (index < 0 || /^["']/.test(operands[index].text)) return undefined;
  const register = registerAround(line, column);
  const ofCpu = conditionMarkdown(name, operands, index) ?? registerMarkdown(register.text);
  if (ofCpu) return [register, ofCpu];
  const word = wordAround(line, column);
  return [word, sfrNameMarkdown(word.text, vocabulary)];
}

/** The analyser's hover says more, so this one stands in only during a long build, or when there is no analysis. */
export const hover: QuickFeature = ({ connection, texts, analyser }) => {
  const hoverWithoutBuild = ({ textDocument: { uri }, position }: HoverParams): Hover | undefined => {
    const vocabulary = analyser.knownVocabulary(uri);
    const line = lineAt(texts.document(uri), position.line);
    const [word, markdown] = (vocabulary && describeWord(line, position.character, vocabulary)) ?? [];
    if (!word || !markdown) return undefined;
    return {
      contents: { kind: MarkupKind.Markdown, value: paragraphs(markdown, UNASSEMBLED) },
      range: spanOf(position.line, word.start, word.end),
    };
  };
  connection.onHover(async (parameters) => {
    const found = await analyser.unlessBusy(
      () => analyser.connection.sendRequest(HoverRequest.type, parameters),
      () => hoverWithoutBuild(parameters),
    );
    if (found) return found;
    const vocabulary = await analyser.vocabulary(parameters.textDocument.uri);
    return vocabulary?.isBare ? hoverWithoutBuild(parameters) : null;
  });
  return { hoverProvider: true };
};
