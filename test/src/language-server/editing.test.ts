import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { editing } from '../../support/language-client';
import { seedOr } from '../../support/seed';

const HEAD = 'LIMIT equ 9\nput macro port,value\n\tendm\nbuffer:\tdb 0\nstart:\tnop\n.next:\tnop\n';
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

async function askAtEnd(method: string, line: string, saved = {}) {
  const client = await editing(HEAD + line, saved);
  return client.ask(method, 'main.asm', { position: { line: 6, character: line.length } });
}

describe('completion', () => {
  it.each([
    ['\t', ['ld', 'ldw', 'org', 'put'], ['xwa', 'LIMIT', 'divl']],
    ['\tL', ['LD'], ['ld']],
    ['\tld a,', ['b', 'LIMIT', '(P1)'], ['xwa', 'wa', 'nz', 'put']],
    ['\tld xwa,', ['xbc'], ['a', 'bc']],
    ['\tld (', ['xix', 'TA01MOD', 'buffer'], ['a']],
    ['\tjr ', ['nz', 'start', '.next'], ['xwa', 'buffer', 'P1']],
    ['\tjr nz,', ['start'], ['nz']],
    ['\tldc ', ['dmas0', 'xwa'], ['LIMIT']],
    ['\tpush ', ['sr', 'xix'], ['nz']],
    ['\tex a,', ['b'], ['LIMIT', 'wa']],
    ['\tld a,LIMIT+', ['LIMIT'], ['b']],
    ['\tput ', ['P1', 'LIMIT'], []],
    ['other:\tjr ', ['start'], ['.next']],
  ])('after %j offers what fits', async (line, offered, withheld) => {
    const texts = (await askAtEnd('completion', line)).items.map(({ textEdit }) => textEdit.newText);
    expect(texts).toEqual(expect.arrayContaining(offered));
    expect(texts.filter((text) => withheld.includes(text))).toEqual([]);
  });

  it.each(['\tnop ; l', 'sta', '\tld a,1', '\tdb "l'])('offers nothing after %j', async (line) => {
    expect(await askAtEnd('completion', line)).toBeNull();
  });

  it('offers paths', async () => {
    const saved = { 'lib/io.inc': '', 'top.inc': '' };
    expect((await askAtEnd('completion', '\tinclude "', saved)).items.map(({ label }) => label)).toEqual([
      'lib',
      'top.inc',
    ]);
    expect((await askAtEnd('completion', '\tinclude "lib/i', saved)).items).toMatchObject([
      { label: 'io.inc', textEdit: { range: { start: { character: 14 } } } },
    ]);
  });

  it("shows an SFR's bits when it is picked", async () => {
    const client = await editing('\tld (WD');
    const { items } = await client.askAt('completion', 'main.asm', 'WD|');
    const item = await client.connection.sendRequest(
      'completionItem/resolve',
      items.find(({ label }) => label === 'WDMOD'),
    );
    expect(item.documentation.value).toContain('WDTE');
  });
});

describe('signature help', () => {
  it('shows the forms that the operands so far allow', async () => {
    const { signatures, activeParameter } = await askAtEnd('signatureHelp', '\tld (P1),');
    expect(signatures.map(({ label }) => label).sort()).toEqual(['ld (mem), (mem)', 'ld (mem), r', 'ld (mem), value']);
    expect(activeParameter).toBe(1);
  });

  it("shows a macro's parameters and a directive's syntax", async () => {
    expect(await askAtEnd('signatureHelp', '\tput (1,2),')).toMatchObject({
      signatures: [{ label: 'put port, value', parameters: [{ label: [4, 8] }, { label: [10, 15] }] }],
      activeParameter: 1,
    });
    expect((await askAtEnd('signatureHelp', '\talign ')).signatures[0].label).toBe('align multiple[, fill]');
  });
});

describe('quick fixes', () => {
  it.each([
    ['\tJR nz,far\n\tds 200\nfar:', 'JR', 'JRL'],
    ['\tld (TA01MDO),0', 'TA01MDO', 'TA01MOD'],
    ['\tjp strat', 'strat', 'start'],
    ['\tjr .nxt', '.nxt', '.next'],
    ['\tpussh a', 'pussh', 'push'],
  ])('mend %j', async (line, wrong, right) => {
    const client = await editing(HEAD + line);
    const diagnostics = await client.diagnostics('main.asm');
    const [action] = await client.ask('codeAction', 'main.asm', { range: WHOLE, context: { diagnostics } });
    const start = line.indexOf(wrong);
    expect(action.edit.changes[client.uri('main.asm')]).toEqual([
      {
        range: { start: { line: 6, character: start }, end: { line: 6, character: start + wrong.length } },
        newText: right,
      },
    ]);
  });
});

