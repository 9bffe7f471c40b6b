import { InputError } from '../../../base/diagnostics';
import { splitLines } from '../../../base/text';
import type { ProgramSymbol } from '../../object/program';
import { checkSize, type DebugInfo } from '../formats/debug-info';

const SYMBOL_ROW = /^\s*([\dA-F]+) {2}(code|data|constant) +(\S+)$/;

/** The symbol table at the end of what `asm --listing` writes. */
export function readOwnListing(text: string, file: string): DebugInfo {
  const lines = splitLines(text);
  const start = lines.lastIndexOf('Symbols');
  if (start < 0) throw new InputError('the listing is cut short: it has no symbol table', { file });
  const symbols = lines.slice(start + 1).flatMap((row, index): ProgramSymbol[] => {
    checkSize(index, (message) => {
      throw new InputError(message, { file });
    });
    const match = SYMBOL_ROW.exec(row);
    if (!match) return [];
    const [, digits, kind, name] = match;
    const local = name.lastIndexOf('.') > 0 ? { local: true } : {};
    return [{ name, value: parseInt(digits, 16), kind: kind as ProgramSymbol['kind'], ...local }];
  });
  return { symbols, lines: [] };
}
