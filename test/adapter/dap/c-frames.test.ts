import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { CClient } from '../../support/dap-c';

/** Each frame's name, with its locals if it has any. */
async function framesOf(client: CClient, threadId?: number) {
  const { stackFrames } = await client.ask('stackTrace', { threadId });
  const frames = [];
  for (const { id, name } of stackFrames) {
    const { scopes } = await client.ask('scopes', { frameId: id });
    frames.push(
      scopes.some((scope) => scope.name === 'Locals') ? { name, ...(await client.scope('Locals', id)) } : { name },
    );
  }
  return frames;
}

const project = (sources: string[], optimize: number, more = {}) =>
  JSON.stringify({ sources, c: { optimize }, ...more });

it('shows the locals of tasks that wait, and the registers that the switch has pushed', async () => {
  const folder = 'examples/c-scheduler';
  const names = readdirSync(folder).filter((name) => /\.(c|h|asm|json)$/.test(name));
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')]));
  const client = await CClient.at(files, [['PP = lit', { condition: 'lit == 0' }]]);
  const { threads } = await client.ask('threads');
  const idOf = (name: string) => threads.find((thread) => thread.name.startsWith(name)).id;
  expect(await framesOf(client, idOf('report'))).toMatchObject([
    { name: '_SWI1_handler' },
    { name: 'yield' },
    { name: 'sleep_ms', time: '500' },
    { name: 'report' },
  ]);
  expect((await framesOf(client, idOf('main'))).at(-1)).toMatchObject({ name: 'main' });
  const counting = await framesOf(client, idOf('count_primes'));
  expect(counting.at(-1)).toMatchObject({ name: 'count_primes', number: expect.stringMatching(/^\d{4,}$/) });
  const { stackFrames } = await client.ask('stackTrace', { threadId: idOf('count_primes') });
  expect(Object.values(await client.scope('Registers', stackFrames[0].id))).not.toContain('<not saved>');
});

describe.each([0, 2])('at -O%i', (optimize) => {
  it('shows C below a routine of assembly, and below a handler in another register bank', async () => {
    const main = `#include <tmp92cz26a.h>
volatile int seed = 7, done;
int through(int (*function)(int), int n);
__attribute__((noinline)) void note(int what) { done = what; }
void __interrupt __regbank(1) INTTA0_handler(void) { note(seed * 3); done++; }
int wait(int n)
{
  int square = n * n;
  TA01MOD = 1; TA0REG = 50; INTETA01 = 4; TA01RUN = 5; __EI();
  while (!done);
  return square + n;
}
int main(void) { int kept = seed; return through(wait, seed) + kept; }
`;
    const through = ` $maximum\n public _through\nf_code section code large
_through: ld xwa,(xsp+8)\n jr t,save\nsave: push xiz\n ld xiz,(xsp+8)\n push xwa\n call xiz\n pop xwa\n pop xiz\n ret\n end\n`;
    const files = {
      'main.c': main,
      'through.asm': through,
      'tlcs900.json': project(['main.c', 'through.asm'], optimize),
    };
    const client = await CClient.at(files, ['done = what']);
    expect(await framesOf(client)).toEqual([
      { name: 'note', what: '21' },
      { name: 'INTTA0_handler [INTTA0]' },
      { name: 'wait', n: '7', square: '49' },
      { name: expect.stringMatching(/through|save/) },
      { name: 'main', kept: '7' },
    ]);
  });

  it('shows callers in a bank and in an overlay that are no longer there', async () => {
    const main = `#include <string.h>
#include <tmp92cz26a.h>
#define IN(name) __attribute__((section(name), noinline))
volatile int seed = 5;
extern char first_stored[], second_stored[];
IN("second") int in_second(int n) { int tripled = 3 * n;
  seed = tripled;
  return tripled; }
IN("f_code") int load_second(int n) { memcpy((void *)0x8000, second_stored, 99); int r = in_second(n); memcpy((void *)0x8000, first_stored, 99); return r; }
IN("first") int in_first(int n) { int less = n - seed; return load_second(n) + less; }
IN("bank2") int in_two(int n) { int doubled = 2 * n; memcpy((void *)0x8000, first_stored, 99); return in_first(doubled) + doubled; }
IN("f_code") int select_two(int n) { LOCALPZ = 0x8002; int r = in_two(n); LOCALPZ = 0x8001; return r; }
IN("bank1") int in_one(int n) { int more = n + seed; return select_two(more) + more; }
int main(void) { LOCALPZ = 0x8001; return in_one(seed) + 1; }
`;
    const link = `sections {
      code org=0xFF0000 : { *(f_code) *(f_const) }
      data org=0xFF8000 addr=0x2000 : { *(f_data) }  area org=0x4000 : { *(f_area) }
      a org=0xFF9000 addr=0x8000 (OVERLAY) : { *(first) }  b org=0xFFA000 addr=0x8000 (OVERLAY) : { *(second) }
      one org=0x400000 addr=0x800000 (OVERLAY) : { *(bank1) }  two org=0x800000 addr=0x800000 (OVERLAY) : { *(bank2) }
      _first_stored = 0xFF9000; _second_stored = 0xFFA000; }`;
    const files = {
      'main.c': main,
      'link.lcf': link,
      'tlcs900.json': project(['main.c'], optimize, { link: 'link.lcf' }),
    };
    const client = await CClient.at(files, ['seed = tripled']);
    expect(await framesOf(client)).toMatchObject([
      { name: 'in_second', n: '20', tripled: '60' },
      { name: 'load_second' },
      { name: 'in_first', less: '15' },
      { name: 'in_two', doubled: '20' },
      { name: 'select_two' },
      { name: 'in_one', more: '10' },
      { name: 'main' },
    ]);
    await client.go('stepOut');
    expect(await client.scope('Locals')).toMatchObject({ 'in_second returned': '60' });
  });
});

