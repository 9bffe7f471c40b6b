import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { startServer } from '../../support/language-client';

async function programOf(name: string, saved: Record<string, string>): Promise<string> {
  const client = await startServer(saved);
  return path.posix.relative('/project', (await client.ask('tlcs900/program', name)).path);
}

describe('the program that F5 starts', () => {
  it('is a lone source itself', async () => {
    expect(await programOf('a.asm', { 'a.asm': ' nop', 'b.asm': '; include "a.asm"' })).toBe('a.asm');
  });

  it('is the source that includes the file, through any number of includes', async () => {
    const saved = {
      'main.asm': ' nop\r\tINCLUDE "Lib\\LCD.INC" ; panel\r',
      'lib/lcd.inc': ' include font.inc',
      'lib/font.inc': '',
    };
    expect(await programOf('lib/font.inc', saved)).toBe('main.asm');
  });

  it.each(['"my io.inc"', "'my io.inc'", '<my io.inc>', '(my io.inc)'])('is found by the name %s', async (name) => {
    expect(await programOf('my io.inc', { 'main.asm': ` include ${name}`, 'my io.inc': '' })).toBe('main.asm');
  });

  it('is the one that the diagnostics come from, when two include the file', async () => {
    const client = await startServer({
      'far/away/a.asm': 'A_ONLY equ 1\n include "../../lib/c.inc"',
      'near/b.asm': 'B_ONLY equ 1\n include "../lib/c.inc"',
      'lib/c.inc': '',
    });
    await client.show('lib/c.inc', ' db B_ONLY');
    expect(await client.diagnostics('lib/c.inc')).toEqual([]);
    expect(await client.ask('tlcs900/program', 'lib/c.inc')).toEqual({ path: '/project/near/b.asm' });
  });

  it('is not a test that includes the file', async () => {
    expect(await programOf('a.asm', { 'a.test.asm': ' include "a.asm"', 'a.asm': '' })).toBe('a.asm');
  });

  it('is the test, for an include file that only a test leads to', async () => {
    const saved = { 'a.test.asm': ' include "all.mac"', 'all.mac': ' include "io.inc"', 'io.inc': '' };
    expect(await programOf('io.inc', saved)).toBe('a.test.asm');
  });

  it('is found when files include each other', async () => {
    expect(await programOf('b.inc', { 'a.asm': ' include "b.inc"', 'b.inc': ' include "a.asm"' })).toBe('a.asm');
  });

  it('is found when another folder includes a file of its name', async () => {
    const saved = {
      'app/main.asm': ' include "io.inc"',
      'app/io.inc': '',
      'other/all.asm': ' include "main.asm"',
      'other/main.asm': '',
    };
    expect(await programOf('app/io.inc', saved)).toBe('app/main.asm');
  });

  it('is the project above an include file that no source is seen to include', async () => {
    const saved = { 'tlcs900.json': '{ "sources": ["main.asm"] }', 'main.asm': '', 'inc/io.inc': '' };
    expect(await programOf('inc/io.inc', saved)).toBe('tlcs900.json');
    expect(await programOf('inc/io.inc', { ...saved, 'tlcs900.json': '{}' })).toBe('inc/io.inc');
  });

  it('is found on Windows whatever the case of the drive letter', async () => {
    const saved = { 'main.asm': ' include inc/io', 'inc/io.inc': '' };
    const client = await startServer(saved, { folder: 'C:\\Mes Données', rules: path.win32 });
    const { path: program } = await client.ask('tlcs900/program', 'file:///c%3A/Mes%20Donn%C3%A9es/inc/io.inc');
    expect(program).toMatch(/^[cC]:\\Mes Données\\main\.asm$/);
  });
});
