import type { FileSystem } from '../../../base/files';
import { splitLines, textIfReadable } from '../../../base/text';
import { placeOf, placeOfSymbol } from '../../debug-info/place';
import type { LineRecord, Program, ProgramSymbol, SourceLine } from '../../object/program';
import { withPhases } from './phases';
import { dataSizeOf, definedNameOf } from './statements';

interface Definition extends SourceLine {
  readonly name: string;
  readonly dataSize?: number;
}

const C_SOURCE = /\.[ch]$/i;

function linesOf(file: string, files: FileSystem): string[] {
  return C_SOURCE.test(file) ? [] : splitLines(textIfReadable(file, files) ?? '');
}

/** By upper-case name; undefined for a name that is defined more than once. */
function definitionsIn(sources: Map<string, string[]>): Map<string, Definition | undefined> {
  const definitions = new Map<string, Definition | undefined>();
  for (const [file, lines] of sources) {
    let owner = '';
    lines.forEach((text, i) => {
      const written = definedNameOf(text);
      if (written === undefined) return;
      const isLocal = written.startsWith('.');
      if (!isLocal) owner = written;
      const name = isLocal ? owner + written : written;
      const key = name.toUpperCase();
      const definition = { name, file, line: i + 1, dataSize: dataSizeOf(text) };
      definitions.set(key, definitions.has(key) ? undefined : definition);
    });
  }
  return definitions;
}

/** Adds what maps leave out and the sources still show: data apart from code, and how and where names are written. */
export function withSourceHints(mapped: Program, files: FileSystem): Program {
  const sources = new Map(
    [...new Set(mapped.lines.map(({ file }) => file))].map((file) => [file, linesOf(file, files)]),
  );
  const program = withPhases(mapped, sources);
  const dataAt = new Map<number, { elementSize: number; count: number }>();
  const lines = program.lines.map((record): LineRecord => {
    if (C_SOURCE.test(record.file)) return record;
    const elementSize = dataSizeOf(sources.get(record.file)![record.line - 1] ?? '');
    if (elementSize === undefined || record.length === 0) return record;
    dataAt.set(placeOf(record), { elementSize, count: Math.max(1, Math.floor(record.length / elementSize)) });
    return { ...record, kind: 'data' };
  });

  const definitions = definitionsIn(sources);
  const symbols = program.symbols.map((symbol): ProgramSymbol => {
    const definition = definitions.get(symbol.name.toUpperCase());
    // Only AS changes the case of names, and then to upper case.
    const isSame = definition && (definition.name === symbol.name || symbol.name === symbol.name.toUpperCase());
    const named = isSame ? { name: definition.name, definedAt: { file: definition.file, line: definition.line } } : {};
    const reserved = isSame && definition.dataSize ? { elementSize: definition.dataSize } : undefined;
    const data =
      symbol.kind === 'constant' || symbol.count ? undefined : (dataAt.get(placeOfSymbol(symbol)) ?? reserved);
    return { ...symbol, ...named, ...(data && { ...data, kind: 'data' }) };
  });
  return { ...program, lines, symbols };
}
