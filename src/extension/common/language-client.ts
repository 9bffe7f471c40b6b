import { workspace, type ExtensionContext, type TextDocument } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import { SEARCHED_ENDINGS } from '../../language-server/text/source-endings';
import { cliProcess } from './cli-process';
import { globOf, TLCS900 } from './names';
import { showSelectionTotals } from './selection-totals';

const SCHEMES = ['file', 'untitled'];

function createClient(context: ExtensionContext): LanguageClient {
  const { command, args, env } = cliProcess(context, 'lsp');
  const globs = [globOf([...SEARCHED_ENDINGS, 'lcf']), `**/${PROJECT_FILE_NAME}`];
  const fileEvents = globs.map((glob) => workspace.createFileSystemWatcher(glob));
  context.subscriptions.push(...fileEvents);
  return new LanguageClient(
    TLCS900,
    'TLCS-900',
    { command, args, options: { env } },
    {
      documentSelector: SCHEMES.map((scheme) => ({ scheme, language: TLCS900 })),
      diagnosticCollectionName: TLCS900,
      synchronize: { fileEvents, configurationSection: TLCS900 },
    },
  );
}

/** Starts the language server if need be. */
export type StartedClient = () => Promise<LanguageClient>;

/** Starts the language server when the first source file opens, or when it is first asked for. */
export function registerLanguageClient(context: ExtensionContext): StartedClient {
  let started: Promise<LanguageClient> | undefined;
  const start = async () => {
    const client = createClient(context);
    context.subscriptions.push(client, ...showSelectionTotals(client));
    await client.start();
    return client;
  };
  const startedClient = () => (started ??= start());
  const startFor = ({ languageId, uri }: TextDocument) => {
    // The client tells the user why it failed, and logs it in the Output view.
    if (languageId === TLCS900 && SCHEMES.includes(uri.scheme)) startedClient().catch(() => undefined);
  };
  context.subscriptions.push(workspace.onDidOpenTextDocument(startFor));
  workspace.textDocuments.forEach(startFor);
  return startedClient;
}
