import type { DiagnosticCode } from './analysis';

/** Offsets in the text of a statement. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A fault in the statement that is being assembled. With no span it concerns the whole statement. */
export class SourceError extends Error {
  constructor(
    readonly code: DiagnosticCode,
    message: string,
    readonly span?: Span,
  ) {
    // A stack would cost more than all the rest of the line, and is never shown.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Source text for a message. */
export function quoted(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return `'${shown.replace(/\p{Cc}/gu, (control) => (control === '\t' ? ' ' : '?'))}'`;
}
