import { describe, expect, it } from 'vitest';
import { CClient, projectOf } from '../../support/dap-c';

const SHAPES = `#include <stdint.h>
#include <tmp92cz26a.h>
#define LIMIT 10
#define TWICE(x) (2 * (x))
enum colour { RED, GREEN = 5, BLUE };
enum flags { READY = 1, BUSY = 2, FAILED = 4 };
typedef struct node { int value; struct node *next; } node_t;
struct shape {
  enum colour colour;
  unsigned filled : 1;
  int depth : 5;
  union { uint16_t word; uint8_t bytes[2]; };
  char name[8];
  node_t *list;
};
node_t second = { 2, 0 }, first = { 1, &second };
static struct shape box = { GREEN, 1, -3, { 0x1234 }, "box", &first };
short table[1000] = { [500] = 7, 8 };
const char *greeting = "hi\\n";
const int fixed = 3;
float ratio = 0.1f;
double big = -1.5e100;
long long wide = -5000000000;
enum flags state = READY | FAILED;
int square(int n) { return n * n; }
int (*operation)(int) = square;
int area(struct shape *shape, int a)
{
  static int calls = 40;
  int i = 1;
  calls++;
  {
    int i = 2;
    a += i; /* inner */
  }
  return a + i + shape->depth;
}
int main(void)
{
  int n = 3;
  int row[n];
  row[1] = fixed + table[1] + *greeting + ratio + big + wide + state + *&fixed;
  TA01MOD = 0x43;
  n = area(&box, 7) + operation(n);
  return n;
}
`;

describe.each(['ilp32', 'cc900'])('the values of C in %s', (abi) => {
  const start = () => CClient.at({ 'main.c': SHAPES, 'tlcs900.json': projectOf(['main.c'], { abi }) }, ['inner']);

  it('shows each kind of value, and evaluates C', async () => {
    const client = await start();
    expect(await client.scope('Locals')).toMatchObject({ a: '7', calls: '41', i: '2', 'i (line 30)': '1' });
    const shown = {
      'shape->colour': 'GREEN (5)',
      'shape->depth': '-3',
      'shape->bytes[1]': '18',
      'shape->word,x': '0x1234',
      'shape->name': '"box"',
      'shape->name[1]': "111 'o'",
      'shape->list->next->value': '2',
      'shape->list->next->next': '0x000000 (NULL)',
      second: '{value = 2, next = NULL}',
      '&table[500],3': '{7, 8, 0}',
      '&table[500],2,x': '{0x0007, 0x0008}',
      '&table[9] - table': '9',
      ratio: '0.1',
      big: '-1.5e+100',
      'wide / 2': '-2500000000',
      state: 'READY | FAILED (5)',
      'TWICE(LIMIT) + BLUE': '26',
      '(uint8_t)-a': '249',
      '((node_t *)&first)->value': '1',
      'sizeof(struct node)': abi === 'ilp32' ? '8' : '6',
      'TA01MOD.TA0CLK == 3 && (TA01MOD & TA01MOD_TA0CLK_MASK) == 3': '1',
      '*first.next->next': expect.stringContaining('value ='),
    };
    for (const [expression, value] of Object.entries(shown))
      expect([expression, await client.show(expression)]).toEqual([expression, value]);
    expect(await client.show('greeting')).toMatch(/^0x\w+ "hi\\n"$/);
    expect(await client.show('operation')).toMatch(/^0x\w+ <square>$/);
    expect(await client.show('TA01MOD')).toMatch(/^0x43/);
    expect(await client.show('$XSP,x')).toMatch(/^0x000/);
    expect(await client.inFrame(2, 'n + sizeof row[0]')).toBe(abi === 'ilp32' ? '7' : '5');
    expect(await client.inFrame(2, '&row[1] - row')).toBe('1');
    await expect(client.show('shape->depht')).rejects.toThrow("did you mean 'depth'?");
    await expect(client.show('n')).rejects.toThrow("'n' is not declared");
    await expect(client.show('square(2)')).rejects.toThrow('does not call functions');
    await expect(client.show('a = 1', 'hover')).rejects.toThrow('Debug Console');
  });

  it('expands through pointers, pages arrays, and sets values', async () => {
    const client = await start();
    expect((await client.variable('Locals', 'shape', 'list', 'next', 'value')).evaluateName).toBe(
      'shape->list->next->value',
    );
    const table = await client.variable('Globals', 'main.c', 'table');
    expect(table).toMatchObject({ indexedVariables: 1000, type: 'short[1000]' });
    expect(await client.rows(table.variablesReference, { filter: 'indexed', start: 500, count: 2 })).toEqual({
      '[500]': '7',
      '[501]': '8',
    });

    const { variablesReference } = await client.variable('Locals', 'shape');
    const set = async (name: string, value: string) =>
      (await client.ask('setVariable', { variablesReference, name, value })).value;
    expect(await set('depth', '-16')).toBe('-16');
    expect(await set('colour', 'BLUE (5)')).toBe('BLUE (6)');
    expect(await set('name', '"cube"')).toBe('"cube"');
    expect(await set('list', '&second')).toContain('<second>');
    expect(await client.show('shape->filled')).toBe('1');
    await expect(set('depth', '32')).rejects.toThrow('32 does not fit in 5 bits');
    await expect(set('name', '"too long by far"')).rejects.toThrow('room for only 7');
    expect(await client.show('ratio = 2.5', 'repl')).toBe('2.5');
    expect(await client.show('a += 100', 'repl')).toBe('107');
    expect((await client.go('stepOut')).description).toBe('area returned 94');
    expect(await client.scope('Locals')).toMatchObject({ 'area returned': '94', n: '3' });

    const { targets } = await client.ask('completions', { text: 'box.list->ne', column: 13, frameId: 1 });
    expect(targets.map(({ label }) => label)).toEqual(['next']);
  });
});

