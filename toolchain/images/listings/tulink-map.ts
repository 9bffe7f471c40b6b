import type { ProgramSymbol } from '../../object/program';
import { checkSize } from '../formats/debug-info';
import { LineReader } from '../formats/line-reader';

/** Where the linker put one module's part of a section. */
export interface PlacedSection {
  readonly name: string;
  /** The `.rel` or library file. */
  readonly object: string;
  readonly isCode: boolean;
  readonly address: number;
  readonly length: number;
}

export interface LinkMap {
  readonly sections: readonly PlacedSection[];
  readonly symbols: readonly ProgramSymbol[];
}

// Long names push the rest of a row on to the next line, so this is matched against the whole table.
const SECTION = /\s(CODE|DATA|ROMDATA)\s+([\da-f]{1,8})\s+([\da-f]{1,8})\s+([^\s(]+)\s*\(([^()]+)\)/gi;
const PAGE_HEADING = /^\s*(Toshiba Unified Linker|\(C\)Copyright|Runtime option|Symbol +Address|---)/i;
const SYMBOL_COLUMN = 6;

function symbolOf([name, digits, sectionName]: string[], sections: readonly PlacedSection[]): ProgramSymbol {
  const value = parseInt(digits, 16);
  // A constant has no section, so its third word is a module that uses it.
  const section = sections.find(
    (placed) => placed.name === sectionName && value >= placed.address && value <= placed.address + placed.length,
  );
  return { name, value, kind: !section ? 'constant' : section.isCode ? 'code' : 'data' };
}

/** Reads the map that Toshiba's linker writes with `-la`. */
export function readTulinkMap(text: string, file: string): LinkMap {
  const reader = new LineReader(text, file);
  const table: string[] = [];
  const rows: string[][] = [];
  let part: 'heading' | 'sections' | 'symbols' | 'end' = 'heading';
  for (const row of reader) {
    checkSize(table.length + rows.length, reader.fail);
    const words = row.trim().split(/\s+/);
    const pending = rows.at(-1)?.length === 1 ? rows.at(-1) : undefined;
    if (/^\s*Linker end/i.test(row)) {
      if (!/No error/i.test(row) && /error/i.test(row)) reader.fail('this is the map of a link that failed');
      part = 'end';
    } else if (/^\s*Link map$/i.test(row)) {
      part = 'sections';
    } else if (/^\s*Symbol table for /i.test(row)) {
      part = 'symbols';
    } else if (PAGE_HEADING.test(row)) {
      continue;
    } else if (part === 'sections') {
      table.push(...words);
    } else if (part === 'symbols' && (pending || row.search(/\S/) === SYMBOL_COLUMN)) {
      if (pending) pending.push(...words);
      else rows.push(words);
      const [name, digits = '0'] = rows.at(-1)!;
      if (!/^[\da-f]{1,8}$/i.test(digits)) reader.fail(`the value of ${name} is not a hex number`);
    }
  }
  if (part !== 'end' || rows.at(-1)?.length === 1) reader.fail('the map is cut off: it does not end with "Linker end"');
  const sections = Array.from(table.join(' ').matchAll(SECTION), ([, type, address, length, name, object]) => ({
    name,
    object,
    isCode: type.toUpperCase() === 'CODE',
    address: parseInt(address, 16),
    length: parseInt(length, 16),
  }));
  return { sections, symbols: rows.map((row) => symbolOf(row, sections)) };
}
