import { CompletionItemKind, MarkupKind, type CompletionItem, type CompletionList } from 'vscode-languageserver';
import { hexH } from '../../../base/hex';
import { withBasis } from '../../../chip/basis';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { sfrSummaryMarkdown } from '../hover/sfr';
import { cWordAt } from './words';

/** Beyond this many, the items go without their documentation. */
const MAX_DOCUMENTED = 50;

/** The chip's names that begin as the word does: registers, the fields of one, and interrupt handlers. */
export function cCompletions(chip: CorrectedChip, before: string): CompletionList | null {
  const word = cWordAt(before, before.length);
  const isMemberOrText = /(\.|->)\s*$|\/\/|^\s*#\s*include|^[^"]*"[^"]*$/.test(before.slice(0, word.start));
  if (isMemberOrText || /^\d/.test(word.text)) return null;
  const typed = word.text.toUpperCase();
  const sfrs = chip.sfrs.filter(({ name }) => name.startsWith(typed));
  const owner = typed.includes('_') ? chip.sfrNamed(typed.split('_')[0]) : undefined;
  const items: CompletionItem[] = [
    ...sfrs.map((sfr) => ({
      label: sfr.name,
      kind: CompletionItemKind.Field,
      detail: withBasis(`${hexH(sfr.address, 4)} ${sfr.title}`, sfr.basis),
      documentation:
        sfrs.length <= MAX_DOCUMENTED ? { kind: MarkupKind.Markdown, value: sfrSummaryMarkdown(sfr) } : undefined,
    })),
    ...(owner?.fields ?? []).flatMap(({ name, doc, basis }) =>
      ['MASK', 'SHIFT'].map((ending) => ({
        label: `${owner!.name}_${name}_${ending}`,
        kind: CompletionItemKind.Constant,
        detail: withBasis(doc, basis),
      })),
    ),
    ...chip.sources
      .filter(({ name }) => /\b__interrupt\b/.test(before) && `${name}_HANDLER`.startsWith(typed))
      .map(({ name, cause, basis }) => ({
        label: `${name}_handler`,
        kind: CompletionItemKind.Function,
        detail: withBasis(cause, basis),
      })),
  ];
  return { isIncomplete: true, items };
}
