import { describe, expect, it } from 'vitest';
import { lineOf } from '../../support/dap';
import { CClient, projectOf } from '../../support/dap-c';

const MAIN = `#include <string.h>
struct point { int x, y; unsigned a : 3, b : 3; } origin;
int doubled(int n);
static int add(int a, int b)
{
  int sum = a + b;
  return sum;
}
void other(void)
{
  volatile int filler[8] = { 1, 2, 3, 4, 5, 6, 7, 8 };
}
int main(void)
{
  int total = 0;
  char text[8];
  for (int i = 1; i <= 2; i++)
    total = add(total, i);
  strcpy(text, "abc");
  total = doubled(total);
  for (volatile long wait = 0; wait < 300000; wait++);
  origin.y = total; // @assert total == 6 && text[1] == 'b'
  origin.a = 1;
  origin.b = 2;
  origin.x = 5;
  other();
  total = add(total, 30);
  return total;
}
`;
const ASSEMBLY = `	$maximum
	module	doubled
	public	_doubled
f_code	section	code large
_doubled:
	ld	xhl,(xsp+4)
	add	xhl,xhl
	ret
	end
`;
const filesOf = (main = MAIN, c = {}) => ({
  'main.c': main,
  'doubled.asm': ASSEMBLY,
  'tlcs900.json': projectOf(['main.c', 'doubled.asm'], c),
});
const FOR = 'for (int i = 1; i <= 2; i++)';
const CALL = 'total = add(total, i);';

describe('stepping in C', () => {
  it('stops at main on entry, and steps over lines both ways', async () => {
    const client = await CClient.at(filesOf(), []);
    expect(await client.line()).toBe('int total = 0;');
    const lines = [FOR, CALL, FOR, CALL, FOR, 'strcpy(text, "abc");', 'total = doubled(total);'];
    expect(await client.steps('next', lines.length)).toEqual(lines);
    await client.go('next');
    await client.breakAt(['origin.y'], 'main.c');
    await client.go('continue');
    await client.breakAt(['total = doubled'], 'main.c');
    await client.go('reverseContinue');
    expect(await client.steps('stepBack', lines.length)).toEqual([...lines.toReversed().slice(1), 'int total = 0;']);
  });

  it('steps into C and assembly, and passes over the library and a loop on one line', async () => {
    const client = await CClient.at(filesOf(), [['total = add(total, i)', { condition: 'i == 2' }]]);
    expect(await client.steps('stepIn', 1)).toEqual(['int sum = a + b;']);
    expect(await client.scope('Locals')).toMatchObject({ a: '1', b: '2' });
    expect(await client.steps('stepIn', 10)).toEqual([
      'return sum;',
      '}',
      FOR,
      'strcpy(text, "abc");',
      'total = doubled(total);',
      'ld xhl,(xsp+4)',
      'add xhl,xhl',
      'ret',
      expect.stringContaining('wait'),
      expect.stringContaining('origin.y'),
    ]);
  });

  it('enters the library when it is asked to', async () => {
    const client = await CClient.at(filesOf(), ['strcpy'], { stepIntoLibrary: true });
    await client.go('stepIn');
    expect((await client.frames()).map(({ name }) => name)).toEqual(['strcpy', 'main']);
    expect(await client.inFrame(2, 'total')).toBe('3');
  });

  it('shows the C lines among the instructions', async () => {
    const client = await CClient.at(filesOf(), ['int sum']);
    const [{ instructionPointerReference: memoryReference }] = await client.frames();
    const { instructions } = await client.ask('disassemble', { memoryReference, instructionCount: 12 });
    const lines = instructions.filter(({ location }) => location?.name === 'main.c').map(({ line }) => line);
    expect(lines.slice(0, 2)).toEqual([lineOf(MAIN, 'int sum'), lineOf(MAIN, 'return sum')]);
  });

  it('shows an inlined call as a frame', async () => {
    const main = MAIN.replace('int sum = a + b;', 'int sum = *(volatile int *)&origin.x + a + b;');
    const client = await CClient.at(filesOf(main, { optimize: 2 }), [['int sum', { condition: 'origin.x == 5' }]]);
    expect((await client.frames()).map(({ name, line }) => [name, line])).toEqual([
      ['add [inlined]', lineOf(MAIN, 'int sum')],
      ['main', lineOf(MAIN, 'add(total, 30)')],
    ]);
    expect(await client.scope('Locals')).toMatchObject({ b: '30' });
    expect(Object.keys(await client.scope('Locals', 2))).toEqual(['total', 'text']);
  });
});

