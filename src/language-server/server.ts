import type { MessagePort, Worker } from 'node:worker_threads';
import {
  createMessageConnection,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  InitializeRequest,
  PortMessageReader,
  PortMessageWriter,
  type Connection,
  type MessageConnection,
} from 'vscode-languageserver/node';
import type { FileSystem } from '../../base/files';
import { completion } from './quick-features/completion';
import { hover } from './quick-features/hover';
import { program } from './quick-features/program';
import { signatureHelp } from './quick-features/signature-help';
import { ClientForms } from './text/client-forms';
import { OpenTexts } from './text/open-texts';
import { AnalyserLink } from './threads/analyser-link';
import type { EditCount } from './threads/between-threads';
import type { QuickFeature } from './threads/feature';

const QUICK_FEATURES: readonly QuickFeature[] = [completion, hover, program, signatureHelp];

/** Passes on, both ways, every message that has no handler here. */
function relay(client: Connection, analyser: MessageConnection): void {
  // An argument that is undefined would be sent as `[null]`.
  const given = (parameters: unknown) => (parameters === undefined ? [] : [parameters]);
  client.onRequest((method, parameters, token) => analyser.sendRequest(method, ...given(parameters), token));
  client.onNotification((method, parameters) => analyser.sendNotification(method, ...given(parameters)));
  analyser.onRequest((method, parameters) =>
    parameters === undefined ? client.sendRequest(method) : client.sendRequest(method, parameters),
  );
  analyser.onNotification((method, parameters) => client.sendNotification(method, parameters));
}

/** Each thread keeps its own copy of the texts. */
function followTexts(client: Connection, analyser: MessageConnection, texts: OpenTexts, edits: EditCount): void {
  client.onDidOpenTextDocument((parameters) => {
    texts.open(parameters);
    return analyser.sendNotification(DidOpenTextDocumentNotification.type, parameters);
  });
  client.onDidChangeTextDocument((parameters) => {
    texts.change(parameters);
    edits.increment();
    return analyser.sendNotification(DidChangeTextDocumentNotification.type, parameters);
  });
  client.onDidCloseTextDocument((parameters) => {
    texts.close(parameters);
    return analyser.sendNotification(DidCloseTextDocumentNotification.type, parameters);
  });
}

/**
 * Serves a client, and never builds: that is for the analyser, in the thread at the other end of `port`.
 * What must not wait for a build is answered here, and all else is passed on.
 */
export function serve(connection: Connection, disk: FileSystem, port: MessagePort | Worker, edits: EditCount): void {
  const toAnalyser = createMessageConnection(new PortMessageReader(port), new PortMessageWriter(port));
  const texts = new OpenTexts(disk);
  const context = { connection, texts, forms: new ClientForms(), analyser: new AnalyserLink(toAnalyser, texts) };
  const quickCapabilities = QUICK_FEATURES.map((feature) => feature(context));
  followTexts(connection, toAnalyser, texts, edits);
  relay(connection, toAnalyser);
  connection.onInitialize(async (parameters) => {
    context.forms.capabilities = parameters.capabilities.textDocument;
    // This thread is the one to watch whether the client's process lives.
    const { capabilities } = await toAnalyser.sendRequest(InitializeRequest.type, { ...parameters, processId: null });
    for (const more of quickCapabilities) Object.assign(capabilities, more);
    return { capabilities, serverInfo: { name: 'tlcs900' } };
  });
  toAnalyser.listen();
  connection.listen();
}
