import * as vscode from 'vscode';
import { TLCS900 } from '../common/names';
import { activeSession } from '../debug/commands';

const SCHEME = 'tlcs900-trace';
const VIEWS = [
  { label: 'Everything', only: undefined },
  { label: 'Calls, interrupts and SFR accesses', only: ['calls', 'interrupts', 'sfr'] },
  { label: 'Calls and interrupts', only: ['calls', 'interrupts'] },
  { label: 'SFR accesses', only: ['sfr'] },
];

/** A program that waits is running, so it is paused first. */
async function askWhenPaused(request: string, args: object): Promise<string> {
  const session = activeSession();
  await session.customRequest('pause', { threadId: 1 });
  return ((await session.customRequest(request, args)) as { text: string }).text;
}

export function registerTrace(context: vscode.ExtensionContext): void {
  const texts = new Map<string, string>();
  let traces = 0;

  const showRecentTrace = async () => {
    activeSession();
    const view = await vscode.window.showQuickPick(VIEWS, { title: 'Show What Ran Before This Stop' });
    if (!view) return;
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/Trace ${++traces}.txt` });
    texts.set(uri.path, await askWhenPaused('tlcs900.recentTrace', { only: view.only }));
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.window.showTextDocument(document, { selection: document.lineAt(document.lineCount - 1).range });
  };

  const explainWait = async () => {
    const text = await askWhenPaused('tlcs900.explainWait', {});
    await vscode.commands.executeCommand('workbench.panel.repl.view.focus');
    return text;
  };

  context.subscriptions.push(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ path }) => texts.get(path) ?? 'This trace was of an earlier session.',
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && texts.delete(uri.path)),
    vscode.commands.registerCommand(`${TLCS900}.showRecentTrace`, showRecentTrace),
    vscode.commands.registerCommand(`${TLCS900}.explainWait`, explainWait),
  );
}
