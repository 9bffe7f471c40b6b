import { describe, expect, it } from 'vitest';
import { lineOf } from '../../support/dap';
import { CClient, projectOf } from '../../support/dap-c';

const MAIN = `#define SWAP(p, q) do { t = p; p = q; q = t; } while (0)
volatile int a, b, t;
static inline void one(void) { a = 7; }
static inline void two(void) { b = 8; }
int main(void)
{
  int x = 1, y = 2;
  a = x; b = y;
  if (a) t = 3; else t = 4;
  SWAP(a, b);
  for (int i = 0; i < 2; i++)
    t += i;
  while (a > 0) a--;
  for (long wait = 0; wait < 400; wait++) continue;
  one(); two();
  return 0;
}
`;
const START = ['int x = 1, y = 2', 'a = x', 'b = y', 'if (a) t = 3', 't = 3', 'SWAP(a, b)'];
const WHILE = ['while (a > 0) a--', 'a--', 'while (a > 0) a--', 'a--', 'while (a > 0) a--'];
const END = ['one()', 'two()', 'return 0'];

/** The text from the column where the program stands. */
async function statement(client: CClient) {
  const [{ line, column }] = await client.frames();
  const text = MAIN.split('\n')[line - 1];
  return text.slice(column - 1).split(/;|(?<=\+\+)\)/)[0];
}

async function walk(client: CClient, command: string, count: number, granularity?: string) {
  const seen = [await statement(client)];
  while (seen.length < count) seen.push(await client.go(command, { granularity }).then(() => statement(client)));
  return seen;
}

describe('the statements of a line of C', () => {
  it.each([
    [undefined, [...START, 'int i = 0', 't += i', 'i++', 't += i', 'i++', ...WHILE, 'long wait = 0', ...END]],
    [
      'statement',
      [
        ...START,
        'int i = 0',
        'i < 2',
        't += i',
        'i++',
        'i < 2',
        't += i',
        'i++',
        'i < 2',
        ...WHILE,
        'long wait = 0',
        'wait < 400',
        ...END,
      ],
    ],
    [
      'line',
      [
        'int x = 1, y = 2',
        'a = x',
        'if (a) t = 3',
        'SWAP(a, b)',
        'int i = 0',
        't += i',
        'i++',
        't += i',
        'i++',
        WHILE[0],
        'long wait = 0',
        'one()',
        'return 0',
      ],
    ],
  ])('are stepped both ways with the granularity %s', async (granularity, expected) => {
    const client = await CClient.at(MAIN, []);
    expect(await walk(client, 'next', expected.length, granularity)).toEqual(expected);
    // After this, a step back cannot simply retrace the steps that were taken.
    await client.breakAt(['return 0'], 'main.c');
    await client.go('next');
    await client.go('reverseContinue');
    expect(await walk(client, 'stepBack', expected.length, granularity)).toEqual(expected.toReversed());
  });

  it('take breakpoints and jumps of their own', async () => {
    const client = await CClient.at(MAIN, [], { stepBy: 'line' });
    const source = { path: client.path('main.c') };
    const columnsAt = async (text: string) =>
      (await client.ask('breakpointLocations', { source, line: lineOf(MAIN, text) })).breakpoints.map(
        ({ column }) => column,
      );
    expect([await columnsAt('for (int i'), await columnsAt('SWAP(a, b)')]).toEqual([[8, 19, 26], [3]]);
    expect(await client.steps('next', 2)).toEqual(['a = x; b = y;', 'if (a) t = 3; else t = 4;']);

    const [placed] = await client.breakAt([['while (a > 0)', { column: 19, condition: 'a == 1' }]], 'main.c');
    await client.go('continue');
    expect([placed.column, await statement(client), await client.show('a')]).toEqual([17, 'a--', '1']);

    const { targets } = await client.ask('gotoTargets', { source, line: lineOf(MAIN, 'a = x'), column: 10 });
    await client.go('goto', { targetId: targets[0].id });
    expect(await statement(client)).toBe('b = y');
  });

  it('include each inlined call', async () => {
    const files = { 'main.c': MAIN, 'tlcs900.json': projectOf(['main.c'], { optimize: 2 }) };
    const client = await CClient.at(files, ['one(); two()']);
    expect(await walk(client, 'next', 2)).toEqual(['one()', 'two()']);
  });
});
