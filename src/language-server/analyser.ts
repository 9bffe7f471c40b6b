import type { MessagePort } from 'node:worker_threads';
import {
  createConnection,
  DidChangeWatchedFilesNotification,
  PortMessageReader,
  PortMessageWriter,
  TextDocumentSyncKind,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import type { FileSystem } from '../../base/files';
import { cCompletion } from './features/c-completion';
import { completionIndexes } from './features/completion-indexes';
import { CWorkspace } from './c/c-workspace';
import { callHierarchy } from './features/call-hierarchy';
import { definition } from './features/definition';
import { diagnostics } from './features/diagnostics';
import { folding } from './features/folding';
import { formatting } from './features/formatting';
import { hover } from './features/hover';
import { inlayHints } from './features/inlay-hints';
import { links } from './features/links';
import { program } from './features/program';
import { quickFixes } from './features/quick-fixes';
import { references } from './features/references';
import { rename } from './features/rename';
import { semanticTokens } from './features/semantic-tokens';
import { symbols } from './features/symbols';
import { tests } from './features/tests';
import { totals } from './features/totals';
import { ClientForms } from './text/client-forms';
import { OpenTexts } from './text/open-texts';
import { WATCHED_GLOBS } from './text/source-endings';
import { DROP_CANCELLED, LONG_BUILD, type EditCount } from './threads/between-threads';
import { Builds } from './threads/builds';
import type { Context, Feature } from './threads/feature';
import { LongBuilds } from './threads/long-builds';
import { settingsFrom } from './threads/settings';
import { DiskPoller } from './workspace/disk-poller';
import { Workspace } from './workspace/workspace';

// prettier-ignore
const FEATURES: readonly Feature[] = [
  callHierarchy, cCompletion, definition, diagnostics, folding, formatting, hover, inlayHints, links, program, quickFixes, references, rename,
  semanticTokens, symbols, tests, totals, completionIndexes,
];

function followChanges(context: Context, longBuilds: LongBuilds): void {
  const { connection, texts, workspace, c, builds } = context;
  const diskChanged = (files: readonly { uri: string }[]) => {
    workspace.diskChanged(files.map(({ uri }) => texts.pathOf(uri)));
    c.diskChanged();
    builds.schedule();
  };
  const poller = new DiskPoller(texts.disk, (paths) => diskChanged(paths.map((path) => ({ uri: texts.uriOf(path) }))));
  builds.onDue(() => {
    workspace.openPrograms();
    c.openFiles();
    poller.watch([...workspace.watchedPaths(), ...c.watchedPaths()]);
  });
  connection.onDidOpenTextDocument((parameters) => {
    texts.open(parameters);
    // Not every client watches the disk, so opening a file is a good time to look again.
    diskChanged([parameters.textDocument]);
  });
  connection.onDidChangeTextDocument((parameters) => {
    longBuilds.editReceived();
    texts.change(parameters);
    const { uri } = parameters.textDocument;
    // Assembly that is linked with C follows that when it is saved, so that typing in C never waits for a link.
    (texts.isC(uri) ? c : workspace).textChanged(texts.pathOf(uri));
    builds.schedule();
  });
  connection.onDidCloseTextDocument((parameters) => {
    texts.close(parameters);
    diskChanged([parameters.textDocument]);
  });
  connection.onDidSaveTextDocument(({ textDocument }) => diskChanged([textDocument]));
  connection.onDidChangeWatchedFiles(({ changes }) => diskChanged(changes));
  connection.onDidChangeConfiguration(({ settings }) => {
    context.settings = settingsFrom(settings);
    builds.schedule();
  });
  connection.onInitialized(() => {
    if (context.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = WATCHED_GLOBS.map((globPattern) => ({ globPattern }));
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
    }
    if (!context.client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = removed.map(({ uri }) => texts.pathOf(uri));
      const kept = workspace.folders.filter((folder) => !gone.includes(folder));
      workspace.folders = [...kept, ...added.map(({ uri }) => texts.pathOf(uri))];
      diskChanged([]);
    });
  });
}

/** The half of the language server that builds, and answers what needs a build. The server is at the other end of `port`. */
export function serveAnalysis(port: MessagePort, disk: FileSystem, edits: EditCount): void {
  const connection = createConnection(new PortMessageReader(port), new PortMessageWriter(port), {
    connectionStrategy: DROP_CANCELLED,
  });
  connection.onInitialize(({ capabilities: client, workspaceFolders, rootUri, initializationOptions }) => {
    const texts = new OpenTexts(disk);
    const longBuilds = new LongBuilds(
      edits,
      (isRunning) => void connection.sendNotification(LONG_BUILD, { isRunning }),
    );
    const workspace = new Workspace(texts, longBuilds.onWork);
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.folders = folders.map((uri) => texts.pathOf(uri));
    const builds = new Builds((error) => connection.console.error(String((error as Error).stack ?? error)));
    const forms = new ClientForms();
    forms.capabilities = client.textDocument;
    const context = {
      connection,
      client,
      forms,
      texts,
      workspace,
      c: new CWorkspace(texts, workspace),
      builds,
      settings: settingsFrom(initializationOptions),
    };
    followChanges(context, longBuilds);
    const capabilities: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    };
    for (const feature of FEATURES) Object.assign(capabilities, feature(context));
    return { capabilities };
  });
  connection.listen();
}