describe('bytes and states', () => {
  const SOURCE =
    'two macro\n\tnop\n\tnop\n\tendm\n\tld a,b\n\tret z\n\ttwo\n\tdb "abc"\n\trept 3\n\tnop\n\tendm\n\tldir\n\ttwo';
  const labelsOf = async (client) =>
    (await client.ask('inlayHint', 'main.asm', { range: WHOLE })).map(
      ({ position, label }) => `${position.line + 1}: ${label.trim()}`,
    );

  it('are hinted on each line', async () => {
    expect(await labelsOf(await editing(SOURCE))).toEqual([
      '2: 1 byte · ~1 state',
      '3: 1 byte · ~1 state',
      '5: CA 89 · ~1 state',
      '6: B0 F6 · ~2–5 states',
      '7: 2 bytes · ~2 states',
      '8: 3 bytes',
      '10: 1 byte · ~1 state',
      '12: 83 11 · ~5+ states',
      '13: 2 bytes · ~2 states',
    ]);
  });

  it('own up when a macro gives more than the analysis keeps', async () => {
    const client = await editing('many macro\n\trept 5000\n\tnop\n\tendm\n\tendm\n\tmany');
    expect((await labelsOf(client)).at(-1)).toMatch(/^6: at least [\d,]+ bytes/);
  });

  it('stand in one column', async () => {
    const hints = await (
      await editing('\tnop\nx:      ld a,b\t\t\t\t; long')
    ).ask('inlayHint', 'main.asm', { range: WHOLE });
    // The lines are 11 and 46 columns wide.
    expect(hints.map(({ label }) => label.search(/\S/))).toEqual([48 - 11, 48 - 46]);
  });

  it('follow the settings', async () => {
    const client = await editing('\tld a,b');
    const settings = { tlcs900: { inlayHints: { states: false } } };
    await client.connection.sendNotification('workspace/didChangeConfiguration', { settings });
    expect(await labelsOf(client)).toEqual(['1: CA 89']);
  });

  it('add up over a selection', async () => {
    const client = await editing(SOURCE);
    const totals = (first, end) =>
      client.ask('tlcs900/totals', 'main.asm', {
        ranges: [{ start: { line: first, character: 0 }, end: { line: end, character: 0 } }],
      });
    expect((await totals(4, 6)).text).toBe('4 bytes · ~3–6 states');
    expect((await totals(0, 11)).text).toBe('12 bytes · ~8–11 states');
    expect(await totals(0, 4)).toBeNull();
  });
});

it('answers every request on any text, at any place', async () => {
  const pieces = [
    '\n',
    '\n\t',
    ' ',
    ',',
    '(',
    ')',
    '"',
    "'",
    ';',
    '\\',
    ':',
    '+',
    '-',
    '.x',
    'x',
    'a',
    'c',
    '1',
    'P1',
    'ld ',
    'set ',
    'jr ',
    'db ',
    ' equ ',
    ' macro ',
    'endm',
    'if ',
    'endif',
    'rept 2',
    'section ',
    'include ',
    '#define ',
    '$maximum',
    'constructor',
    '😀',
  ];
  const position = fc.record({ line: fc.nat(5), character: fc.nat(12) });
  const methods = [
    'hover',
    'definition',
    'references',
    'documentHighlight',
    'completion',
    'signatureHelp',
    'documentSymbol',
    'foldingRange',
    'inlayHint',
    'textDocument/semanticTokens/full',
    'formatting',
  ];
  const client = await editing('');
  const rest = { range: WHOLE, context: { includeDeclaration: true }, options: { tabSize: 8, insertSpaces: true } };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }),
      position,
      async (parts, position) => {
        await client.show('main.asm', parts.join(''));
        const answers = await Promise.allSettled(
          methods.map((method) => client.ask(method, 'main.asm', { position, ...rest })),
        );
        expect(answers.filter(({ status }) => status === 'rejected')).toEqual([]);
      },
    ),
    { seed: seedOr(900), numRuns: Number(process.env.FUZZ_RUNS ?? 60) },
  );
});
