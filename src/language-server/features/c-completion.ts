import { cCompletions } from '../c/completion';
import { textBefore } from '../text/cursor';
import type { Feature } from '../threads/feature';

/** The server answers for assembly itself, and passes C on to here. */
export const cCompletion: Feature = ({ connection, texts, c, forms }) => {
  connection.onCompletion(({ textDocument: { uri }, position }) => {
    const analysed = c.of(texts.pathOf(uri));
    const list = analysed && cCompletions(analysed.chip, textBefore(texts.document(uri), position));
    return list ? { ...list, items: list.items.map((item) => forms.completionItem(item)) } : null;
  });
  return {};
};
