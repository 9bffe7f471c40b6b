import { expect, it } from 'vitest';
import { editing } from '../../support/language-client';

const MAIN = `\torg 3000h
say\tmacro
\tcall put
\tendm
main:\tcall draw
again:\tcalr draw
\tsay
\tjr again
draw:\tld (WDMOD),0
\tjr z,done
\tjp put
done:\tcall draw
\tret
put:\tldw (1300h),0B100h
\tld (1301h),4Eh
\tret
`;

const linesOf = (calls, end) =>
  calls.map((call) => [call[end].name, ...call.fromRanges.map(({ start }) => start.line + 1)]);

async function hierarchyAt(marked) {
  const client = await editing(MAIN);
  const [item] = await client.askAt('prepareCallHierarchy', 'main.asm', marked);
  const ask = (direction) => client.connection.sendRequest(`callHierarchy/${direction}Calls`, { item });
  return {
    name: item.name,
    callers: linesOf(await ask('incoming'), 'from'),
    callees: linesOf(await ask('outgoing'), 'to'),
  };
}

it('lists callers and callees, with calls in macros and jumps into other routines', async () => {
  expect(await hierarchyAt('calr dr|aw')).toEqual({
    name: 'draw',
    callers: [
      ['main', 5, 6],
      ['draw', 12],
    ],
    callees: [
      ['put', 11],
      ['draw', 12],
    ],
  });
  expect((await hierarchyAt('\np|ut:')).callers).toEqual([
    ['main', 7],
    ['draw', 11],
  ]);
});

it('takes a label that is only jumped to for a part of its routine', async () => {
  expect(await hierarchyAt('jr ag|ain')).toMatchObject({ name: 'main', callers: [] });
});

it.each([
  ['(WD|MOD)', [9, 14]],
  ['(13|01h)', [14, 15]],
])('finds the users of the SFR at %s, named or not', async (marked, lines) => {
  const client = await editing(MAIN);
  const found = await client.askAt('references', 'main.asm', marked, { context: { includeDeclaration: false } });
  expect(found.map(({ range }) => range.start.line + 1)).toEqual(lines);
});
