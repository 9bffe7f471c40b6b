import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { SourceChanged } from '../../../adapter/dap/requests/source-edits';
import { TLCS900 } from '../common/names';
import type { AdapterOf } from './adapter';

const TYPING_PAUSE_MS = 500;
const MAX_TEXT_LENGTH = 2 ** 24;

async function offerRestart(session: vscode.DebugSession, { path }: SourceChanged): Promise<void> {
  const message = `${basename(path)} has changed. Breakpoints follow your edits, but the old code runs until you restart.`;
  if (!(await vscode.window.showInformationMessage(message, 'Restart'))) return;
  await vscode.commands.executeCommand('workbench.action.debug.restart', undefined, { sessionId: session.id });
}

/** Keeps one session's adapter told of unsaved text, so that it can follow lines through the edits. */
function trackEdits(session: vscode.DebugSession, adapterOf: AdapterOf): vscode.DebugAdapterTracker {
  const untold = new Set(vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty));
  let timer: NodeJS.Timeout | undefined;
  let hasOffered = false;
  let subscription: vscode.Disposable | undefined;

  const tell = () => {
    clearTimeout(timer);
    for (const document of untold) {
      const text = document.isDirty && !document.isClosed ? document.getText() : undefined;
      if (document.uri.scheme !== 'file' || (text?.length ?? 0) > MAX_TEXT_LENGTH) continue;
      adapterOf(session)
        ?.request('tlcs900.sourceText', { path: document.uri.fsPath, text })
        .catch(() => undefined);
    }
    untold.clear();
  };
  const note = (document: vscode.TextDocument) => {
    if (document.uri.scheme !== 'file') return;
    untold.add(document);
    clearTimeout(timer);
    timer = setTimeout(tell, TYPING_PAUSE_MS);
  };

  return {
    onWillStartSession() {
      subscription = vscode.Disposable.from(
        vscode.workspace.onDidChangeTextDocument(({ document }) => note(document)),
        vscode.workspace.onDidSaveTextDocument(note),
        vscode.workspace.onDidCloseTextDocument(note),
      );
    },
    // A request's lines are those of the text as it is at that moment.
    onWillReceiveMessage({ command }: DebugProtocol.Request) {
      if (command === 'restart') hasOffered = false;
      if (command !== 'initialize') tell();
    },
    onDidSendMessage({ event, body }: Partial<DebugProtocol.Event>) {
      if (event !== 'tlcs900.sourceChanged' || hasOffered) return;
      hasOffered = true;
      void offerRestart(session, body as SourceChanged);
    },
    onWillStopSession() {
      clearTimeout(timer);
      subscription?.dispose();
    },
  };
}

export function registerSourceEdits(context: vscode.ExtensionContext, adapterOf: AdapterOf): void {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, {
      createDebugAdapterTracker: (session) => trackEdits(session, adapterOf),
    }),
  );
}
