import { MarkupKind, type CompletionItem, type CompletionList } from 'vscode-languageserver';
import { CorrectedChip } from '../../../chip/corrected-chip';
import type { FileSystem } from '../../../toolchain/files';
import { mnemonicItems, operandItems, pathItems, type SfrItemData } from '../completion-items';
import { cursorAfter, textBefore, wordAround } from '../cursor';
import type { QuickFeature } from '../feature';
import { sfrSummaryMarkdown } from '../hover/sfr';
import { matches } from '../names';
import { spanOf } from '../ranges';
import type { Vocabulary } from '../vocabulary';

/** Past this, the list is narrowed here and the client asks again as the word grows. */
const MOST_ITEMS = 2000;

interface Offer {
  readonly items: readonly CompletionItem[];
  /** Where the text that an item replaces begins. */
  readonly start: number;
}

/** `before` is the line up to the cursor. */
function offerAfter(before: string, line: number, vocabulary: Vocabulary, files: FileSystem): Offer | undefined {
  const cursor = cursorAfter(before, vocabulary.dialect);
  const word = wordAround(before, before.length);
  if (cursor.in === 'mnemonic') {
    const start = before[word.start - 1] === '#' ? word.start - 1 : word.start;
    return { items: mnemonicItems(word.text, vocabulary, line), start };
  }
  if (cursor.in !== 'operand') return undefined;
  if (/include$/i.test(cursor.mnemonic)) {
    const [, folder, name] = /^["<]?(.*[\\/]|)(.*)$/s.exec(cursor.typed)!;
    return { items: pathItems(folder, vocabulary, files), start: before.length - name.length };
  }
  // A number or a string is not the start of a name.
  if (/^\d/.test(word.text) || /(?<!\w)["']/.test(cursor.typed) || /["/\\]$/.test(before)) return undefined;
  return { items: operandItems(cursor, vocabulary, line), start: word.start };
}

function listOf({ items, start }: Offer, before: string, line: number, { isBare }: Vocabulary): CompletionList {
  const typed = before.slice(start);
  const isTooLong = items.length > MOST_ITEMS;
  const kept = isTooLong ? items.filter(({ label }) => matches(label, typed)).slice(0, MOST_ITEMS) : items;
  const range = spanOf(line, start, before.length);
  return {
    isIncomplete: isTooLong || isBare,
    items: kept.map(({ insertText, ...item }) => ({ ...item, textEdit: { range, newText: insertText ?? item.label } })),
  };
}

export const completion: QuickFeature = ({ connection, texts, analyser }) => {
  connection.onCompletion(async ({ textDocument: { uri }, position }) => {
    const before = textBefore(texts.document(uri), position);
    const vocabulary = await analyser.vocabulary(uri);
    const offer = vocabulary && offerAfter(before, position.line, vocabulary, texts.files);
    return offer ? listOf(offer, before, position.line, vocabulary) : null;
  });
  connection.onCompletionResolve((item) => {
    const { sfr: name, path } = (item.data ?? {}) as Partial<SfrItemData>;
    if (!name || !path) return item;
    const sfr = new CorrectedChip(analyser.knownVocabulary(texts.uriOf(path))?.corrections).sfrNamed(name);
    return sfr ? { ...item, documentation: { kind: MarkupKind.Markdown, value: sfrSummaryMarkdown(sfr) } } : item;
  });
  return { completionProvider: { triggerCharacters: ['(', '"', '/', '.'], resolveProvider: true } };
};
