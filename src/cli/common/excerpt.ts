import type { SourceRange } from '../../../base/diagnostics';
import { splitLines, textIfReadable } from '../../../base/text';
import { nodeFiles } from '../../../host/files/node-files';

const MAX_LINE_LENGTH = 300;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

/** Tabs stay, and a wide character counts twice, so that the marks line up in a terminal. */
const blanked = (text: string) => text.replace(WIDE, '  ').replace(/[^\t]/g, ' ');

/** Gives the line of a C file that a diagnostic is about, with marks under the place. Each file is read once. */
export function excerptReader(): (range: SourceRange) => string[] {
  const files = new Map<string, string[]>();
  return ({ file, line, column, endColumn }) => {
    if (!/\.[ch]$/i.test(file)) return [];
    if (!files.has(file)) files.set(file, splitLines(textIfReadable(file, nodeFiles) ?? ''));
    // A source must not be able to drive the terminal.
    const text = files.get(file)![line - 1]?.replace(/[^\P{Cc}\t]/gu, ' ');
    if (!text || text.length > MAX_LINE_LENGTH || endColumn <= 1) return [];
    const marks = '^'.padEnd(blanked(text.slice(column - 1, endColumn - 1)).length, '~');
    const number = String(line).padStart(5);
    return [`${number} | ${text}`, `${blanked(number)} | ${blanked(text.slice(0, column - 1))}${marks}`];
  };
}
