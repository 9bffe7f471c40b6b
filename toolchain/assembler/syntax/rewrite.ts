import { LIMITS, lineTooLong } from '../../errors/limits';
import type { Span } from '../../errors/source-error';
import type { Line } from './line';
import { Statement, type Piece } from './statement';

/** New text, with the statement and offset that it was taken from unless it was made up. */
export interface Insertion {
  readonly text: string;
  readonly from?: Statement;
  readonly start?: number;
  /** A macro's argument, which AS upper-cases. */
  readonly isArgument?: boolean;
}

export interface Replacement extends Span {
  readonly by: Insertion;
}

/** Applies replacements that are in order and do not overlap. */
export function rewrite(
  original: Statement,
  replacements: readonly Replacement[],
  parse: (text: string) => Line,
): Statement {
  const old = original.line.text;
  const pieces: Piece[] = [];
  let text = '';
  let kept = 0;
  const add = (more: string, from: Statement, fromStart: number, replaces: Span) => {
    pieces.push({ start: text.length, end: text.length + more.length, from, fromStart, replaces });
    text += more;
    if (text.length > LIMITS.lineLength) throw lineTooLong();
  };
  const keepUpTo = (end: number) => {
    if (end > kept) add(old.slice(kept, end), original, kept, { start: kept, end });
  };
  for (const replacement of replacements) {
    const { by } = replacement;
    keepUpTo(replacement.start);
    add(by.text, by.from ?? original, by.start ?? -1, replacement);
    kept = replacement.end;
  }
  keepUpTo(old.length);
  return new Statement(parse(text), original.source, original.number, original, pieces);
}
