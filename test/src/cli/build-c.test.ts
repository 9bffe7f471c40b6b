import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../../support/board-commands';
import { runCli, temporaryFolder } from '../../support/cli';
import { TestClient } from '../../support/dap';

const MAIN = `#include <stdio.h>
#include <name.h>
short counter = 5;
int main(void) { counter++; printf("%s %d\\n", NAME, (int)sizeof(int)); return STATUS; }
`;
const FLAGS = ['-I', 'include', '-DSTATUS=3'];

function setUp(more = {}) {
  const cwd = temporaryFolder({ 'main.c': MAIN, 'include/name.h': '#define NAME "int"', ...more });
  const read = (name: string) => readFileSync(path.join(cwd, name), 'utf8');
  return { cwd, read, command: (...args: string[]) => runCli(args, { cwd }) };
}

test('run takes the options of a build, and ends with the exit code', () => {
  const { command } = setUp({ 'tlcs900.json': '{ "c": { "abi": "cc900" }, "defines": { "STATUS": 0 } }' });
  expect(command('run', 'main.c', '-Iinclude', '-O0')).toEqual({ status: 0, stdout: 'int 2\n', stderr: '' });
  const { status, stdout } = command('run', 'main.c', ...FLAGS, '--abi', 'ilp32', '--json', '--dump', 'counter:2');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { stop: 'exit', exitCode: 3, uart: 'int 4\n', dumps: ['0600'] },
  ]);
});

/** Links only if the optimiser has removed the call. */
const NEEDS_O2 = 'void missing(void); int zero = 0; if (zero) missing();';

test('test takes them too, and does not optimise unless it is told to', () => {
  const source = `#include <assert.h>\n#include <name.h>\nvoid test_size(void) { ${NEEDS_O2} assert(sizeof(int) == SIZE); }`;
  const { command } = setUp({ 'a.test.c': source });
  const flags = ['test', 'a.test.c', '-Iinclude', '-DSIZE=2', '--abi', 'cc900'];
  expect(command(...flags, '-O2')).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') });
  expect(command(...flags).stderr).toContain("'missing' is not defined");
});

test('and so does flash, which does optimise', async () => {
  const { cwd } = setUp({
    'main.c': `#include <name.h>\nint main(void) { ${NEEDS_O2} return 10 * STATUS + sizeof(int); }`,
  });
  const board = cli(cwd, 'run --boot uart --uart tcp:0 --json');
  const flash = `flash main.c --port tcp:${(await board.says(/127.0.0.1:(\d+)/))[1]} --yes ${FLAGS.join(' ')} --abi cc900`;
  expect((await cli(cwd, `${flash} -O0`).ended).stderr).toContain("'missing' is not defined");
  expect(await cli(cwd, flash).ended).toMatchObject({ status: 0 });
  expect(JSON.parse((await board.ended).stdout)).toMatchObject({ stop: 'exit', exitCode: 32 });
});

test('build prints the memory used, and writes an image that ends alike, a map and symbols', () => {
  const { command, read } = setUp();
  const { stdout } = command('build', 'main.c', ...FLAGS, '-o', 'a.hex', '--map', 'a.map', '--symbols', 'a.sym');
  const dataBytes = read('a.hex')
    .match(/^:......00/gm)!
    .reduce((sum, head) => sum + parseInt(head.slice(1, 3), 16), 0);
  expect(stdout).toMatch(new RegExp(`^Flash: ${dataBytes.toLocaleString('en')} bytes\nRAM: \\d+ bytes`));
  expect(read('a.map')).toMatch(/^002000 +2 +counter +main\.c:3$/m);
  expect(read('a.sym')).toMatch(/^counter\tequ\t0*2000h\t; data 2\n(.*\n)*main\tequ\t0FF0000h\t; code$/im);
  const result = JSON.parse(command('run', 'a.hex', '--symbols', 'a.sym', '--json', '--dump', 'counter:2').stdout);
  expect(result).toMatchObject({ stop: 'exit', exitCode: 3, dumps: ['0600'] });
});

test('-S writes assembly that builds, and replaces no file that it did not write', () => {
  const { command, read, cwd } = setUp({ 'other.c': 'int x;', 'other.s': ' nop' });
  expect(command('build', '-S', 'main.c', ...FLAGS).status).toBe(0);
  expect(read('main.s')).toMatch(/^; 4: int main/m);
  expect(command('run', 'main.s').stdout).toBe('int 4\n');
  expect(command('build', '-S', 'other.c')).toMatchObject({ status: 2, stderr: expect.stringContaining('other.s') });
  expect(command('build', '-S', 'other.c', '-o', 'other.c').status).toBe(2);
  expect([read('other.s'), read('other.c'), existsSync(path.join(cwd, 'main.hex'))]).toEqual([' nop', 'int x;', false]);
});

test('the debugger tells of the exit code, and stops at an abort', async () => {
  const client = new TestClient({ 'main.c': '#include <stdlib.h>\nint main(void) { abort(); }' });
  await client.load({ program: client.path('main.c') });
  expect((await client.go('configurationDone')).reason).toBe('exception');
  expect((await client.frames()).map(({ name }) => name)).toContainEqual(expect.stringMatching(/^main\b/));
  expect(client.events('exited')).toEqual([{ exitCode: 134 }]);
});
