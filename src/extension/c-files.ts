import * as vscode from 'vscode';
import {
  CompletionRequest,
  DefinitionRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  DidSaveTextDocumentNotification,
  HoverRequest,
  TextDocumentSyncKind,
  type LanguageClient,
} from 'vscode-languageclient/node';
import { PROJECT_FILE_NAME } from '../../toolchain/build/project-schema';
import { isTestFile } from '../../toolchain/build/test-file';
import { isCSource } from '../../toolchain/c-build/settings';
import { isMarkedAsOurs } from './common/active-program';
import { runCli } from './common/cli-process';
import type { StartedClient } from './common/language-client';
import { TLCS900 } from './common/names';

/** VS Code takes a header for C++. */
const SELECTOR = [
  { scheme: 'file', language: 'c' },
  { scheme: 'file', language: 'cpp', pattern: '**/*.[hH]' },
];
const C_EXTENSIONS = ['llvm-vs-code-extensions.vscode-clangd', 'ms-vscode.cpptools'];

/** The language server has the last word. This only keeps it from starting for other people's C. */
function mayBeOurs(document: vscode.TextDocument): boolean {
  if (vscode.languages.match(SELECTOR, document) === 0) return false;
  return isMarkedAsOurs(document) || isTestFile(document.fileName);
}

/** For C the server adds only what concerns the chip, so that formatting, renaming and the rest stay with clangd. */
function serveC(client: LanguageClient): void {
  const id = `${TLCS900}.c`;
  const registerOptions = { documentSelector: SELECTOR };
  const syncKind = TextDocumentSyncKind.Incremental;
  client.getFeature(DidOpenTextDocumentNotification.method).register({ id, registerOptions });
  client
    .getFeature(DidChangeTextDocumentNotification.method)
    .register({ id, registerOptions: { ...registerOptions, syncKind } });
  client.getFeature(DidSaveTextDocumentNotification.method).register({ id, registerOptions });
  client.getFeature(DidCloseTextDocumentNotification.method).register({ id, registerOptions });
  client.getFeature(HoverRequest.method).register({ id, registerOptions });
  client.getFeature(CompletionRequest.method).register({ id, registerOptions });
  client.getFeature(DefinitionRequest.method).register({ id, registerOptions });
}

export function registerCFiles(context: vscode.ExtensionContext, startedClient: StartedClient): void {
  let served: Promise<void> | undefined;
  const writeCommands = (program: string) => runCli(context, 'compile-commands', '--', program);

  /** Nothing is written for a user who has no other C extension. A fault of the project shows in Problems anyway. */
  const keepCommandsFresh = (program: string) => {
    const isWanted = vscode.workspace.isTrusted && C_EXTENSIONS.some((id) => vscode.extensions.getExtension(id));
    if (isWanted) writeCommands(program).catch(() => undefined);
  };

  const noticed = new WeakSet<vscode.TextDocument>();
  const notice = (document: vscode.TextDocument) => {
    if (noticed.has(document) || !mayBeOurs(document)) return;
    noticed.add(document);
    // The client tells the user why it failed.
    served ??= startedClient().then(serveC, () => undefined);
    if (isCSource(document.fileName) && isMarkedAsOurs(document)) keepCommandsFresh(document.fileName);
  };

  const writeForActiveFile = async () => {
    const file = vscode.window.activeTextEditor?.document.fileName;
    if (!file) throw new Error('Open a C source or a project file first.');
    const written = vscode.workspace.asRelativePath((await writeCommands(file)).trim());
    void vscode.window.showInformationMessage(`${written} is written. clangd finds it by itself.`);
  };

  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.workspace.onDidSaveTextDocument((document) =>
      document.fileName.endsWith(PROJECT_FILE_NAME) ? keepCommandsFresh(document.fileName) : notice(document),
    ),
    vscode.commands.registerCommand(`${TLCS900}.writeCompileCommands`, writeForActiveFile),
  );
  vscode.workspace.textDocuments.forEach(notice);
}
