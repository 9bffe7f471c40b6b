import { addressH, hexBytes } from '../../../base/hex';
import { codeBlock, paragraphs, plain } from '../../../base/markdown';
import { counted } from '../../../base/numbers';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { FLAG_EFFECTS, FLAG_ORDER, INSTRUCTION_DOCS, type FlagEffect } from '../../../chip/isa/docs';
import type { Instruction } from '../../../chip/isa/instruction';
import type { LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import type { Dialect } from '../../../toolchain/expressions/dialect';
import { directiveNamed } from '../text/cursor';
import { atLeastIfCut, instructionOf, statesText, totalsOf } from '../text/instructions';
import { mnemonicOf, spellingOf } from '../text/operand-forms';

/** The general rule, made exact for the operands at hand. */
function flagsOf(general: string, instruction: Instruction | undefined): string {
  if (!instruction) return general;
  const { mnemonic, first, second, size } = instruction;
  if ((mnemonic === 'inc' || mnemonic === 'dec') && second.kind === 'register' && size > 1) return '------';
  if ((mnemonic === 'pop' || mnemonic === 'ex') && (first.kind === 'F' || first.kind === 'SR')) return 'LLLLLL';
  return size === 4 ? general.replace(/^\*\*\*V/, '**?V').replace('P', '?') : general;
}

function flagsText(flags: string): string {
  const effects = [...new Set(flags.replaceAll('-', ''))] as FlagEffect[];
  const groups = effects.map(
    (effect) => `**${FLAG_ORDER.filter((_, i) => flags[i] === effect).join(' ')}** ${FLAG_EFFECTS[effect]}`,
  );
  return `Flags: ${groups.join(' · ') || 'none change'}`;
}

function placementOf(line: LineAnalysis, chip: CorrectedChip): string | undefined {
  const { emissions } = line;
  if (emissions.length === 0) return undefined;
  const [first] = emissions;
  const totals = totalsOf([first], chip);
  const often =
    emissions.length > 1 ? `, the first of ${atLeastIfCut([line])}${counted(emissions.length, 'time')}` : '';
  const where = `at \`${addressH(first.address)}\`${often}`;
  if (totals.instructions === 0) return `${counted(first.length, 'byte')} ${where}`;
  const source =
    totals.basis === 'measured' ? 'measured' : totals.basis ? 'corrected in the project file' : 'an estimate';
  return `\`${hexBytes(first.bytes)}\` ${where} · ${statesText(totals)} (${source}, from internal RAM)`;
}

/** The editor takes a word in column 1 for a label, so only a syntax that begins with a name stands there. */
const indented = (syntax: string) => (/^\[?name\b/.test(syntax) ? syntax : `\t${syntax}`);

/** An instruction or a directive; with what a line made of it, if that has been assembled. */
export function mnemonicMarkdown(
  name: string,
  dialect: Dialect,
  line?: LineAnalysis,
  chip = new CorrectedChip(),
): string | undefined {
  const spelling = line?.mnemonic?.kind === 'directive' ? undefined : spellingOf(name, dialect);
  const placement = line && placementOf(line, chip);
  if (!spelling) {
    const directive = directiveNamed(name, dialect);
    // The directives' own texts are Markdown.
    return directive && paragraphs(codeBlock(indented(directive.syntax)), directive.doc, placement);
  }
  const emission = line?.emissions.at(0);
  const instruction = emission && instructionOf(emission);
  const mnemonic = instruction?.mnemonic ?? mnemonicOf(spelling);
  const { summary, operation, flags, note } = INSTRUCTION_DOCS[mnemonic];
  return paragraphs(
    `**${plain(name.toUpperCase())}**: ${spelling.mnemonic === 'di' ? 'Disable interrupts' : summary}`,
    `\`${operation}\``,
    flagsText(flagsOf(flags, instruction)),
    note && plain(note),
    placement,
  );
}
