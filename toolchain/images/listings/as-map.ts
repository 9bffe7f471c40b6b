import type { ProgramSymbol } from '../../object/program';
import { checkSize, type DebugInfo, type ForeignLine } from '../formats/debug-info';
import { LineReader } from '../formats/line-reader';
import { asSymbol } from './as-symbols';

const ELEMENT_SIZE_OF_CODE = [1, 2, 4, 8];

/** Reads what Macro Assembler AS writes with `-g MAP`. */
export function readAsMap(text: string, file: string): DebugInfo {
  const reader: LineReader = new LineReader(text, file);
  const lines: ForeignLine[] = [];
  const symbols: ProgramSymbol[] = [];
  let part = '';
  let segment = '';
  let source: string | undefined;
  for (const row of reader) {
    checkSize(lines.length + symbols.length, reader.fail);
    const heading = /^(Segment|Symbols in Segment|Info for Section) (\S+)/i.exec(row.trimStart());
    const words = row.trim().split(/\s+/);
    if (heading) {
      part = heading[1].toLowerCase();
      segment = heading[2].toUpperCase();
    } else if (part === 'segment' && words[0] === 'File') {
      source = row.trim().slice('File'.length).trim();
    } else if (part === 'segment') {
      for (const word of words) {
        const pair = /^(\d{1,9}):([\da-f]{8,16})$/i.exec(word);
        if (!pair || !source) reader.fail(`expected a file name, then line:address pairs, not "${word.slice(0, 40)}"`);
        if (segment !== 'CODE') continue;
        lines.push({ file: source, line: Number(pair[1]), address: parseInt(pair[2], 16), kind: 'unknown' });
      }
    } else if (part === 'symbols in segment') {
      const [name, type, value, size] = words;
      // An empty string leaves no value, and older builds have no last column.
      if (type === 'Float' || type === 'String') continue;
      if (type !== 'Int' || words.length < 5 || !/^[\da-f]+$/i.test(value)) {
        reader.fail('the row is damaged: expected a name, a type, a value, a size and flags');
      }
      const unscoped = name.replace(/\[\d+\]$/, '');
      symbols.push(...asSymbol(unscoped, value, segment !== 'NOTHING', ELEMENT_SIZE_OF_CODE[Number(size)]));
    }
  }
  if (part === '' || part === 'segment') reader.fail('the map is cut off: it has no symbol table');
  return { symbols, lines };
}
