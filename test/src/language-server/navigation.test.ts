import { describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { editing, startServer } from '../../support/language-client';

const MAIN = `; Blinks.
; Slowly.
\tinclude "io.inc"
\torg 3000h
start:\tld a,DELAY
.wait:\tdjnz a,.wait
\tput DELAY
other:\tjr start.wait
.wait:\tjr .wait
\tif 0
\tld b,DELAY ; DELAY
\tendif
`;
const IO = 'DELAY equ 9\nput macro value\n\tld (P1),value\n\tendm\nunused macro\n\tld c,DELAY\n\tendm\n';

const place = ({ uri, range }) => `${uri.split('/').at(-1)}:${range.start.line + 1}:${range.start.character + 1}`;
const open = () => editing(MAIN, { 'io.inc': IO });
const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

describe('navigation', () => {
  it.each([
    ['a,DEL|AY', 'io.inc:1:1'],
    ['b,DEL|AY', 'io.inc:1:1'],
    ['\tp|ut', 'io.inc:2:1'],
    ['a,.wa|it', 'main.asm:6:1'],
    ['jr .wa|it', 'main.asm:9:1'],
    ['start.wa|it', 'main.asm:6:1'],
    ['"i|o.inc', 'io.inc:1:1'],
  ])('goes from %s to its definition', async (marked, expected) => {
    expect(place(await (await open()).askAt('definition', 'main.asm', marked))).toBe(expected);
  });

  it('finds references across files, in skipped branches and in macros that are never called', async () => {
    const found = await (
      await open()
    ).askAt('references', 'main.asm', 'a,DEL|AY', { context: { includeDeclaration: false } });
    expect(found.map(place).sort()).toEqual(['io.inc:6:7', 'main.asm:11:7', 'main.asm:5:13', 'main.asm:7:6']);
  });

  it('crosses the modules of a project', async () => {
    const saved = {
      'tlcs900.json': '{ "sources": ["a.asm", "b.asm"] }',
      'b.asm': '$maximum\n\tpublic init\nf section code large\ninit:\tret\n\tend',
    };
    const client = await startServer(saved);
    await client.show('a.asm', '$maximum\n\textern init\nf section code large\n\tcall init\n\tend');
    expect(place(await client.askAt('definition', 'a.asm', 'call in|it'))).toBe('b.asm:4:1');
    const { changes } = await client.askAt('rename', 'a.asm', 'call in|it', { newName: 'setup' });
    expect(Object.values(changes).map((edits) => edits.length)).toEqual([2, 2]);
  });

  it('links includes, and lists symbols by file and by workspace', async () => {
    const client = await open();
    expect((await client.ask('documentLink', 'main.asm')).map(({ target }) => target)).toEqual([client.uri('io.inc')]);
    expect(await client.ask('documentSymbol', 'main.asm')).toMatchObject([
      { name: 'start', detail: '003000H', range: { end: { line: 6 } }, children: [{ name: '.wait' }] },
      { name: 'other', children: [{ name: '.wait' }] },
    ]);
    const found = await client.connection.sendRequest('workspace/symbol', { query: 'dly' });
    expect(found.map(({ location }) => place(location))).toEqual(['io.inc:1:1']);
  });

  it('folds comments, routines and blocks', async () => {
    const folds = await (await open()).ask('foldingRange', 'main.asm');
    expect(folds.map(({ startLine, endLine }) => `${startLine + 1}-${endLine + 1}`)).toEqual(
      expect.arrayContaining(['1-2', '5-7', '10-11']),
    );
  });

  it('colours names by what they are, and dims skipped lines', async () => {
    const client = await editing('N equ 1\ngo:\tld (P1),N\n\tif 0\n\tnop\n\tendif');
    const { data } = await client.ask('textDocument/semanticTokens/full', 'main.asm');
    // Line step, column step, length, type, modifiers.
    expect(data).toEqual(
      [
        [0, 0, 1, 1, 3],
        [1, 0, 2, 0, 1],
        [0, 8, 2, 7, 4],
        [0, 4, 1, 1, 2],
        [2, 0, 4, 6, 0],
      ].flat(),
    );
  });
});

describe('rename', () => {
  const renamed = async (marked, newName) => {
    const client = await open();
    const { changes } = await client.askAt('rename', 'main.asm', marked, { newName });
    return [applied(MAIN, changes[client.uri('main.asm')]), applied(IO, changes[client.uri('io.inc')] ?? [])];
  };

  it('changes every use but those in comments', async () => {
    expect(await renamed('a,DEL|AY', 'PAUSE')).toEqual([
      MAIN.replace(/(?<!; )DELAY/g, 'PAUSE'),
      IO.replaceAll('DELAY', 'PAUSE'),
    ]);
  });

  it('keeps owner.local whole, from either end', async () => {
    expect((await renamed('st|art:', 'boot'))[0]).toBe(MAIN.replaceAll('start', 'boot'));
    expect((await renamed('a,.wa|it', 'spin'))[0]).toBe(
      MAIN.replace('.wait:\tdjnz a,.wait', '.spin:\tdjnz a,.spin').replace('start.wait', 'start.spin'),
    );
  });

  it("renames a macro's parameter, and not its arguments", async () => {
    const client = await open();
    await client.show('io.inc', IO);
    const { changes } = await client.askAt('rename', 'io.inc', '(P1),val|ue', { newName: 'level' });
    expect(Object.keys(changes)).toEqual([client.uri('io.inc')]);
    expect(applied(IO, changes[client.uri('io.inc')])).toBe(IO.replaceAll('value', 'level'));
  });

  it('reaches every program that includes the file', async () => {
    const client = await editing(MAIN, { 'io.inc': IO, 'second.asm': '\tinclude io.inc\n\tdb DELAY' });
    const { changes } = await client.askAt('rename', 'main.asm', 'a,DEL|AY', { newName: 'PAUSE' });
    expect(changes[client.uri('second.asm')]).toHaveLength(1);
  });

  it.each([
    ['other', /would break main.asm/],
    ['xwa', /is a register/],
    ['1st', /is not a name/],
    ['P1', /would change the program's bytes/],
  ])('refuses the name %s', async (newName, reason) => {
    await expect(renamed('a,DEL|AY', newName)).rejects.toThrow(reason);
  });

  it('refuses an SFR', async () => {
    await expect((await editing('\tld (P1),0')).askAt('prepareRename', 'main.asm', 'P|1')).rejects.toThrow(
      /not defined in the sources/,
    );
  });
});
