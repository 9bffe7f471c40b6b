import type { Position, Range } from 'vscode-languageserver';
import type { SourceRange } from '../../../base/diagnostics';

export function spanOf(line: number, start: number, end: number): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}

/** The assembler counts from 1, the protocol from 0. */
export function rangeOf({ line, column, endColumn }: SourceRange): Range {
  return spanOf(Math.max(0, line - 1), Math.max(0, column - 1), Math.max(0, endColumn - 1));
}

/** A cursor just after the last character counts as inside. */
export function covers(range: SourceRange, { line, character }: Position): boolean {
  return range.line === line + 1 && range.column <= character + 1 && character + 1 <= range.endColumn;
}

export function placeKey({ file, line, column }: SourceRange): string {
  return `${line}:${column}:${file}`;
}

/** The first and last line of a selection. One that ends at the start of a line leaves that line out. */
export function linesOf({ start, end }: Range): [first: number, last: number] {
  return [start.line, end.character === 0 && end.line > start.line ? end.line - 1 : end.line];
}
