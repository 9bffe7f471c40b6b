import { expect, it } from 'vitest';
import { CancellationTokenSource, LSPErrorCodes } from 'vscode-languageserver';
import { editing, startServer } from '../../support/language-client';

const SOURCE = 'start:\tld a,1\n.next:\tjr .next';

it('drops a request that is cancelled while it waits for the build', async () => {
  const client = await editing(SOURCE);
  const ask = (token) =>
    client.connection.sendRequest(
      'textDocument/documentSymbol',
      { textDocument: { uri: client.uri('main.asm') } },
      token,
    );
  const [dropped, kept] = [new CancellationTokenSource(), new CancellationTokenSource()];
  await client.show('main.asm', `${SOURCE}\n`);
  const answers = Promise.allSettled([ask(dropped.token), ask(kept.token)]);
  dropped.cancel();
  expect(await answers).toMatchObject([
    { reason: { code: LSPErrorCodes.RequestCancelled } },
    { value: [{ name: 'start' }] },
  ]);
});

it('asks a client that can to watch the sources and project files', async () => {
  const client = await startServer(
    {},
    { capabilities: { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } } },
  );
  const asked = new Promise((resolve) =>
    client.connection.onRequest('client/registerCapability', (given) => void resolve(given)),
  );
  await client.connection.sendNotification('initialized', {});
  const watchers = [{ globPattern: expect.stringContaining('inc,INC') }, { globPattern: '**/tlcs900.json' }];
  expect(await asked).toMatchObject({
    registrations: [{ method: 'workspace/didChangeWatchedFiles', registerOptions: { watchers } }],
  });
});

it('gives a simple client the simple forms', async () => {
  const textDocument = { hover: { contentFormat: ['plaintext'] }, documentSymbol: {}, signatureHelp: {} };
  const client = await startServer({}, { capabilities: { textDocument } });
  await client.show('main.asm', SOURCE);
  expect((await client.askAt('hover', 'main.asm', 'ld |a')).contents).toEqual({
    kind: 'plaintext',
    value: expect.stringMatching(/^A: 8-bit register/),
  });
  expect(await client.ask('documentSymbol', 'main.asm')).toMatchObject([
    { name: 'start', location: { uri: client.uri('main.asm') } },
    { name: '.next', containerName: 'start' },
  ]);
  expect((await client.askAt('signatureHelp', 'main.asm', 'jr |')).signatures[0].parameters[0]).toEqual({
    label: 'cc',
  });
});

it.each([
  ['jp other.innr', 'other.inner'],
  ['ld a,FFh', '0FFh'],
  ['lld a,1', 'ld'],
])('offers for %s first %s', async (statement, fixed) => {
  const client = await editing(`start:\t${statement}\nother:\tnop\n.inner:\tret`);
  const diagnostics = await client.diagnostics('main.asm');
  const [fix] = await client.ask('codeAction', 'main.asm', { range: diagnostics[0].range, context: { diagnostics } });
  expect(fix?.title).toBe(`Change to ${fixed}`);
});
