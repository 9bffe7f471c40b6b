import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { copyTree, removeTree } from '../../host/files/disk';
import { boardIn, cli } from '../support/board-commands';
import { CLI, runCli, temporaryFolder } from '../support/cli';
import { SMALL_FLASH } from '../support/flashing';
import { noise } from '../support/hex-bytes';
import { needsSpareDrive } from '../support/needs';
import { PRINTED, projectFolder, withCrLf, withLowerDrive } from './projects';

/** libuv's flag for a file that is shared with nobody. */
const O_EXLOCK = 0x10000000;
/** `ld xhl,41`, `inc 1,xhl` and `halt`. */
const CODE = Buffer.from('4329000000eb6105', 'hex');
const IN_FLASH = '\torg 0FFF800h\nreset:\tld xhl,12345678h\n\thalt\n\torg 0FFFF00h\n\tdd reset\n';

function succeeds(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr } = runCli(args, { cwd });
  expect(status, stderr + stdout).toBe(0);
  return stdout;
}

const resultOf = (cwd: string, ...args: string[]) => JSON.parse(succeeds(cwd, 'run', '--json', ...args));
const read = (...parts: string[]) => readFileSync(path.join(...parts));

describe('in a Japanese folder with spaces', () => {
  it('C runs, from the cache too, and follows a change to a header', () => {
    const [cwd, cache] = [projectFolder(), temporaryFolder()];
    vi.stubEnv('TLCS900_CACHE', undefined).stubEnv('LOCALAPPDATA', cache);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(succeeds(cwd, 'run', 'main.c')).toMatch(PRINTED);
    expect(readdirSync(path.join(cache, 'tlcs900/compiled'))).toHaveLength(2);
    expect(succeeds(cwd, 'run', 'main.c')).toMatch(PRINTED);
    writeFileSync(path.join(cwd, 'inc/types.h'), '#error changed\r\n');
    const { status, stderr } = runCli(['run', 'main.c'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^inc\\types\.h:1:\d+: error: .*changed/m)]);
  });

  it("an image is the same with a drive's letter in either case, and in another folder", () => {
    const [one, other] = [projectFolder(), projectFolder()];
    succeeds(one, 'build', '-o', '出力\\a.hex');
    succeeds(one, 'build', withLowerDrive(path.join(other, 'Main.c')), '-o', '出力/b.hex');
    expect(read(one, '出力/b.hex')).toEqual(read(one, '出力/a.hex'));
    expect(succeeds(one, 'run', '出力\\a.hex', '--ms', '50')).toMatch(PRINTED);
  });

  it('assembly runs, and its dump gives a listing that builds the same bytes', () => {
    const cwd = projectFolder();
    expect(resultOf(cwd, '試験.asm').registers.XHL).toBe(42);
    succeeds(cwd, 'build', '試験.asm', '-o', '像.bin');
    expect(read(cwd, '像.bin')).toEqual(CODE);
    succeeds(cwd, 'disasm', '像.bin', '--load-address', '3000h', '-o', '逆\\像.asm');
    succeeds(cwd, 'build', '逆\\像.asm', '-o', 'again.bin');
    expect(read(cwd, 'again.bin')).toEqual(CODE);
  });

  it('compile_commands.json names each source by its full path', () => {
    const cwd = projectFolder();
    succeeds(cwd, 'compile-commands');
    const commands = JSON.parse(read(cwd, 'build/compile_commands.json').toString());
    expect(commands.map(({ file }) => file)).toEqual([path.join(cwd, 'main.c'), path.join(cwd, 'src\\計算.c')]);
    expect(commands[0].arguments).toContain(`-I${path.join(cwd, 'inc')}`);
  });

  it.each(['media/template', 'media/template-c'])('%s is copied as New Project does it, and builds', (template) => {
    const cwd = path.join(temporaryFolder(), '新しい 計画');
    copyTree(path.join(CLI, '../..', template), cwd);
    succeeds(cwd, 'build', '-o', 'a.hex');
    expect(read(cwd, 'a.hex').toString()).toMatch(/^:00000001FF/m);
  });
});

it("a project builds in a drive's root, and an output goes there from another drive", () => {
  const root = `${needsSpareDrive()}\\`;
  const cwd = projectFolder();
  expect(readdirSync(root)).toEqual([]);
  onTestFinished(() => readdirSync(root).forEach((name) => removeTree(root + name)));
  succeeds(cwd, 'build', '試験.asm', '-o', `${root}fw.bin`);
  expect(read(root, 'fw.bin')).toEqual(CODE);
  copyTree(cwd, root);
  expect(succeeds(root, 'run', 'main.c')).toMatch(PRINTED);
  expect(succeeds(cwd, 'run', withLowerDrive(root))).toMatch(PRINTED);
});

