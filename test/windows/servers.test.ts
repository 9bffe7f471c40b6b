import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node';
import { runCli, startCli, temporaryFolder } from '../support/cli';
import { lineOf, TestClient } from '../support/dap';
import { LanguageClient } from '../support/language-client';
import { MAIN_ASM, MAIN_C, projectFolder, withCrLf, withLowerDrive } from './projects';

const placesOf = async (client: TestClient) =>
  (await client.frames()).map(({ source, line }) => `${source?.path}:${line}`);

describe('the debug adapter', () => {
  async function breakAt(client: TestClient, file: string, line: number) {
    const { breakpoints } = await client.ask('setBreakpoints', { source: { path: file }, breakpoints: [{ line }] });
    expect(breakpoints).toMatchObject([{ verified: true, line }]);
  }

  it("binds, steps and steps back in C, where the editor spells the drive's letter in another way", async () => {
    const folder = projectFolder();
    const client = new TestClient();
    const [main, other] = ['main.c', 'src\\計算.c'].map((name) => withLowerDrive(path.join(folder, name)));
    const call = lineOf(MAIN_C, 'int sum');
    await client.load({ program: path.join(folder, 'MAIN.C') });
    await breakAt(client, main, call);
    await breakAt(client, other, 3);
    await client.go('configurationDone');
    expect(await client.show('corner.x')).toMatch(/^20\b/);
    await client.go('continue');
    expect((await placesOf(client)).slice(0, 2)).toEqual([`${other}:3`, `${main}:${call}`]);
    await client.go('reverseContinue');
    expect((await placesOf(client))[0]).toBe(`${main}:${call}`);
    await client.ask('disconnect');
    expect(client.stderr).toBe('');
  });

  it('binds in assembly, and builds again at a restart', async () => {
    const folder = withLowerDrive(projectFolder());
    const client = new TestClient();
    const program = path.join(folder, '試験.asm');
    await client.load({ program });
    await breakAt(client, program, lineOf(MAIN_ASM, 'inc 1'));
    await client.go('configurationDone');
    expect(await client.value('XHL')).toBe(41);
    writeFileSync(path.join(folder, 'inc/定数.inc'), 'ANSWER equ 7\r\n');
    await client.go('restart');
    expect(await client.value('XHL')).toBe(7);
    expect(await placesOf(client)).toEqual([`${program}:${lineOf(MAIN_ASM, 'inc 1')}`]);
  });

  it('opens a state that was saved in another folder, with the sources that are beside it', async () => {
    const [here, there] = [projectFolder(), projectFolder()];
    const program = path.join(here, '状態.state');
    expect(runCli(['run', '試験.asm', '--until', '3005h', '--save-state', program], { cwd: there }).status).toBe(0);
    const client = await new TestClient().enter({ program, sourceMap: { [withLowerDrive(there)]: here } });
    expect(await placesOf(client)).toEqual([`${path.join(here, '試験.asm')}:${lineOf(MAIN_ASM, 'inc 1')}`]);
  });
});

describe('the language server', () => {
  async function serve(folder: string) {
    const server = startCli(['lsp', '--stdio'], { cwd: temporaryFolder() });
    const client = new LanguageClient(createMessageConnection(server.stdout, server.stdin), folder);
    await client.initialize();
    return { server, client };
  }

  it('follows assembly into its include, reports under the URI that it was given, and ends when asked', async () => {
    const { server, client } = await serve(projectFolder());
    await client.show('試験.asm', withCrLf(MAIN_ASM));
    expect((await client.diagnostics('試験.asm')) ?? []).toEqual([]);
    expect((await client.askAt('definition', '試験.asm', 'ANS|WER')).uri).toBe(client.uri('inc/定数.inc'));
    await client.show('inc/定数.inc', 'OTHER equ 41\r\n');
    expect(await client.diagnostics('試験.asm')).toMatchObject([{ code: 'undefined-symbol' }]);
    await client.connection.sendRequest('shutdown');
    await client.connection.sendNotification('exit');
    expect(await once(server, 'exit')).toEqual([0, null]);
  });

  it('finds the headers and the other sources of C', async () => {
    const { client } = await serve(projectFolder());
    await client.show('main.c', withCrLf(MAIN_C));
    expect((await client.diagnostics('main.c')) ?? []).toEqual([]);
    expect((await client.askAt('definition', 'main.c', '= tw|ice')).uri).toBe(client.uri('src/計算.c'));
    await client.show('main.c', withCrLf(MAIN_C.replace('corner.y', 'corner.z')));
    expect(await client.diagnostics('main.c')).toMatchObject([
      { range: { start: { line: lineOf(MAIN_C, 'int sum') - 1 } } },
    ]);
  });
});
