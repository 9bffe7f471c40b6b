import { CompletionRequest, MarkupKind, type CompletionItem, type CompletionList } from 'vscode-languageserver';
import type { FileSystem } from '../../../base/files';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { sfrSummaryMarkdown } from '../hover/sfr';
import { cursorAfter, textBefore, wordAround } from '../text/cursor';
import { spanOf } from '../text/ranges';
import type { QuickFeature } from '../threads/feature';
import type { CompletionIndex } from '../workspace/completion-index';
import { matches } from '../workspace/names';
import {
  commentWordItems,
  expressionItems,
  mnemonicItems,
  operandItems,
  pathItems,
  type SfrItemData,
} from './completion-items';

/** Past this, the list is narrowed here and the client asks again as the word grows. */
const MAX_ITEMS = 2000;

interface Offer {
  readonly items: readonly CompletionItem[];
  /** Where the text that an item replaces begins. */
  readonly start: number;
}

/** `before` is the line up to the cursor. */
function offerAfter(
  before: string,
  line: number,
  completionIndex: CompletionIndex,
  files: FileSystem,
): Offer | undefined {
  const cursor = cursorAfter(before, completionIndex.dialect);
  const word = wordAround(before, before.length);
  if (cursor.in === 'mnemonic') {
    const start = before[word.start - 1] === '#' ? word.start - 1 : word.start;
    return { items: mnemonicItems(word.text, completionIndex, line), start };
  }
  if (cursor.in === 'comment word') return { items: commentWordItems(), start: word.start - 1 };
  if (cursor.in === 'comment expression' && !/^\d/.test(word.text))
    return { items: expressionItems(word.text, completionIndex, line), start: word.start };
  if (cursor.in !== 'operand') return undefined;
  if (/include$/i.test(cursor.mnemonic)) {
    const [, folder, name] = /^["<]?(.*[\\/]|)(.*)$/s.exec(cursor.typed)!;
    return { items: pathItems(folder, completionIndex, files), start: before.length - name.length };
  }
  // A number or a string is not the start of a name.
  if (/^\d/.test(word.text) || /(?<!\w)["']/.test(cursor.typed) || /["/\\]$/.test(before)) return undefined;
  return { items: operandItems(cursor, completionIndex, line), start: word.start };
}

function listOf({ items, start }: Offer, before: string, line: number, { isBare }: CompletionIndex): CompletionList {
  const typed = before.slice(start);
  const isTooLong = items.length > MAX_ITEMS;
  const kept = isTooLong ? items.filter(({ label }) => matches(label, typed)).slice(0, MAX_ITEMS) : items;
  const range = spanOf(line, start, before.length);
  return {
    isIncomplete: isTooLong || isBare,
    items: kept.map(({ insertText, ...item }) => ({ ...item, textEdit: { range, newText: insertText ?? item.label } })),
  };
}

export const completion: QuickFeature = ({ connection, texts, analyser, forms }) => {
  connection.onCompletion(async ({ textDocument: { uri }, position }, token) => {
    if (texts.isC(uri))
      return analyser.connection.sendRequest(CompletionRequest.type, { textDocument: { uri }, position }, token);
    const before = textBefore(texts.document(uri), position);
    const completionIndex = await analyser.completionIndex(uri);
    const offer = completionIndex && offerAfter(before, position.line, completionIndex, texts.files);
    return offer ? listOf(offer, before, position.line, completionIndex) : null;
  });
  connection.onCompletionResolve((item) => {
    const { sfr: name, path } = (item.data ?? {}) as Partial<SfrItemData>;
    if (!name || !path) return item;
    const sfr = new CorrectedChip(analyser.knownCompletionIndex(texts.uriOf(path))?.corrections).sfrNamed(name);
    return sfr
      ? forms.completionItem({ ...item, documentation: { kind: MarkupKind.Markdown, value: sfrSummaryMarkdown(sfr) } })
      : item;
  });
  return { completionProvider: { triggerCharacters: ['(', '"', '/', '.', '@'], resolveProvider: true } };
};
