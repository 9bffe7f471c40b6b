import { symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it, vi } from 'vitest';
import { nodeFiles } from '../../../host/files/node-files';
import { temporaryFolder } from '../../support/cli';
import { editing, startServer } from '../../support/language-client';
import { needsPosix } from '../../support/needs';

const MAIN = '\tinclude "text.inc"\nstart:\tret';
const JAPANESE = '; 開始します\n\tjp start';

describe('a file in a legacy encoding', () => {
  const bytes = iconv.encode(JAPANESE, 'shift_jis');
  const rename = (client) => client.askAt('rename', 'main.asm', 'sta|rt', { newName: 'boot' });

  it('is renamed in only while it is open in that encoding', async () => {
    const client = await editing(MAIN, { 'text.inc': bytes });
    const data = { reopen: [{ uri: client.uri('text.inc'), encoding: 'shift_jis' }] };
    await expect(rename(client)).rejects.toMatchObject({ message: /Open text.inc as Shift JIS/, data });
    await client.show('text.inc', bytes.toString('utf8'));
    expect(await client.diagnostics('text.inc')).toMatchObject([
      { code: 'encoding', range: { start: { line: 0, character: 2 } } },
    ]);
    await expect(rename(client)).rejects.toThrow('would destroy characters');
    await client.show('text.inc', JAPANESE);
    expect(await client.diagnostics('text.inc')).toEqual([]);
    expect(Object.keys((await rename(client)).changes)).toHaveLength(2);
  });
});

describe('an include file beside the workspace', () => {
  const PROGRAM = '\tinclude ../common/system.inc\n\tcall init\nSPEED equ 1';
  const saved = {
    '../common/system.inc': 'init:\tld a,SPEED\n\tret',
    'main.asm': PROGRAM,
    'main.test.asm': 'test_a:\tcall init\n\tret\n\tinclude main.asm',
    ...Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`../other${index}/main.asm`, PROGRAM])),
  };
  const open = async () => {
    const client = await startServer(saved, { folder: '/examples/demo' });
    await client.show('main.asm', PROGRAM);
    return client;
  };

  it('is renamed in with every program that reads it, open or not', async () => {
    const client = await open();
    const { changes } = await client.askAt('rename', 'main.asm', 'in|it', { newName: 'boot' });
    expect(Object.keys(changes).sort()).toEqual(
      Object.keys(saved)
        .map((name) => client.uri(name))
        .sort(),
    );
  });

  it('is not renamed in if another program has the name from elsewhere', async () => {
    const renaming = (await open()).askAt('rename', 'main.asm', 'SPE|ED', { newName: 'PACE' });
    await expect(renaming).rejects.toThrow(/would break system.inc line 1 \(as part of \.\.\/other\d+\/main.asm\)/);
  });

  it('is analysed within a program of the workspace', async () => {
    const client = await startServer(saved, { folder: '/examples/demo' });
    await client.show('../common/system.inc', saved['../common/system.inc']);
    expect(await client.diagnostics('../common/system.inc')).toEqual([]);
  });
});

describe('on a real disk', () => {
  it('knows a file by any link to it', async () => {
    needsPosix('symbolic links');
    const [main, shared] = ['\tinclude alias.inc\nSPEED equ 1', 'init:\tld a,SPEED'];
    const folder = temporaryFolder({
      'app/main.asm': main,
      'app/b.asm': '\tinclude lib/io.inc\nSPEED equ 2\n\tjp init',
      'common/io.inc': shared,
    });
    symlinkSync('../common/io.inc', path.join(folder, 'app/alias.inc'));
    symlinkSync('../common', path.join(folder, 'app/lib'));
    symlinkSync('..', path.join(folder, 'app/circle'));
    const client = await startServer({}, { folder, files: nodeFiles });
    await client.show('common/io.inc', shared);
    expect(await client.diagnostics('common/io.inc')).toEqual([]);
    const { changes } = await client.askAt('rename', 'common/io.inc', 'in|it', { newName: 'boot' });
    expect(
      Object.entries(changes)
        .map(([uri, edits]) => [path.basename(uri), edits.length])
        .sort(),
    ).toEqual([
      ['b.asm', 1],
      ['io.inc', 1],
    ]);
  });

  it('notices an include file that changes, for a client that watches nothing', async () => {
    const folder = temporaryFolder({ 'io.inc': '' });
    const client = await startServer({}, { folder, rules: path, files: nodeFiles });
    await client.show('main.asm', '\tinclude io.inc\n\tdb SPEED');
    expect(await client.diagnostics('main.asm')).toHaveLength(1);
    writeFileSync(path.join(folder, 'io.inc'), 'SPEED equ 1');
    await vi.waitFor(async () => expect(await client.diagnostics('main.asm')).toEqual([]), { timeout: 30_000 });
  });
});
