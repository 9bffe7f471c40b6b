import { CodeActionKind, type CodeAction, type Diagnostic } from 'vscode-languageserver';
import { nearestNames } from '../../../base/suggest';
import { SFRS } from '../../../chip/sfr/table';
import { DIRECTIVES } from '../../../toolchain/assembler/syntax/directive-list';
import { SPELLINGS } from '../../../toolchain/assembler/syntax/mnemonics';
import type { DiagnosticCode } from '../../../toolchain/errors/source-error';
import type { Feature } from '../threads/feature';
import { completionIndexOf, wordsAt, type CompletionIndex } from '../workspace/completion-index';
import { inCaseOf, ownName } from '../workspace/names';
import type { View } from '../workspace/workspace';

const MAX_DIAGNOSTICS = 20;
const MAX_SUGGESTIONS = 3;
const LONGER_JUMP: Record<string, string | undefined> = { jr: 'jrl', jrl: 'jp', calr: 'call' };

const nearest = (wrong: string, names: readonly string[]) => nearestNames(wrong, names).slice(0, MAX_SUGGESTIONS);

/** What could stand in place of the text that a diagnostic marks, best first. */
function replacementsFor(
  { code, range }: Diagnostic,
  written: string,
  completionIndex: CompletionIndex,
  { program }: View,
): string[] {
  const { dialect } = completionIndex;
  const names = (macros: boolean) =>
    wordsAt(completionIndex, range.start.line).flatMap(({ name, kind }) =>
      (kind === 'macro') === macros ? [name] : [],
    );
  switch (code as DiagnosticCode) {
    case 'jump-out-of-range': {
      const longer = LONGER_JUMP[written.toLowerCase()];
      return longer ? [inCaseOf(written, longer)] : [];
    }
    case 'needless-long-jump':
      return written.toLowerCase() === 'jrl' ? [inCaseOf(written, 'jr')] : [];
    case 'undefined-symbol': {
      // A number in hexadecimal must begin with a digit.
      const number = /^[a-f][\da-f]*h$/i.test(written) ? [`0${written}`] : [];
      const locals = /.\./.test(written) ? program.definitions.filter((each) => ownName(each) !== each.name) : [];
      return [...number, ...nearest(written, [...names(false), ...[...locals, ...SFRS].map(({ name }) => name)])];
    }
    case 'unknown-mnemonic': {
      const builtIn = [...SPELLINGS[dialect].keys(), ...DIRECTIVES[dialect].map(({ name }) => name)];
      return nearest(written, [...names(true), ...builtIn.map((name) => inCaseOf(written, name))]);
    }
    default:
      return [];
  }
}

export const quickFixes: Feature = ({ connection, texts, workspace, builds, forms }) => {
  connection.onCodeAction(async ({ textDocument: { uri }, context }, token) => {
    if (context.diagnostics.length === 0 || !forms.takesCodeActions) return [];
    await builds.settled(token);
    const view = workspace.view(uri);
    const document = texts.document(uri);
    if (!view || !document) return [];
    const completionIndex = completionIndexOf(view);
    return context.diagnostics.slice(0, MAX_DIAGNOSTICS).flatMap((diagnostic) =>
      replacementsFor(diagnostic, document.getText(diagnostic.range), completionIndex, view).map(
        (newText, i): CodeAction => ({
          title: `Change to ${newText}`,
          kind: CodeActionKind.QuickFix,
          diagnostics: [diagnostic],
          isPreferred: i === 0,
          edit: { changes: { [uri]: [{ range: diagnostic.range, newText }] } },
        }),
      ),
    );
  });
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } };
};
