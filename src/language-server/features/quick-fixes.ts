import { CodeActionKind, type CodeAction, type Diagnostic } from 'vscode-languageserver';
import { nearestNames } from '../../../base/suggest';
import { SFRS } from '../../../chip/sfr/table';
import { DIRECTIVES } from '../../../toolchain/assembler/syntax/directive-list';
import { SPELLINGS } from '../../../toolchain/assembler/syntax/mnemonics';
import type { DiagnosticCode } from '../../../toolchain/errors/source-error';
import type { Feature } from '../threads/feature';
import { completionIndexOf, wordsAt, type CompletionIndex } from '../workspace/completion-index';
import { inCaseOf } from '../workspace/names';

const MAX_DIAGNOSTICS = 20;
const MAX_SUGGESTIONS = 3;
const LONGER_JUMP: Record<string, string | undefined> = { jr: 'jrl', jrl: 'jp', calr: 'call' };

const nearest = (wrong: string, names: readonly string[]) => nearestNames(wrong, names).slice(0, MAX_SUGGESTIONS);

/** What could stand in place of the text that a diagnostic marks, best first. */
function replacementsFor({ code, range }: Diagnostic, written: string, completionIndex: CompletionIndex): string[] {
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
    case 'undefined-symbol':
      return nearest(written, [...names(false), ...SFRS.map(({ name }) => name)]);
    case 'unknown-mnemonic': {
      const builtIn = [...SPELLINGS[dialect].keys(), ...DIRECTIVES[dialect].map(({ name }) => name)];
      return nearest(written, [...names(true), ...builtIn.map((name) => inCaseOf(written, name))]);
    }
    default:
      return [];
  }
}

export const quickFixes: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onCodeAction(async ({ textDocument: { uri }, context }) => {
    if (context.diagnostics.length === 0) return [];
    await builds.settled();
    const view = workspace.view(uri);
    const document = texts.document(uri);
    if (!view || !document) return [];
    const completionIndex = completionIndexOf(view);
    return context.diagnostics.slice(0, MAX_DIAGNOSTICS).flatMap((diagnostic) =>
      replacementsFor(diagnostic, document.getText(diagnostic.range), completionIndex).map(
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
