import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { nodeFiles } from '../../../host/files/node-files';
import { temporaryFolder } from '../../support/cli';
import { LanguageClient, startServer } from '../../support/language-client';

const MAIN = `#include <tmp92cz26a.h>
#include "util.h"
int main(void)
{
    int P7_copy = 0;
    TA01MOD = 0x43;
    TA01RUN &= ~TA01RUN_TA0RUN_MASK;
    delay(LIMIT);
    return twice(P7_copy);
}
`;
const SAVED = {
  'tlcs900.json': '{ "sources": ["main.c", "util.c", "delay.asm"] }',
  'main.c': MAIN,
  'util.h': '#define LIMIT 9\nint twice(int n);\nvoid delay(int n);\n',
  'util.c': '#include "util.h"\n\nint twice(int n) { return 2 * n; }\n',
  'delay.asm': '$maximum\n\tpublic _delay\n\textern _twice\nf_code section code large\n_delay:\tjp _twice\n\tend\n',
};

async function opened(name = 'main.c', saved: Record<string, string> = SAVED, text = saved[name]) {
  const client = await startServer({}, { files: nodeFiles, folder: temporaryFolder(saved) });
  await client.show(name, text);
  return client;
}

const problemsOf = async (client: LanguageClient, name = 'main.c') =>
  (await client.diagnostics(name))!.map(({ range, code }) => `${range.start.line + 1} ${code}`);

describe('diagnostics in C', () => {
  it("follow the typing, with the compiler's and the data book's", async () => {
    const client = await opened();
    expect(await problemsOf(client)).toEqual([]);
    await client.show('main.c', MAIN.replace('TA01MOD = 0x43', 'TA0REG |= 1').replace('LIMIT', 'LIMT'));
    expect(await problemsOf(client)).toEqual(['8 c', '6 no-rmw']);
  });

  it('name a function that no source defines, but not one that a macro or assembly does', async () => {
    const util = `${SAVED['util.c']}#define GETTER(name) int get_##name(void) { return 1; }\nGETTER(level)\n`;
    const main = MAIN.replace('delay(LIMIT);', 'delay(get_level() + thrice(1));');
    const header = `${SAVED['util.h']}int get_level(void), thrice(int n), unused(void);\n`;
    const client = await opened('main.c', { ...SAVED, 'main.c': main, 'util.c': util, 'util.h': header });
    expect((await client.diagnostics('main.c'))!.map(({ range, message }) => [range.start.line + 1, message])).toEqual([
      [8, "'thrice' is not defined in any file of the program"],
    ]);
    await client.show('util.c', `${util}int thrice(int n) { return 3 * n; }\n`);
    expect(await problemsOf(client)).toEqual([]);
  });

  it("list the tests of a lone file that would run, and not those of other people's", async () => {
    const test = 'void test_one(void) {}\n';
    const client = await opened('a.test.c', { 'a.test.c': test, 'b.test.c': `#include <unity.h>\n${test}` });
    expect(await client.ask('tlcs900/tests', 'a.test.c')).toEqual([{ name: 'test_one', line: 1 }]);
    expect(await client.ask('tlcs900/tests', 'b.test.c')).toBeNull();
  });

  it("leave other people's C alone", async () => {
    const client = await opened('host.c', { 'host.c': '#include <windows.h>\nint P7 = oops;\n' });
    expect(await problemsOf(client, 'host.c')).toEqual([]);
    expect(await client.askAt('hover', 'host.c', 'P|7')).toBeNull();
    expect(await client.askAt('completion', 'host.c', 'P|7')).toBeNull();
  });

  it("are given for a lone file that includes the chip's header", async () => {
    const client = await opened('a.c', { 'a.c': '#include <tmp92cz26a.h>\nint n = oops;\n' });
    expect(await problemsOf(client, 'a.c')).toEqual(['2 c']);
  });
});

it.each([
  ['TA01|MOD =', /TA01M.*16.-bit[^]*1104H/],
  ['0x4|3', /TA01M.*16.-bit/],
  ['TA0RUN_M|ASK', /Clears[^]*TA0RUN/],
])('hovers over %s in C', async (marked, expected) => {
  expect((await (await opened()).askAt('hover', 'main.c', marked)).contents.value).toMatch(expected);
});

it("completes registers and their fields, and says nothing of the user's own names", async () => {
  const client = await opened();
  const labelsAt = async (marked) =>
    (await client.askAt('completion', 'main.c', marked)).items.map(({ label }) => label);
  expect((await labelsAt('TA01|MOD')).sort()).toEqual(['TA01MOD', 'TA01RUN']);
  expect(await labelsAt('~TA01RUN_|')).toContain('TA01RUN_TA1RUN_MASK');
  expect(await client.askAt('hover', 'main.c', '(P7|_copy')).toBeNull();
});

it.each([
  ['main.c', 'twi|ce', 'util.c:3:5'],
  ['main.c', 'del|ay', 'delay.asm:5:1'],
  ['main.c', 'LIM|IT', 'util.h:1:9'],
  ['main.c', '(P7_c|opy', 'main.c:5:9'],
  ['delay.asm', 'jp _twi|ce', 'util.c:3:5'],
])('goes from %s at %s to the definition', async (name, marked, expected) => {
  const { uri, range } = await (await opened(name)).askAt('definition', name, marked);
  expect(`${path.basename(uri)}:${range.start.line + 1}:${range.start.character + 1}`).toBe(expected);
});
