import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCli, temporaryFolder } from '../../support/cli';
import { START_UART } from '../../support/firmware-tests';
import { needsPosix, needsProgram } from '../../support/needs';

const LIBRARY = 'clamp:\n\tcp a,10\n\tret c\n\tld a,9\n\tret\nunused:\tret\n';
const clamps = (name: string, from: number, to: number) =>
  `test_${name}:\n\tld a,${from}\n\tcalr clamp\n\t; @assert A == ${to}\n\tret\n`;
const fileOf = (...tests: string[]) => `\torg 3000h\n${tests.join('')}\tinclude "../lib.inc"\n`;

const PASSING = {
  'lib.inc': LIBRARY,
  'a/low.test.asm': fileOf(clamps('zero', 0, 0), clamps('one', 1, 1), clamps('nine', 9, 9)),
  'b/HIGH.TEST.ASM': fileOf(clamps('ten', 10, 9)),
  'node_modules/x.test.asm': 'not ours',
};

function tlcs900Test(cwd: string, ...args: string[]) {
  return runCli(['test', ...args], { cwd });
}

describe('tlcs900 test', () => {
  test('runs files on threads, and writes coverage that genhtml accepts', () => {
    const cwd = temporaryFolder(PASSING);
    const { status, stdout, stderr } = tlcs900Test(cwd, '--jobs', '2', '--lcov', 'out/lcov.info');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout).toMatch(/^4 passed, 0 failed$/m);
    expect(readFileSync(path.join(cwd, 'out/lcov.info'), 'utf8')).toContain('BRDA:3,0,0,3\nBRDA:3,0,1,1\n');
    needsPosix('genhtml');
    needsProgram('genhtml');
    const html = execFileSync('genhtml', ['--branch-coverage', '-o', 'html', 'out/lcov.info'], {
      cwd,
      encoding: 'utf8',
    });
    expect(html).toMatch(/lines.*\(16 of 17 lines\)[^]*branches.*\(2 of 2 branches\)/);
  });

  test('fails with 1, says where, and writes well-formed JUnit XML', () => {
    const noisy = `\torg 3000h\ntest_noise:${START_UART}\n\tld (SC0BUF),1\n\t; @uart "<&>"\n\tret\n`;
    const cwd = temporaryFolder({ 'a&b.test.asm': noisy, 'broken.test.asm': '\tld a,\n' });
    const { status, stdout, stderr } = tlcs900Test(cwd, '-j', '1', '--timeout', '2', '--junit', 'junit.xml');
    expect(status).toBe(1);
    expect(stdout).toContain('0 passed, 1 failed; 1 file has errors');
    expect(stderr).toContain('a&b.test.asm:7:4: error: test_noise: expected "<&>" from the UART, but it sent "\\x01"');
    expect(stderr).toMatch(/^broken.test.asm:1:\d+: error: /m);
    needsProgram('xmllint');
    const query = 'concat(/testsuites/@tests, //failure/../@file, //failure/@message, //system-out, count(//error))';
    const read = execFileSync('xmllint', ['--xpath', query, 'junit.xml'], { cwd, encoding: 'utf8' });
    expect(read.trim()).toMatch(/^2a&b.test.asmexpected "<&>" from .* passed\\x011$/);
  });

  test('shards share the tests out, each to one', () => {
    const cwd = temporaryFolder(PASSING);
    const namesIn = (shard: string) => {
      const { status, stdout } = tlcs900Test(cwd, '-j', '1', '--json', '--shard', shard);
      expect(status).toBe(0);
      return stdout.split('\n').flatMap((line) => (line && JSON.parse(line).name) || []);
    };
    expect(namesIn('1/2')).toEqual(['test_zero', 'test_nine']);
    expect(namesIn('2/2')).toEqual(['test_one', 'test_ten']);
    expect(namesIn('9/9')).toEqual([]);
  });

  test('finding no test is a failure', () => {
    const cwd = temporaryFolder(PASSING);
    expect(tlcs900Test(cwd, 'a', '--filter', 'ZERO|one').stdout).toContain('2 passed');
    expect(tlcs900Test(cwd, 'a', '--filter', 'ten')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no name matches ten'),
    });
    expect(tlcs900Test(temporaryFolder())).toMatchObject({ status: 1, stderr: expect.stringContaining('no tests') });
  });

  test('a project file that cannot be read exits with 2', () => {
    const { status, stderr } = tlcs900Test(temporaryFolder({ ...PASSING, 'tlcs900.json': '{"bord": 1}' }), 'a');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/^tlcs900.json:1:2: error: /) });
  });

  test.each([
    ['missing', 'cannot look for tests'],
    ['lib.inc', 'ends with .test.asm'],
    ['--shard 3/2', 'i from 1 to n'],
    ['--filter (', 'a regular expression'],
    ['--junit a/low.test.asm', 'the name of a source'],
    ['--junit out --lcov ./out', 'two outputs have this name'],
  ])('wrong usage exits with 2: %s', (args, message) => {
    const outcome = tlcs900Test(temporaryFolder(PASSING), ...args.split(' '));
    expect(outcome).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

test('run --profile writes a .cpuprofile, and a summary on stderr', () => {
  const cwd = temporaryFolder({ 'main.asm': `\torg 3000h\nstart:\tcalr clamp\n\thalt\n${LIBRARY}` });
  const { stdout, stderr } = runCli(['run', 'main.asm', '--json', '--profile', 'main.cpuprofile'], { cwd, input: '' });
  expect(JSON.parse(readFileSync(path.join(cwd, 'main.cpuprofile'), 'utf8')).tlcs900.states).toBe(
    JSON.parse(stdout).states,
  );
  expect(stderr).toMatch(/Instruction times are estimates[^]*^clamp +\d+/m);
});