const TIMER = `#include <tmp92cz26a.h>
volatile unsigned ticks;
void count(int by)
{
  ticks += by; /* counted */
}
void __interrupt INTTA0_handler(void)
{
  int step = 1;
  count(step);
}
__attribute__((noinline)) int spin(int limit, int base)
{
  int sum = base * 3;
  while (ticks < limit)
    sum ^= base;
  return sum + limit + base;
}
__attribute__((noinline)) int descend(int level)
{
  int kept = level * 100;
  return level == 0 ? spin(1000000, 21 + ticks) : descend(level - 1) * kept + level;
}
int main(void)
{
  TA01MOD = 1;
  TA0REG = 250;
  INTETA01 = 4;
  TA01RUN = 5;
  __EI();
  return descend(2 + ticks);
}
`;

describe('the frames of C', () => {
  it('gives each its own locals and registers, also below an interrupt', async () => {
    const client = await CClient.at(TIMER, [['counted', { hitCondition: '3' }]]);
    const frames = await client.frames();
    expect(frames.map(({ name }) => name)).toEqual([
      'count',
      'INTTA0_handler [INTTA0]',
      'spin',
      'descend',
      'descend',
      'descend',
      'main',
    ]);
    expect(await client.scope('Locals', frames[1].id)).toEqual({ step: '1' });
    expect(await client.scope('Locals', frames[2].id)).toMatchObject({ limit: '1000000', base: '21' });
    expect(await client.scope('Locals', frames[4].id)).toEqual({ level: '1', kept: '100' });
    expect((await client.scope('Registers', frames[3].id)).XWA).toBe('<not saved>');

    const interrupted = await client.scope('Registers', frames[2].id);
    await client.go('stepOut');
    await client.go('stepOut');
    const live = await client.scope('Registers');
    for (const [name, value] of Object.entries(interrupted)) expect(parseInt(live[name])).toBe(parseInt(value));
  });

  it('shows a right value or none at -O2', async () => {
    const client = await CClient.at({ 'main.c': TIMER, 'tlcs900.json': projectOf(['main.c'], { optimize: 2 }) }, [
      ['counted', { hitCondition: '3' }],
    ]);
    const frames = await client.frames();
    const expected = [
      { by: 1 },
      { step: 1 },
      { limit: 1000000, base: 21 },
      ...[0, 1, 2].map((level) => ({ level, kept: 100 * level })),
    ];
    const named = frames.map(({ name }) => name.split(' ')[0]);
    expect(named.slice(0, 3)).toEqual(['count', 'INTTA0_handler', 'spin']);
    // The innermost descend may have jumped to spin.
    if (named.length === 6) expected.splice(3, 1);
    let known = 0;
    for (const [index, values] of expected.entries()) {
      const locals = await client.scope('Locals', frames[index].id);
      for (const [name, value] of Object.entries(values)) {
        expect([String(value), '<optimized out>'], `${name} in frame ${index}`).toContain(locals[name]);
        known += Number(locals[name] === String(value));
      }
    }
    expect(known).toBeGreaterThanOrEqual(5);
  });

  it('watches and sets a global while the program runs', async () => {
    const client = await CClient.at(TIMER, [], { speed: 'realtime' });
    await client.breakAt(['return sum +'], 'main.c');
    await client.ask('continue');
    await expect.poll(async () => Number(await client.show('ticks'))).toBeGreaterThan(0);
    expect((await client.go('setExpression', { expression: 'ticks', value: '1000000' })).reason).toBe('breakpoint');
  });

  it('keeps types and locals in a saved state', async () => {
    const client = await CClient.at(SHAPES, ['inner']);
    const program = client.path('at.tlcs900-state');
    await client.ask('tlcs900.saveState', { path: program });
    const opened = new CClient();
    await opened.enter({ program });
    expect(await opened.show('shape->list->next->value + TWICE(a)')).toBe('16');
    expect((await opened.frames()).map(({ name }) => name)).toEqual(['area', 'main']);
  });
});

describe('a variable-length array', () => {
  it('has its length, also as a parameter and in an outer frame', async () => {
    const main = `int corner(int rows, int columns, short grid[rows][columns])
{
  return grid[rows - 1][columns - 1];
}
int main(void)
{
  int n = 2;
  short grid[n][n + 1];
  for (int i = 0; i < 6; i++) grid[i / 3][i % 3] = i;
  n = 0;
  return corner(2, 3, grid);
}
`;
    const client = await CClient.at(main, ['return grid']);
    expect([await client.show('grid[1]'), await client.show('sizeof *grid')]).toEqual(['{3, 4, 5}', '6']);
    expect(await client.scope('Locals', 2)).toEqual({ n: '0', grid: '{{0, 1, 2}, {3, 4, 5}}' });
    expect([await client.inFrame(2, 'sizeof grid'), await client.inFrame(2, 'grid[1][2]')]).toEqual(['12', '5']);
    const whole = await client.ask('evaluate', { expression: 'grid', frameId: 2 });
    expect(whole).toMatchObject({ type: 'short[2][3]', indexedVariables: 2 });
  });
});
