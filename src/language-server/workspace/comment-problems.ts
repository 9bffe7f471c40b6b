import { readDirectives } from '../../../adapter/firmware-tests/directives';
import type { Diagnostic } from '../../../base/diagnostics';
import { isTestFile } from '../../../toolchain/build/test-file';
import type { AnalysedProgram } from './program';

/** Faults in `; @...` comments. They fail a test, but keep no program from running. */
export function commentProblems({ labelled }: AnalysedProgram): Diagnostic[] {
  return readDirectives(labelled.annotations).problems.map(({ at: { file, line, column, text }, message }) => ({
    file,
    line,
    column,
    endColumn: column + text.length,
    severity: isTestFile(file) ? 'error' : 'warning',
    code: 'test-comment',
    message,
  }));
}
