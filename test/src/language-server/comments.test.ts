import { describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { editing } from '../../support/language-client';

const MAIN = `\torg 3000h
check\tmacro place
\t; @assert word(place) == 0
\tnop
\tendm
start:\tld a,(count)\t; count is zero
.loop:\t; @assert (count) < LIMIT && A != 'c' ; count again
\t; @until .loop
\tjr .loop
\tcheck total
\tif 0
\t; @states <= LIMIT
\tendif
\t; @assert TA01RUN.TA0RUN == 0
count:\tdb 0
total:\tdw 0
LIMIT\tequ 9
`;

async function renamed(marked, newName) {
  const client = await editing(MAIN);
  const { changes } = await client.askAt('rename', 'main.asm', marked, { newName });
  return TextDocument.applyEdits(TextDocument.create('', '', 0, MAIN), changes[client.uri('main.asm')]);
}

describe('names in @ comments', () => {
  it.each([
    ['cou|nt:', 'ticks', /count(?=[):])/g],
    ['< LIM|IT', 'MOST', /LIMIT/g],
    ['@until .lo|op', '.again', /\.loop/g],
    ['macro pla|ce', 'where', /place/g],
    ['tot|al:', 'sum', /total/g],
  ])('are renamed with %s', async (marked, newName, pattern) => {
    expect(await renamed(marked, newName)).toBe(MAIN.replace(pattern, newName));
  });

  it('lead to their definitions, and have hovers', async () => {
    const client = await editing(MAIN);
    const hover = async (marked) => (await client.askAt('hover', 'main.asm', marked))?.contents.value;
    expect((await client.askAt('definition', 'main.asm', '(cou|nt) <')).range.start.line).toBe(14);
    expect(await hover('< LIM|IT')).toContain('constant **LIMIT**');
    expect(await hover('&& |A')).toContain('8-bit register');
    expect(await hover('TA01RUN.TA0|RUN')).toContain('1100H');
    expect(await hover('@un|til')).toContain('only up to the label');
    expect(await hover('cou|nt again')).toBeUndefined();
  });

  it('are completed, as the words are', async () => {
    const client = await editing(MAIN);
    const labels = async (marked) =>
      (await client.askAt('completion', 'main.asm', marked))?.items.map(({ label }) => label);
    expect(await labels('@un|til')).toContain('@until');
    expect(await labels('< LI|MIT')).toEqual(expect.arrayContaining(['LIMIT', 'XWA', 'F.Z', '.loop', 'TA01RUN']));
    expect(await labels('TA01RUN.|')).toContain('TA01RUN.TA0RUN');
    expect(await labels('count ag|ain')).toBeUndefined();
  });

  it('are reported when nothing has them, with a fix', async () => {
    expect(await (await editing(MAIN)).diagnostics('main.asm')).toEqual([]);
    const client = await editing(MAIN.replace('(count) <', '(cuont) <').replace('check total', 'check totl'));
    const diagnostics = await client.diagnostics('main.asm');
    expect(diagnostics.map(({ range, message }) => `${range.start.line + 1}: ${message}`)).toEqual([
      "7: @assert: 'cuont' is not a register, symbol or SFR",
      "10: @assert: 'totl' is not a register, symbol or SFR",
    ]);
    const [fix] = await client.ask('codeAction', 'main.asm', { range: diagnostics[0].range, context: { diagnostics } });
    expect(fix.title).toBe('Change to count');
  });
});