it('tells statics of one name apart, also in files of one name, and steps in and out past the library', async () => {
  const util = (n: number) => `static struct { int n; } count = { ${n} };
int compare${n}(const void *a, const void *b) { static int calls = ${n}0; return calls++ + count.n; }\n`;
  const main = `#include <stdlib.h>
int compare1(const void *, const void *), compare2(const void *, const void *), v[2];
int main(void) {
  qsort(v, 2, sizeof *v, compare2);
  return compare1(v, v); }\n`;
  const files = { 'main.c': main, 'a/util.c': util(1), 'b/util.c': util(2) };
  const client = await CClient.at({ ...files, 'tlcs900.json': project(Object.keys(files), 0) }, []);
  await client.go('stepIn');
  expect((await framesOf(client))[0].name).toBe('compare2');
  const named = [await client.variable('Globals', 'b/util.c', 'count', 'n'), await client.variable('Locals', 'calls')];
  expect(named.map(({ evaluateName }) => evaluateName)).toEqual(["'b/util.c'::count.n", "'b/util.c'::compare2::calls"]);
  expect([await client.show('count.n'), await client.show("'a/util.c'::count.n + compare1::calls")]).toEqual([
    '2',
    '11',
  ]);

  await client.go('stepOut');
  expect(await framesOf(client)).toEqual([{ name: 'main' }]);
  expect(await client.show(named[0].evaluateName!)).toBe('2');
  expect((await client.go('stepOut')).description).toContain('no caller');
});

it('has no frames left of the calls that longjmp has ended', async () => {
  const main = `#include <setjmp.h>
jmp_buf back;
void leave(void) { longjmp(back, 1); }
int sum(int a, int b, int c) { return a + b + c; }
int main(void) {
  if (!setjmp(back))
    leave();
  return sum(1, 2, 3); }\n`;
  const client = await CClient.at(main, ['    leave();']);
  expect(await client.steps('next', 1)).toEqual(['return sum(1, 2, 3); }']);
  await client.go('stepIn');
  expect(await framesOf(client)).toEqual([{ name: 'sum', a: '1', b: '2', c: '3' }, { name: 'main' }]);
  expect((await client.ask('threads')).threads).toHaveLength(1);
});
