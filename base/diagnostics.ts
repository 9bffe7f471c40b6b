/** Lines and columns count from 1; columns are UTF-16 code units, and `endColumn` is one past the last. */
export interface SourceRange {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

/** For what concerns a file as a whole. */
export const startOf = (file: string): SourceRange => ({ file, line: 1, column: 1, endColumn: 1 });

export interface Diagnostic extends SourceRange {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** A stable name for the kind of problem, for quick fixes. */
  readonly code?: string;
  /** Other places that explain it, such as the macro calls that led here. */
  readonly related?: readonly (SourceRange & { readonly message: string })[];
}

export function formatDiagnostic({ file, line, column, severity, message }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity}: ${message}`;
}

/** What was thrown, in words, with no place and no stack. */
export function errorText(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Input that cannot be used at all: a missing or damaged file, a wrong option. The command exits with 2. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly place?: { readonly file: string; readonly line?: number; readonly column?: number },
  ) {
    super(message);
  }

  /** As `file:line:column: error: text`, with as much of the place as is known. */
  format(): string {
    const { file, line, column = 1 } = this.place ?? {};
    const place = file === undefined ? '' : line === undefined ? `${file}: ` : `${file}:${line}:${column}: `;
    return `${place}error: ${this.message}`;
  }
}

/** Source that does not assemble or link. The command exits with 1. */
export class BuildError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    super(errors.map(formatDiagnostic).join('\n'));
  }
}
