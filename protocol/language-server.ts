// Our extensions of the protocol.
import type { Range, TextDocumentIdentifier } from 'vscode-languageserver';
import type { TextEncoding } from '../base/text';

/** The file may be open or not. */
export interface FileParameters {
  readonly textDocument: TextDocumentIdentifier;
}

/** What to build or debug for a source file: the program that its diagnostics come from. */
export const PROGRAM_REQUEST = 'tlcs900/program';

/** Of a source or a project file. */
export interface ProgramResult {
  readonly path: string;
}

/** The firmware tests of a file, as the assembler sees them. */
export const TESTS_REQUEST = 'tlcs900/tests';

/** Lines count from 1. For a C file that is not ours, the answer is null. */
export type TestsResult = readonly { readonly name: string; readonly line: number }[];

/** The size and estimated time of the lines in some ranges. */
export const TOTALS_REQUEST = 'tlcs900/totals';

export interface TotalsParameters extends FileParameters {
  readonly ranges: readonly Range[];
}

/** Null when the lines give no bytes. */
export type TotalsResult = { readonly text: string; readonly detail: string } | null;

/** The `data` of a refused rename: it can be done once these files are open in their own encodings. */
export interface UnsafeFiles {
  readonly reopen: readonly { readonly uri: string; readonly encoding: TextEncoding }[];
}
