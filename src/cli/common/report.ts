import path from 'node:path';
import type { CommanderError } from 'commander';
import { BuildError, errorText, formatDiagnostic, InputError, type Diagnostic } from '../../../base/diagnostics';
import { DownloadError } from '../../../toolchain/flasher/common/failure';

export const EXIT = { success: 0, programAtFault: 1, badInput: 2 } as const;

/** Relative for a file under the working folder, as compilers print it. */
export function shownPath(file: string): string {
  const relative = path.relative('', file);
  return relative === '' || relative.startsWith('..') ? file : relative;
}

export function warn(message: string): void {
  console.error('%s', `warning: ${message}`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    console.error('%s', formatDiagnostic({ ...diagnostic, file: shownPath(diagnostic.file) }));
    for (const { file, line, column, message } of diagnostic.related ?? []) {
      console.error('%s', `${shownPath(file)}:${line}:${column}: note: ${message}`);
    }
  }
}

/** By name, so that a command without options need not load commander. */
function isFromCommander(error: unknown): error is CommanderError {
  return error instanceof Error && error.name === 'CommanderError';
}

/** Prints what went wrong, without a stack trace, and gives the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (isFromCommander(error)) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  if (error instanceof BuildError) {
    printDiagnostics(error.diagnostics);
    return EXIT.programAtFault;
  }
  if (error instanceof DownloadError) {
    console.error('%s', [`error: ${error.message}`, ...error.failure.checks].join('\n  '));
    return EXIT.programAtFault;
  }
  const place = error instanceof InputError ? error.place : undefined;
  const message = errorText(error);
  console.error('%s', new InputError(message, place && { ...place, file: shownPath(place.file) }).format());
  if (process.env.TLCS900_TRACE) console.error(error);
  return EXIT.badInput;
}
