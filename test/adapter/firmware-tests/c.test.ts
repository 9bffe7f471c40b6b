import path from 'node:path';
import { expect, it } from 'vitest';
import { runFile } from '../../../adapter/firmware-tests/run-file';
import { nodePictures } from '../../../host/files/picture-store';
import { temporaryFolder } from '../../support/cli';

const MODULE = `int total = 5;
int clamp(int n)
{
    if (n > 9)
        return 9;
    if (n < 0)
        return 0;
    return n;
}
int never(void) { return 1; }
`;
const TESTS = `#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
extern int total;
int clamp(int n);
void setup(void) { total++; }
void test_fresh(void) { assert(total++ == 6); assert(clamp(20) == 9); }
void test_fresh_again(void) { assert(total++ == 6); assert(clamp(3) == 3); }
void test_assert(void)
{
    assert(clamp(4) == 5);
}
void test_comment(void)
{
    int n = clamp(7);
    // @assert n == 7
    n += total;
    // @assert n == 99
}
void test_uart(void)
{
    printf("%d!", total);
    // @uart "6!"
}
void test_branch(void)
{
    if (total == 0) {
        total = 1;
        // @fail
    }
    total = 2;
}
void test_exit(void) { exit(0); }
`;

async function run(files: Record<string, string>) {
  const folder = temporaryFolder(files);
  const result = await runFile({ file: path.join(folder, 'a.test.c'), coverage: true }, nodePictures);
  const outcomes = result.tests.map(({ name, failures }) => [
    name,
    ...failures.map(({ line, message }) => `${line}: ${message}`),
  ]);
  return { ...result, outcomes };
}

it("runs each test after the start-up code, linked with the project's sources", async () => {
  const project = { 'tlcs900.json': '{ "sources": ["main.c", "clamp.c"] }', 'main.c': 'int main(void) { for (;;); }' };
  const { outcomes, errors, coverage } = await run({ ...project, 'clamp.c': MODULE, 'a.test.c': TESTS });
  expect(errors).toEqual([]);
  expect(outcomes).toEqual([
    ['test_fresh'],
    ['test_fresh_again'],
    ['test_assert', '11: assertion failed: clamp(4) == 5'],
    ['test_comment', expect.stringMatching(/^18: assertion failed: n == 99, where n = 13/)],
    ['test_uart'],
    ['test_branch'],
    ['test_exit', '33: exit was called'],
  ]);
  expect(coverage.map(({ file }) => path.basename(file)).sort()).toEqual(['a.test.c', 'clamp.c', 'main.c']);
  const clamp = coverage.find(({ file }) => file.endsWith('clamp.c'))!;
  expect([clamp.routines.at(-1), clamp.lines.at(-1)]).toEqual([
    { name: 'never', line: 10, count: 0 },
    { line: 10, count: 0 },
  ]);
  const lines = clamp.lines.filter(({ line }) => line >= 4 && line <= 8);
  expect(lines.map(({ count, jumps }) => [count, jumps && [jumps[0].taken, jumps[0].notTaken].sort()])).toEqual([
    [4, [1, 3]],
    [1, undefined],
    [3, [0, 3]],
    [0, undefined],
    [3, undefined],
  ]);
});

it('counts each condition of a line as a branch, and adds up the copies of a function in a header', async () => {
  const { coverage } = await run({
    'tlcs900.json': '{ "sources": ["bits.c"] }',
    'both.h': 'static inline int both(int a, int b) { return a > 0 && b > 0; }\n',
    'bits.c':
      '#include "both.h"\nint bit(int n) { return both(n, 1) << n; }\nint unused(int n) { return n ? 1 << n : 7; }\n',
    'a.test.c': '#include "both.h"\nint bit(int n);\nvoid test_bit(void) { bit(1); bit(2); both(0, 1); }\n',
  });
  const linesOf = (name: string) =>
    coverage
      .find(({ file }) => file.endsWith(name))!
      .lines.map(({ count, jumps = [] }) => [count, ...jumps.map(({ taken, notTaken }) => [taken, notTaken].sort())]);
  expect(linesOf('both.h')).toEqual([[3, [1, 2], [0, 2]]]);
  expect(linesOf('bits.c')).toEqual([[2], [0, [0, 0]]]);
});

it('lets a test include what it tests', async () => {
  const test = '#include <assert.h>\n#include "clamp.c"\nvoid test_low(void) { assert(clamp(-1) == 0); }\n';
  expect((await run({ 'clamp.c': MODULE, 'a.test.c': test })).outcomes).toEqual([['test_low']]);
});
