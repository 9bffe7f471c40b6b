import { problemOf, readDirectives } from '../../../adapter/firmware-tests/directives';
import type { Diagnostic } from '../../../base/diagnostics';
import { isTestFile } from '../../../toolchain/build/test-file';
import type { UnknownName } from './comment-names';
import { textAt } from './names';
import type { AnalysedProgram } from './program';

const severityIn = (file: string) => (isTestFile(file) ? 'error' : 'warning');

function unknownNameProblem({ at, name }: UnknownName, program: AnalysedProgram): Diagnostic {
  const { file, line } = at;
  const inPlace = { file, line, column: at.column + name.start, endColumn: at.column + name.end };
  // A name that is not written in the comment has come from the call of its macro.
  const call = textAt(inPlace, program) === name.text ? undefined : at.expandedFrom?.at(-1);
  const range = (call && program.file(call.file)?.lines[call.line - 1]?.mnemonic) ?? inPlace;
  const { message } = problemOf(at, `'${name.text}' is not a register, symbol or SFR`);
  const { column, endColumn } = range;
  const code = call ? 'test-comment' : 'undefined-symbol';
  return { file: range.file, line: range.line, column, endColumn, severity: severityIn(file), code, message };
}

/** Faults in `; @...` comments. They fail a test, but keep no program from running. */
export function commentProblems(program: AnalysedProgram): Diagnostic[] {
  const { problems } = readDirectives(program.labelled.annotations);
  const unreadable = new Set(problems.map(({ at }) => at));
  const ofSyntax = problems.map(({ at: { file, line, column, text }, message }): Diagnostic => ({
    file,
    line,
    column,
    endColumn: column + text.length,
    severity: severityIn(file),
    code: 'test-comment',
    message,
  }));
  const unknown = program.unknownInComments.filter(({ at }) => !unreadable.has(at));
  return [...ofSyntax, ...unknown.map((each) => unknownNameProblem(each, program))];
}
