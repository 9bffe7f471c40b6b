import { Uri, workspace, type ExtensionContext, type TextDocument } from 'vscode';
import { LanguageClient, type Middleware } from 'vscode-languageclient/node';
import type { UnsafeFiles } from '../../../protocol/language-server';
import { cliProcess } from './cli-process';
import { openIn } from './encodings';
import { TLCS900 } from './names';
import { showSelectionTotals } from './selection-totals';

const SCHEMES = ['file', 'untitled'];

/** A rename that reaches files in legacy encodings is refused until they are open in those, which is done here. */
const sendRequest: Middleware['sendRequest'] = async (type, parameters, token, next) => {
  try {
    return await next(type, parameters, token);
  } catch (error) {
    const { reopen } = (error as { data?: Partial<UnsafeFiles> }).data ?? {};
    if (!reopen) throw error;
    await Promise.allSettled(reopen.map(({ uri, encoding }) => openIn(Uri.parse(uri), encoding)));
    return next(type, parameters, token);
  }
};

function createClient(context: ExtensionContext): LanguageClient {
  const { command, args, env } = cliProcess(context, 'lsp');
  return new LanguageClient(
    TLCS900,
    'TLCS-900',
    { command, args, options: { env } },
    {
      documentSelector: SCHEMES.map((scheme) => ({ scheme, language: TLCS900 })),
      diagnosticCollectionName: TLCS900,
      synchronize: { configurationSection: TLCS900 },
      middleware: { sendRequest },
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