describe('an output', () => {
  function holdOpen(file: string, flags: number | string): void {
    const descriptor = openSync(file, flags);
    onTestFinished(() => closeSync(descriptor));
  }

  it('that another program has open is written', () => {
    const cwd = projectFolder({ 'out/fw.bin': 'old, and longer' });
    holdOpen(path.join(cwd, 'out/fw.bin'), 'r');
    succeeds(cwd, 'build', '試験.asm', '-o', 'out\\fw.bin');
    expect(read(cwd, 'out/fw.bin')).toEqual(CODE);
    expect(readdirSync(path.join(cwd, 'out'))).toEqual(['fw.bin']);
  });

  it('that another program has locked is kept under another name', () => {
    const cwd = projectFolder({ 'out/fw.bin': 'old' });
    holdOpen(path.join(cwd, 'out/fw.bin'), O_EXLOCK);
    const { status, stderr } = runCli(['build', '試験.asm', '-o', 'out\\fw.bin'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/another program has it open.*out\\fw\.new\.bin/)]);
    expect(read(cwd, 'out/fw.new.bin')).toEqual(CODE);
  });

  it('named NUL goes nowhere', () => {
    const cwd = projectFolder();
    const before = readdirSync(cwd);
    succeeds(cwd, 'export', 'inc', '-o', 'NUL');
    expect(readdirSync(cwd)).toEqual(before);
  });

  it('is refused if it is an input or another output in another case', () => {
    const cwd = projectFolder({ 'fw.bin': CODE });
    const refusal = (...args: string[]) => runCli(args, { cwd }).stderr;
    expect(refusal('disasm', 'fw.bin', '--load-address', '3000h', '-o', 'FW.BIN')).toContain('this file is an input');
    expect(refusal('run', '試験.asm', '--trace', 'a.txt', '--profile', 'A.TXT')).toContain(
      'two outputs have this name',
    );
  });

  it('of a killed run leaves a draft only until the next one', async () => {
    const cwd = temporaryFolder({ 'main.asm': '\torg 3000h\nspin:\tjr spin\n' });
    const { child, ended, says } = cli(cwd, 'run main.asm --uart tcp:0 --screenshot out/a.png');
    await says(/127.0.0.1/);
    child.kill();
    await ended;
    expect(readdirSync(path.join(cwd, 'out'))).toEqual([expect.stringMatching(/\.tmp$/)]);
    succeeds(cwd, 'build', 'main.asm', '-o', 'out/a.hex');
    expect(readdirSync(path.join(cwd, 'out'))).toEqual(['a.hex']);
  });
});

it('test and build expand wildcards', () => {
  const cwd = projectFolder({
    'テスト/a.test.asm': withCrLf('\torg 3000h\ntest_a:\tld a,1\n\t; @assert a == 1\n\tret\n'),
    'テスト/b.test.c': withCrLf(
      '#include "..\\src\\計算.c"\nvoid test_b(void)\n{\n    int n = twice(2);\n    // @assert n == 4\n}\n',
    ),
  });
  expect(succeeds(cwd, 'test', 'テスト\\*.test.asm')).toMatch(/^1 passed, 0 failed$/m);
  expect(succeeds(cwd, 'test', '*\\?.TEST.*', '--jobs', '2', '--lcov', 'lcov.info')).toMatch(/^2 passed, 0 failed$/m);
  expect(read(cwd, 'lcov.info').toString()).toContain(`SF:${path.join(cwd, 'src\\計算.c')}\n`);
  succeeds(cwd, 'build', '*.c', 'src\\*.c', '-o', 'a.hex');
  expect(succeeds(cwd, 'run', 'a.hex', '--ms', '50')).toMatch(PRINTED);
});

it("a part is found by a path with a drive's letter, and its errors have their place", () => {
  const parts = temporaryFolder({
    '部品.mjs':
      "import { greet } from './Lib/greet.mjs';\r\nexport default (board, { name }) => greet(board, name);\r\n",
    'lib/greet.mjs': 'export function greet(board, name) {\r\n  board.log(name.toUpperCase());\r\n}\r\n',
  });
  const runWith = (settings: object) => {
    const own = { type: withLowerDrive(path.join(parts, '部品.mjs')), ...settings };
    return runCli(['run', '試験.asm'], {
      cwd: projectFolder({ 'tlcs900.json': JSON.stringify({ board: { parts: { own } } }) }),
    });
  };
  expect(runWith({ name: 'hello' })).toMatchObject({ status: 0, stderr: expect.stringContaining('HELLO') });
  expect(runWith({}).stderr).toMatch(/lib\\greet\.mjs:2:\d+: error: /);
});

it('a flash is written over TCP, backed up, and its image boots', async () => {
  const flash = { ...SMALL_FLASH, image: '像\\flash.bin', writable: true };
  const old = noise(0x10000);
  const cwd = projectFolder({
    'rom.asm': IN_FLASH,
    '像/flash.bin': old,
    'tlcs900.json': JSON.stringify({ board: { parts: { flash } } }),
  });
  vi.stubEnv('TLCS900_KEPT', path.join(cwd, '控え'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const board = await boardIn(cwd);
  const port = `${board.port} --baud 38400 --loader-baud 115200`;
  expect(await cli(cwd, `flash rom.asm ${port} --yes --no-start`).ended).toMatchObject({ status: 0 });
  expect(readdirSync(path.join(cwd, '控え'))).toEqual([]);
  const backup = await cli(cwd, `flash --read 予備\\back.bin --range 0FFF000h:2048 ${port}`).ended;
  expect(backup).toMatchObject({ status: 0 });
  expect(read(cwd, '予備/back.bin').equals(old.subarray(0xf000, 0xf800))).toBe(true);
  board.child.kill();
  await board.ended;
  expect(resultOf(cwd).registers.XHL).toBe(0x12345678);
});
