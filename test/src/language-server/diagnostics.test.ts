import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { editing, startServer } from '../../support/language-client';

const summary = (diagnostics) => diagnostics.map(({ range, code }) => `${range.start.line + 1} ${code}`);
const summaryOf = async (text: string, saved = {}) =>
  summary(await (await editing(text, saved)).diagnostics('main.asm'));

describe('diagnostics', () => {
  it('follow the unsaved text, and clear', async () => {
    const client = await editing('\tld a,nowhere', { 'main.asm': '\tnop' });
    expect(await client.diagnostics('main.asm')).toMatchObject([
      { severity: 1, range: { start: { line: 0, character: 6 }, end: { line: 0, character: 13 } } },
    ]);
    await client.show('main.asm', '\tld a,1');
    expect(await client.diagnostics('main.asm')).toEqual([]);
  });

  it('reach an include file that is not open, and leave it with the include line', async () => {
    const client = await editing('\tinclude "io.inc"', { 'io.inc': '\n\tbogus' });
    expect(summary(await client.diagnostics('io.inc'))).toEqual(['2 unknown-mnemonic']);
    await client.show('main.asm', '\tnop');
    expect(await client.diagnostics('io.inc')).toEqual([]);
  });

  it('analyse an include file inside its program, which need not be open', async () => {
    const saved = {
      'app/main.asm': 'SIZE equ 4\n\tinclude ../lib/ALL.INC',
      'lib/all.inc': '\tinclude "util"',
      'lib/util.inc': '',
      'other/main.asm': '\tinclude "util.inc"',
      'other/util.inc': '',
    };
    const client = await startServer(saved);
    await client.show('lib/util.inc', '\tld a,SIZE\n\tld a,MISSING');
    expect(summary(await client.diagnostics('lib/util.inc'))).toEqual(['2 undefined-symbol']);
  });

  it('move a file into the program that has just come to include it', async () => {
    const client = await editing('SIZE equ 4');
    await client.show('util.inc', '\tld a,SIZE');
    expect(await client.diagnostics('util.inc')).toHaveLength(1);
    await client.show('main.asm', 'SIZE equ 4\n\tinclude "util.inc"');
    expect(await client.diagnostics('util.inc')).toEqual([]);
  });

  it("use the project's defines, and report its faults without losing the source", async () => {
    expect(await summaryOf('\tld a,N', { 'tlcs900.json': '{ "defines": { "N": 1 } }' })).toEqual([]);
    const client = await editing('\tbogus', { 'tlcs900.json': '{\n  "sorces": []\n}' });
    expect(await client.diagnostics('tlcs900.json')).toMatchObject([
      { message: expect.stringContaining('"sources"'), range: { start: { line: 1, character: 2 } } },
    ]);
    expect(await client.diagnostics('main.asm')).toHaveLength(1);
  });

  it.each(['board', 'corrections', 'rules'])('report a wrong key in the %s', async (key) => {
    const client = await editing('\tnop', { 'tlcs900.json': `{ "${key}": { "nonsense": 1 } }` });
    expect((await client.diagnostics('tlcs900.json'))[0].message).toContain('unknown key "nonsense"');
  });

  it('take a part in JavaScript without running it', async () => {
    const client = await editing('\tbogus', {
      'tlcs900.json': '{ "board": { "parts": { "own": { "type": "./own.mjs", "anything": 1 } } } }',
      'own.mjs': 'globalThis.partHasRun = true;',
    });
    expect(await client.diagnostics('main.asm')).toHaveLength(1);
    expect([await client.diagnostics('tlcs900.json'), 'partHasRun' in globalThis]).toEqual([undefined, false]);
  });

  it('leave out a rule that the project switches off', async () => {
    const project = { 'tlcs900.json': '{ "rules": { "no-rmw": false, "read-only": true } }' };
    expect(await summaryOf('\tset 0,(TA0REG)\n\tld (ADREG0H),1', project)).toEqual(['2 read-only']);
  });

  it("say that a huge program gets no more than its errors and the chip's names", async () => {
    const client = await editing(`\tbogus WDMOD${'\n'.repeat(250_001)}`);
    expect(summary(await client.diagnostics('main.asm'))).toEqual(['1 unknown-mnemonic', '1 limit']);
    expect((await client.askAt('hover', 'main.asm', 'WD|MOD')).contents.value).toContain('Watchdog mode');
  });

  it('go back to the disk when a changed include is closed unsaved', async () => {
    const client = await editing('\tinclude "io.inc"\n\tld a,N', { 'io.inc': 'N equ 1\n' });
    await client.show('io.inc', 'M equ 1\n');
    expect(await client.diagnostics('main.asm')).toHaveLength(1);
    await client.connection.sendNotification('textDocument/didClose', { textDocument: { uri: client.uri('io.inc') } });
    expect(await client.diagnostics('main.asm')).toEqual([]);
  });

  it('work for a text that has no file', async () => {
    const client = await startServer();
    await client.show('untitled:Untitled-1', '\tbogus');
    expect(summary(await client.diagnostics('untitled:Untitled-1'))).toEqual(['1 unknown-mnemonic']);
  });

  it("match Windows paths in any spelling, and answer in the client's", async () => {
    const saved = { 'Main.asm': 'N equ 1\r\n\tinclude "Inc\\Ü til.inc"', 'inc/ü til.inc': '' };
    const client = await startServer(saved, { folder: 'C:\\My Work', rules: path.win32 });
    const uri = 'file:///C%3A/my%20work/INC/%C3%BC%20til.inc';
    await client.show(uri, '\tld a,N\r\tbogus');
    expect(summary(await client.diagnostics(uri))).toEqual(['2 unknown-mnemonic']);
    expect((await client.askAt('definition', uri, 'a,|N')).uri).toMatch(/^file:\/\/\/c%3A\/My%20Work\/Main.asm$/i);
  });

  it('read includes in UTF-16 and Shift-JIS', async () => {
    const saved = {
      'wide.inc': Buffer.from('\ufeffONE equ 1\r\n', 'utf16le'),
      'sjis.inc': Buffer.from('; \x95\x5c\r\nTWO equ 2\r\n\x1a', 'latin1'),
    };
    expect(await summaryOf('\tinclude wide.inc\n\tinclude sjis.inc\n\tld a,ONE+TWO', saved)).toEqual([]);
  });

  it.each([
    ['a macro that calls itself', 'm macro\n\tm\n\tendm\n\tm'],
    ['a file that includes itself', '\tinclude "main.asm"'],
    ['deep brackets', `\tld a,${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
  ])('refuse %s, and the server goes on', async (_, text) => {
    const client = await editing(text);
    expect((await client.diagnostics('main.asm'))[0].severity).toBe(1);
    await client.show('main.asm', '\tnop');
    expect((await client.askAt('hover', 'main.asm', 'n|op')).contents.value).toContain('NOP');
  });
});

describe('warnings from the data book', () => {
  it('name the rule, the page and a weak basis', async () => {
    const lines = [
      'set 0,(P1CR)',
      'ld (ADREG0H),a',
      'ld a,(TA0REG)',
      'ld (SYSCR1),5',
      'ld a,(PG)',
      'ld (WDMOD),1',
      'ld (1101h),0',
      'ld (LCDSIZE),0',
    ];
    const client = await editing(lines.map((line) => `\t${line}`).join('\n'));
    const found = await client.diagnostics('main.asm');
    expect(found.map(({ code }) => code).join(' ')).toBe(
      'no-rmw read-only write-only reserved-code access-size fixed-bits unnamed-sfr reserved-code reserved-code',
    );
    expect(found[0]).toMatchObject({ severity: 2, message: expect.stringContaining('(data book p.118)') });
    expect(found.at(-1).message).toContain('basis: unverified');
  });

  it('leave sound code alone', async () => {
    expect(
      await summaryOf(
        '\tld (TA01MOD),81h\n\tlda xix,(WDCR)\n\tset 0,(xix)\n\tbit 5,(PLLCR0)\n\tjp (100h)\n\tdb 0F0h,6,0B8h',
      ),
    ).toEqual([]);
  });

  it('go to the macro call that is at fault', async () => {
    expect(await summaryOf('on macro p\n\tset 0,(p)\n\tendm\n\ton P1\n\ton P1CR')).toEqual(['5 no-rmw']);
    expect(await summaryOf('\trept 3\n\tset 0,(P1CR)\n\tendm')).toEqual(['2 no-rmw']);
  });

  it('say nothing of a stand-in value, or of a program for another chip', async () => {
    expect(await summaryOf('\tld (nowhere),1')).toEqual(['1 undefined-symbol']);
    expect(await summaryOf('P1 equ 1\nP4 equ 0Ch\nWDMOD equ 6Eh\n\tld (WDMOD),0')).toEqual([]);
    expect(await summaryOf('\tcpu 96C141\n\tinclude stddef96.inc\n\tld (6Fh),4Eh')).toEqual([]);
  });

  it('can be switched off one by one', async () => {
    const client = await editing('\tset 0,(P1CR)\n\tld a,(TA0REG)');
    const settings = { tlcs900: { warnings: { ignore: ['no-rmw'] } } };
    await client.connection.sendNotification('workspace/didChangeConfiguration', { settings });
    expect(summary(await client.diagnostics('main.asm'))).toEqual(['2 write-only']);
  });
});
