import path from 'node:path';
import type { CommanderError } from 'commander';
import {
  BuildError,
  errorText,
  formatDiagnostic,
  InputError,
  type Diagnostic,
  type SourceRange,
} from '../../../base/diagnostics';
import { DownloadError } from '../../../toolchain/flasher/common/failure';
import { excerptReader } from './excerpt';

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
  const excerptOf = excerptReader();
  const print = (heading: string, range: SourceRange) => console.error('%s', [heading, ...excerptOf(range)].join('\n'));
  for (const diagnostic of diagnostics) {
    print(formatDiagnostic({ ...diagnostic, file: shownPath(diagnostic.file) }), diagnostic);
    for (const note of diagnostic.related ?? [])
      print(`${shownPath(note.file)}:${note.line}:${note.column}: note: ${note.message}`, note);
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
