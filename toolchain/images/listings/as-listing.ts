import { placeOf } from '../../debug-info/place';
import type { Image, ProgramSymbol } from '../../object/program';
import { checkSize, type DebugInfo, type ForeignLine } from '../formats/debug-info';
import { bytesOfHex } from '../formats/hex-records';
import { ImageBuilder } from '../formats/image-builder';
import { LineReader } from '../formats/line-reader';
import { asSymbol } from './as-symbols';
import { IncludeStack } from './include-stack';
import { dataSizeOf, phaseOf } from './statements';

const HEADING = /^\s*AS V\d.{0,60}? - (?:Source File|Quelle) (.+?)(?:\([^()]*\))? - (?:Page|Seite) \d/i;
const ROW = /^(?:\((\d{1,3})\))? *(\d{1,9})\/ *([\da-f]{1,16}) :(?: (.*))?$/i;
// Older builds leave out the address.
const FURTHER_ROW = /^ +(?:[\da-f]{1,16} : )?((?:[\da-f]{2}(?: |$))+)$/i;
const BYTES = /^(?:[\da-f]{2}(?: |$))*/i;
const SYMBOL = /^\*?(\S+) : +(\S+) (\S)(?: +\[.*)?$/;
const USUAL_SOURCE_COLUMN = 22;

/** Where the source starts after ` : `. Builds differ, and the first line of a file rarely has bytes or indentation. */
function sourceColumn(text: string): number {
  let column = Infinity;
  for (const [, padding] of text.matchAll(/\/ *[\da-f]{1,16} : ( {12,})\S?/gi))
    column = Math.min(column, padding.length);
  return Number.isFinite(column) ? column : USUAL_SOURCE_COLUMN;
}

/** Reads what Macro Assembler AS writes with `-L`. Its image lacks whatever `listing off` hid. */
export function readAsListing(text: string, file: string): DebugInfo & { image: Image } {
  const reader = new LineReader(text, file);
  const image = new ImageBuilder(reader.fail, true);
  const column = sourceColumn(text);
  const lines: (ForeignLine & { length: number })[] = [];
  const symbols: ProgramSymbol[] = [];
  let includes: IncludeStack | undefined;
  let current: (typeof lines)[number] | undefined;
  // Within a phase the rows give run addresses, and the bytes are stored behind those before it.
  const loadOffsets: number[] = [];
  let phaseStoredAt: number | undefined;
  let inSymbolTable = false;
  let errors: number | undefined;

  const addBytes = (digits: string) => {
    const bytes = bytesOfHex(digits.replaceAll(' ', ''));
    if (!current || bytes.length === 0) return;
    if (current.length === 0 && current.file !== '') lines.push(current);
    image.add(placeOf(current) + current.length, bytes);
    current.length += bytes.length;
  };

  for (const row of reader) {
    checkSize(lines.length + symbols.length, reader.fail);
    const listed = inSymbolTable ? null : ROW.exec(row);
    const heading = HEADING.exec(row);
    if (heading) {
      includes ??= new IncludeStack(heading[1]);
    } else if (listed) {
      const [, depth = '0', line, address, rest = ''] = listed;
      const source = rest.slice(column);
      const storedEnd = current ? placeOf(current) + current.length : 0;
      const phase = phaseOf(source);
      if (phaseStoredAt !== undefined) loadOffsets.push(phaseStoredAt - parseInt(address, 16));
      phaseStoredAt = phase ? storedEnd : undefined;
      if (phase === '') loadOffsets.pop();
      const loadOffset = loadOffsets.at(-1);
      current = {
        ...(loadOffset ? { storedAt: parseInt(address, 16) + loadOffset } : {}),
        file: includes?.fileOf(Number(depth), source) ?? '',
        line: Number(line),
        address: parseInt(address, 16),
        length: 0,
        kind: dataSizeOf(source) ? 'data' : 'code',
      };
      addBytes(BYTES.exec(rest.slice(0, column))![0]);
    } else if (/^\s*Symbol ?Tab/i.test(row)) {
      inSymbolTable = true;
    } else if (/^ *\d+ (errors?|Fehler)$/i.test(row)) {
      errors = parseInt(row);
    } else if (inSymbolTable) {
      for (const cell of row.split('|')) {
        const symbol = SYMBOL.exec(cell.trim());
        if (symbol) symbols.push(...asSymbol(symbol[1], symbol[2], symbol[3] !== '-'));
      }
    } else {
      addBytes(FURTHER_ROW.exec(row)?.[1] ?? '');
    }
  }
  if (errors === undefined) reader.fail('the listing is cut off: it does not end with the count of errors');
  if (errors !== 0) reader.fail('this is the listing of a build that failed');
  return { symbols, lines, image: image.finish() };
}
