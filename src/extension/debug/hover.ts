import * as vscode from 'vscode';
import { globOf, SOURCE_ENDINGS, TLCS900 } from '../common/names';
import { cHover, cInlineValues } from './c-providers';
import { expressionAt } from './expression-at';
import { inlineValues } from './inline-values';
import { sizedExpression } from './operands';

/** The editor may take a header for C++. */
const C_FILES = [{ language: 'c' }, { language: 'cpp', pattern: '**/*.h' }];

const provider: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, { line, character }) {
    const { text } = document.lineAt(line);
    const found = expressionAt(text, character);
    return (
      found &&
      new vscode.EvaluatableExpression(
        new vscode.Range(line, found.start, line, found.end),
        sizedExpression(text, found),
      )
    );
  },
};

/** Also for sources that another extension owns, but only in our sessions: its own debugger must keep its hovers. */
export function registerDebugHover(context: vscode.ExtensionContext): void {
  const selector = [{ language: TLCS900 }, { pattern: globOf(SOURCE_ENDINGS) }];
  let registration: vscode.Disposable | undefined;
  const follow = (session: vscode.DebugSession | undefined) => {
    registration?.dispose();
    registration =
      session?.type === TLCS900
        ? vscode.Disposable.from(
            vscode.languages.registerEvaluatableExpressionProvider(selector, provider),
            vscode.languages.registerInlineValuesProvider(selector, inlineValues),
            vscode.languages.registerEvaluatableExpressionProvider(C_FILES, cHover),
            vscode.languages.registerInlineValuesProvider(C_FILES, cInlineValues),
          )
        : undefined;
  };
  context.subscriptions.push(vscode.debug.onDidChangeActiveDebugSession(follow), { dispose: () => follow(undefined) });
}
