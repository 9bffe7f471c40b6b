// These need the two threads of the built command. They judge by the order of the answers, never by the time.
import { describe, expect, it } from 'vitest';
import { createMessageConnection, LSPErrorCodes } from 'vscode-languageserver/node';
import { startCli, temporaryFolder } from '../../support/cli';
import { editing, LanguageClient } from '../../support/language-client';

const SOUND = 'LIMIT equ 8\nput macro port,value\n\tendm\n\tld (WDMOD),LIMIT\n\tjr nz,$\n\tput 1,2\n';
/** It makes symbols without end, the slowest way to a limit of the assembler. */
const RUNAWAY = `${SOUND}n set 0\n\twhile 1\nn set n+1\nlabel{"\\{n}"} equ n\n\tendm\n`;

async function serverWith(text: string): Promise<LanguageClient> {
  const server = startCli(['lsp']);
  const client = new LanguageClient(createMessageConnection(server.stdout, server.stdin), temporaryFolder());
  await client.initialize();
  await client.show('main.asm', text);
  return client;
}

const hoverText = async (client, marked) => (await client.askAt('hover', 'main.asm', marked))?.contents.value;
const offered = async (client, marked) =>
  (await client.askAt('completion', 'main.asm', marked)).items.map(({ label }) => label);

describe('during a long build', () => {
  it('the server answers from the names of the build before, and an edit ends the build', async () => {
    const client = await serverWith(SOUND);
    expect(await client.diagnostics('main.asm')).toEqual([]);
    client.history.length = 0;

    await client.show('main.asm', RUNAWAY);
    const definition = client.askAt('definition', 'main.asm', '),LI|MIT').catch(({ code }) => code);
    const tests = client.ask('tlcs900/tests', 'main.asm');
    expect(await hoverText(client, 'WD|MOD')).toMatch(/Watchdog mode.*has not been assembled/s);
    expect(await hoverText(client, '\tl|d')).toContain('**LD**');
    expect(await hoverText(client, 'n|z')).toContain('Condition **NZ**');
    expect(await offered(client, '(WDMOD),|')).toEqual(expect.arrayContaining(['a', 'LIMIT']));
    expect((await client.askAt('signatureHelp', 'main.asm', 'put 1,|')).signatures[0].label).toBe('put port, value');
    expect((await client.ask('tlcs900/program', 'main.asm')).path).toMatch(/main\.asm$/);

    await client.show('main.asm', `${SOUND}\tbogus`);
    expect(await definition).toBe(LSPErrorCodes.ContentModified);
    expect(await tests).toEqual([]);
    expect(await client.diagnostics('main.asm')).toMatchObject([{ code: 'unknown-mnemonic' }]);
    // The second version never got as far as its refusal.
    expect(client.history.map(({ version }) => version)).toEqual([3]);
    expect(await hoverText(client, '\tl|d')).toContain('an estimate');
  });

  it("the chip's names are known before the first build ends", async () => {
    const client = await serverWith(RUNAWAY);
    const { items, isIncomplete } = await client.askAt('completion', 'main.asm', 'ld (|');
    expect(items.map(({ label }) => label)).toContain('WDMOD');
    expect(isIncomplete).toBe(true);
    expect(await hoverText(client, 'WD|MOD')).toContain('Watchdog mode');
    expect(client.history).toEqual([]);
  });

  it("a name that the program has taken is not shown as the chip's", async () => {
    const own = 'WDMOD equ 5000h\n\tld (WDMOD),0\n';
    const client = await editing(own);
    await client.diagnostics('main.asm');
    await client.show('main.asm', `${own}\trept 60000\nn set 1\n\tendm`);
    expect(await hoverText(client, '(WD|MOD')).toMatch(/^(?!.*Watchdog).*5000H/s);
  });
});
