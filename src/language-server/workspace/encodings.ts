import { InputError, type Diagnostic } from '../../../base/diagnostics';
import { ENCODING_NAMES, isMisread, readText, splitLines, type DecodedText } from '../../../base/text';
import type { OpenTexts } from '../text/open-texts';

/** The file on the disk, if it is in another encoding than Unicode's. */
export function legacyText(path: string, texts: OpenTexts): DecodedText | undefined {
  try {
    const saved = readText(path, texts.disk);
    return saved?.encoding.startsWith('utf') ? undefined : saved;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** For an open file that saving would damage. */
export function encodingWarnings(uri: string, texts: OpenTexts): Diagnostic[] {
  const [file, open] = [texts.pathOf(uri), texts.document(uri)!.getText()];
  const saved = open.includes('\ufffd') ? legacyText(file, texts) : undefined;
  if (!saved || !isMisread(open, saved)) return [];
  const lines = splitLines(open);
  const index = lines.findIndex((line) => line.includes('\ufffd'));
  const column = lines[index].indexOf('\ufffd') + 1;
  const name = ENCODING_NAMES[saved.encoding];
  const message = `this file seems to be in ${name}, and is open in another encoding: saving would destroy these characters; reopen it as ${name}`;
  return [{ file, line: index + 1, column, endColumn: column + 1, severity: 'warning', code: 'encoding', message }];
}
