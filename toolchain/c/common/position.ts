import type { SourceRange } from '../../../base/diagnostics';
import type { TextEncoding } from '../../../base/text';

/** One inclusion of a file. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: TextEncoding;
  /** It ships with the product, and gives no warnings. */
  readonly isBuiltIn: boolean;
  readonly includedAt?: Position;
}

export interface Expansion {
  readonly macro: string;
  /** The macro's name where it was used. */
  readonly usedAt: Position;
}

/** Where a token is spelled. Lines and columns count from 1, and take no notice of `#line`. */
export interface Position {
  readonly source: SourceFile;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** Set if the token comes from the body of a macro. */
  readonly expansion: Expansion | undefined;
  /** Set if the token was passed to a macro: that macro's name where it was used. */
  readonly argumentOf?: Position;
}

/** The place that the user sees: for a token of a macro's body, the outermost use of a macro. */
export function placeOf(position: Position): Position {
  let place = position;
  while (place.expansion) place = place.expansion.usedAt;
  return place;
}

/** As `placeOf`. The statements that a macro makes of its arguments are also at its name, if they are on that line. */
export function placeOfStatement(position: Position): Position {
  const place = placeOf(position);
  const macro = position.argumentOf ?? place.argumentOf;
  const use = macro && placeOfStatement(macro);
  return use?.line === place.line && use.source === place.source ? use : place;
}

export function rangeOf({ source, line, column, length }: Position): SourceRange {
  return { file: source.path, line, column, endColumn: column + length };
}
