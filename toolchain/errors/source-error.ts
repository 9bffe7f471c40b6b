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

/** The values of `Diagnostic.code` that the assembler and linker give. */
export type DiagnosticCode =
  | 'syntax'
  /** The range is the name. */
  | 'undefined-symbol'
  | 'duplicate-symbol'
  | 'forward-reference'
  /** The range is the mnemonic, in these three. */
  | 'unknown-mnemonic'
  | 'jump-out-of-range'
  | 'needless-long-jump'
  | 'bad-operands'
  | 'bad-value'
  | 'value-out-of-range'
  | 'trailing-comma'
  | 'number-syntax'
  | 'unbalanced-block'
  | 'file-not-found'
  | 'overlap'
  | 'address-out-of-range'
  | 'other-cpu'
  /** A fault in a define of the build's options, which has no place in the sources. */
  | 'bad-define'
  | 'user'
  | 'link'
  | 'limit';
