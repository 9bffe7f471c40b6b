import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { AS_SAMPLE, sampleIn, sampleText } from '../../support/as-sample';
import { runCli, startCli, temporaryFolder } from '../../support/cli';

function inFolder(record: Record<string, string | Uint8Array>) {
  const cwd = temporaryFolder(record);
  return {
    run: (line: string) => runCli(line.split(' '), { cwd }),
    read: (name: string) => readFileSync(join(cwd, name)),
  };
}

describe('asm', () => {
  it("writes AS's bytes, and a listing", () => {
    const { run, read } = inFolder({ ...sampleIn('', 'main.asm'), ...sampleIn('lib/', 'util.inc') });
    expect(run('asm main.asm -I lib -o out/a.bin --listing a.lst')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(read('out/a.bin').equals(AS_SAMPLE['main.bin'])).toBe(true);
    expect(read('a.lst').toString()).toContain('sum_words');
  });

  it('builds the project in the folder, and -D wins over it', () => {
    const project = '{"sources": ["a.asm"], "defines": {"ONE": 1, "TWO": 2}}';
    const { run, read } = inFolder({ 'tlcs900.json': project, 'a.asm': '\tdb ONE,TWO,FLAG\n' });
    expect(run('asm -D TWO=0x22 -D FLAG -o a.bin').status).toBe(0);
    expect([...read('a.bin')]).toEqual([1, 0x22, 1]);
  });

  it('exits with 1 on an error in the source, and leaves the previous output', () => {
    const { run, read } = inFolder({ 'a.asm': '\tnop\n\tld a,nowhere\n', 'a.hex': 'old' });
    expect(run('asm a.asm -o a.hex')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^a.asm:2:7: error: /),
    });
    expect(read('a.hex').toString()).toBe('old');
  });
});

describe('disasm', () => {
  it('prints source that gives the image back', () => {
    const source = inFolder(sampleIn('', 'main.hex')).run('disasm main.hex').stdout;
    const { run, read } = inFolder({ 'a.asm': source });
    expect(run('asm a.asm -o a.s24').status).toBe(0);
    expect(read('a.s24').toString()).toBe(sampleText('main.s24'));
  });

  it('says where it puts a raw binary', () => {
    const { run } = inFolder({ 'a.bin': Uint8Array.of(0x0e) });
    expect(run('disasm a.bin').stderr).toContain('000000H is assumed');
    expect(run('disasm a.bin --load-address 3000h')).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('org\t3000h'),
    });
  });
});

it('ends quietly when the reader of its output goes away', async () => {
  const child = startCli(['export', 'svd']);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const [opening] = await once(child.stdout, 'data');
  child.stdout.destroy();
  const [status] = await once(child, 'close');
  expect([String(opening).slice(0, 5), status, stderr]).toEqual(['<?xml', 0, '']);
});

it.each([
  ['assemble', 'unknown command'],
  ['export pdf', 'inc, h, svd'],
  ['asm a.asm -o a.elf', 'a.elf: error: the name must end in .hex, .s24 or .bin'],
  ['asm none.asm -o a.hex', 'none.asm: error: '],
  ['asm a.asm -o a.hex --listing a.asm', 'a.asm: error: this file is an input'],
  ['asm a.asm -o a.hex --listing tlcs900.json', 'the name of a source or project file'],
  ['disasm . -o a.asm', 'a.asm: error: this file is an input'],
  ['disasm bad.hex', 'bad.hex:1:1: error: wrong checksum'],
  ['disasm bad.hex --load-address 1000000h', 'The last address is FFFFFFH'],
])('exits with 2 and no stack trace for: %s', (line, message) => {
  const files = { 'a.asm': '\tnop\n', 'bad.hex': ':0130000000CE\n', 'tlcs900.json': '{"sources": ["a.asm"]}' };
  const { status, stdout, stderr } = inFolder(files).run(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
