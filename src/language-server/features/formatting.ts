import type { FormattingOptions, Range, TextEdit } from 'vscode-languageserver';
import { splitLines } from '../../../base/text';
import { formatLines } from '../text/format-lines';
import { linesOf, spanOf } from '../text/ranges';
import type { Feature } from '../threads/feature';

export const formatting: Feature = ({ connection, texts, workspace }) => {
  const editsFor = (uri: string, options: FormattingOptions, range?: Range): TextEdit[] => {
    const document = texts.isC(uri) ? undefined : texts.document(uri);
    const dialect = workspace.view(uri)?.file.dialect;
    if (!document || !dialect) return [];
    const lines = splitLines(document.getText());
    const [first, last] = range ? linesOf(range) : [0, lines.length];
    return formatLines(lines, dialect, options).flatMap((newText, i) =>
      newText !== lines[i] && i >= first && i <= last ? [{ range: spanOf(i, 0, lines[i].length), newText }] : [],
    );
  };
  connection.onDocumentFormatting(({ textDocument, options }) => editsFor(textDocument.uri, options));
  connection.onDocumentRangeFormatting(({ textDocument, options, range }) =>
    editsFor(textDocument.uri, options, range),
  );
  return { documentFormattingProvider: true, documentRangeFormattingProvider: true };
};