describe('breakpoints in C', () => {
  it('takes C in logpoints and on functions, and says what is wrong with a condition', async () => {
    const client = await CClient.at(filesOf(), []);
    const [, bad] = await client.breakAt(
      [
        ['return sum', { logMessage: '{a} + {b} = {sum,x}' }],
        ['origin.x = 5', { condition: 'totl > 1' }],
      ],
      'main.c',
    );
    expect(bad.message).toContain("did you mean 'total'?");
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'add', condition: 'b > 10' }] });
    await client.go('continue');
    expect([await client.line(), await client.show('a')]).toEqual(['int sum = a + b;', '6']);
    await expect.poll(() => client.output()).toContain('0 + 1 = 0x00000001\n1 + 2 = 0x00000003\n');
  });

  it('says why an assertion has failed', async () => {
    const client = new CClient(filesOf(MAIN.replace('total == 6', 'total == origin.x')));
    await client.load({ program: client.path('tlcs900.json'), speed: 'max' });
    await client.ask('setExceptionBreakpoints', { filters: ['assert'] });
    expect((await client.go('configurationDone')).description).toContain('where total = 6, origin.x = 0');
  });

  it('checks an assertion at the end of a block only in that block', async () => {
    const main =
      'int n;\nint main(void)\n{\n  for (int i = 0; i < 4; i++) {\n    if (i & 1) {\n      n = i;\n      // @assert i == 1\n    }\n    n = 0;\n  }\n}\n';
    const client = new CClient({ 'main.c': main });
    await client.load({ program: client.path('main.c'), speed: 'max' });
    expect((await client.go('configurationDone')).description).toContain('i == 1, where i = 3');
  });

  it('watches a member and a bit-field, both ways in time', async () => {
    const client = await CClient.at(filesOf(), []);
    await client.watchData('origin.b');
    expect((await client.go('continue')).description).toMatch(
      /^Write of 2 over 0 at origin.b, by main\S* \(main.c:24\)/,
    );
    await client.watchData('origin.y');
    expect((await client.go('reverseContinue')).description).toContain('Write of 6 over 0 at origin.y');
    expect(await client.line()).toContain('origin.y = total');
  });

  it('watches a local only within its own call, both ways in time', async () => {
    const client = await CClient.at(filesOf(), [['int sum', { condition: 'b == 2' }], 'return total']);
    await client.watchData('sum', { condition: 'a < b' });
    expect((await client.go('continue')).description).toContain('Write of 3 ');
    expect((await client.go('continue')).reason).toBe('breakpoint');
    await client.breakAt([], 'main.c');
    expect((await client.go('reverseContinue')).description).toContain('Write of 3 ');
    expect((await client.go('reverseContinue')).description).toContain('start of the history');
    expect((await client.go('continue')).description).toContain('Write of 3 ');
    expect(client.output()).toContain('The data breakpoint on sum has ended');
  });

  it("takes the locals of the code that writes in a data breakpoint's condition", async () => {
    const client = await CClient.at(filesOf(), []);
    expect((await client.watchData('total', { condition: 'totl > 1' })).verified).toBe(false);
    await client.watchData('origin', { condition: "total == 6 && text[0] == 'a' && origin.a" });
    expect((await client.go('continue')).description).toContain('(main.c:23)');
  });

  it('stops on the line of a memory error without being asked to, and steps on from there', async () => {
    const client = await CClient.at(filesOf(MAIN.replace('origin.a = 1;', '{ int *none = 0; *none = 1; }')), []);
    expect((await client.go('continue')).description).toContain('[null-write]');
    expect([await client.line(), await client.show('none')]).toEqual([
      expect.stringContaining('*none'),
      '0x000000 (NULL)',
    ]);
    expect(await client.steps('next', 1)).toEqual(['origin.b = 2;']);
  });

  it('goes to the last write past other breakpoints, and stays if there is none', async () => {
    const client = await CClient.at(filesOf(), ['return total']);
    await client.breakAt(['other();'], 'main.c');
    const { parent } = await client.variable('Globals', 'main.c', 'origin', 'y');
    await client.go('tlcs900.lastWrite', { variablesReference: parent, name: 'y' });
    expect([await client.line(), await client.show('origin.y')]).toEqual([
      expect.stringContaining('origin.y = total'),
      '0',
    ]);
    expect((await client.go('tlcs900.lastWrite', { name: '*(char *)0x30000' })).description).toContain('has no write');
    expect(await client.line()).toContain('origin.y = total');
  });
});
