import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli, temporaryFolder } from '../../support/cli';
import { dumpOf } from '../../support/dump';

const { bytes, hex } = dumpOf();
const PROJECT = JSON.stringify({ board: { parts: { flash: { type: 'nor-flash', image: 'rom/dump.bin' } } } });
const NAMES =
  ['wait', 'start_timer', 'done'].map((name) => `${name} equ 0${hex(name)}h\n`).join('') + 'count equ 4002h\n';

function inFolder(files) {
  const cwd = temporaryFolder(files);
  return {
    run: (line: string) => runCli(line.split(' '), { cwd }),
    read: (name: string) => readFileSync(path.join(cwd, name), 'utf8'),
  };
}

describe('a dump boots', () => {
  it.each([
    ['as a file', { 'dump.bin': bytes }, 'dump.bin --load-address 0'],
    ["as a project's image", { 'rom/dump.bin': bytes, 'tlcs900.json': PROJECT }, '.'],
  ])('%s', (_, files, program) => {
    const { stdout, stderr } = inFolder({ ...files, 'dump.sym': NAMES }).run(
      `run ${program} --until wait --ms 9 --dump count:1 --json`,
    );
    expect([JSON.parse(stdout), stderr]).toMatchObject([{ stop: 'until', dumps: ['37'] }, '']);
  });

  it('from a smaller flash, with no address', () => {
    const small = dumpOf('\torg 0FF0000h\nreset:\tld a,(0DF0000h)\n\thalt\n\torg 0FFFF00h\n\tdd reset', {
      size: 2 ** 21,
    });
    const { registers } = JSON.parse(inFolder({ 'a.rom': small.bytes }).run('run a.rom --ms 1 --json').stdout);
    expect(registers.XWA & 0xff).toBe(small.bytes[0x1f0000]);
  });

  it('in a test', () => {
    const test =
      '\tinclude "dump.sym"\n\torg 8000h\ntest_boot:\n\tld xwa,(0FFFF00h)\n\t; @until wait\n\tjp (xwa)\n\t; @assert (count) == 37h\n\tret\n';
    const { run } = inFolder({
      'rom/dump.bin': bytes,
      'tlcs900.json': PROJECT,
      'dump.sym': NAMES,
      'boot.test.asm': test,
    });
    expect(run('test')).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') });
  });
});

describe('run --trace', () => {
  function traced(options: string) {
    const { run, read } = inFolder({ 'dump.bin': bytes, 'dump.sym': NAMES });
    expect(run(`run dump.bin --ms 3 --trace t.txt${options}`).status).toBe(0);
    const lines = read('t.txt').trimEnd().split('\n').slice(1);
    return {
      times: lines.map(parseFloat),
      events: lines.map((line) => line.replace(/^\S+ +\S+ +/, '').replace(/ +/g, ' ')),
    };
  }

  it('has every kind of event, in order and with names, through banks', () => {
    const { times, events } = traced('');
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(times.at(-1)).toBeCloseTo(0.003, 4);
    expect(events.slice(0, 3)).toEqual([
      'reset run ld xsp,4A000h',
      'reset+5 run ld (WDMOD),0',
      expect.stringMatching(/^reset\+5 write WDMOD = 00H WDTE=0, WDTP=0 \(2\^15\/fIO\)/),
    ]);
    expect(events).toContain('sub_400000 run inc 1,(count)');
    expect(events.join('\n')).toMatch(/interrupt INTTA1 \[unverified\] to INTTA1_handler\nINTTA1_handler run incw/);
  });

  it('is the same without the fast tiers', () => {
    expect(traced(' --no-translate')).toEqual(traced(''));
  });

  it('keeps to kinds, routines and blocks', () => {
    expect(traced(' --trace-only calls --trace-range start_timer').events).toEqual([
      expect.stringMatching(/^reset\+\w+ call start_timer$/),
      expect.stringMatching(/^start_timer\+\w+ return to reset\+/),
    ]);
    expect(traced(' --trace-block tmra').events.map((event) => event.split(' ')[2])).toEqual([
      'TA01MOD',
      'TA1REG',
      'TA01RUN',
    ]);
  });

  it.each([
    ['--trace t --trace-only cals', '"cals" is none of'],
    ['--trace t --trace-range nowhere', '"nowhere" is no routine'],
    ['--trace t --trace-block X', '"X" is no SFR'],
    ['--trace-only sfr', '--trace-only needs --trace'],
    ['--trace dump.sym', 'this file is an input'],
  ])('refuses %s', (options, message) => {
    const { status, stderr } = inFolder({ 'dump.bin': bytes, 'dump.sym': NAMES }).run(`run dump.bin --ms 1 ${options}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

it('disassembles what a run executed, and what the user has named', () => {
  const { run, read } = inFolder({ 'dump.bin': bytes });
  expect(run('name dump.bin 4002h count --data 1').status).toBe(0);
  expect(run('run dump.bin --ms 3 --executed dump.sym').status).toBe(0);
  expect(read('dump.sym')).toContain(`; code 3000h stored 0${hex('original')}h\n`);
  const source = run('disasm dump.bin --range 0FF0000h:100h').stdout.replace(/[ \t]+/g, ' ');
  expect(source).toMatch(/add \(count\),4 [^]*phase 3000h\s+sub_\w+:\n add \(count\),20h/);
});

it.each([
  ['a pin', '.loop:\tld a,(P9)\n\tand a,40h\n\tjr nz,.loop', /keeps reading the pin of P9: P96=1\.$/m],
  ['a flag', '.loop:\tbit 7,(ADMOD0)\n\tjr z,.loop', /keeps reading ADMOD0 \(.*\): EOS=0/],
  [
    'a variable',
    '\tld (INTE0),1\n\tld (flag),0\n.loop:\tcp (flag),0\n\tjr z,.loop',
    /flag in internal RAM, which stays 00H\.\n.*IFF = 7 holds back: INT0\./,
  ],
  ['an interrupt', '\tld (INTE0),1\n\tei 0\n\thalt', /halted in \w+ at .*\n.*enabled but have not come: INT0\./],
  ['nothing', '.loop:\tinc 1,wa\n\tjr .loop', /waits on no flag or pin/],
])('run --explain-wait tells of a wait for %s', (_, code, expected) => {
  const source = `\torg 4000h\nflag:\tds 1\n\torg 3000h\nmain:\n${code}`;
  expect(inFolder({ 'a.asm': source }).run('run a.asm --ms 2 --explain-wait').stderr).toMatch(expected);
});
