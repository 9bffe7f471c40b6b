import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../base/diagnostics';
import { build } from '../../../toolchain/build/build';
import { buildText, MAIN_FILE, programOf } from '../../support/assemble';
import { memoryFiles } from '../../support/memory-files';
import { bytesOf, hexOf, messagesOf } from './support';

describe('includes', () => {
  test('match in any case and slash direction, with or without quotes and ending', () => {
    const files = { 'Inc/IO.INC': ' db 1' };
    expect(bytesOf(' include "inc\\io.inc"¶ include inc/Io.inc¶ include inc/io', files)).toBe('01 01 01');
  });

  test('are looked for beside the including file, beside the source, then on the paths', () => {
    const files = {
      'sub/a.inc': ' include "b.inc"\n include "c.inc"\n include "d.inc"',
      'sub/b.inc': ' db 1',
      'b.inc': ' db 9',
      'c.inc': ' db 2',
      '/lib/c.inc': ' db 9',
      '/lib/d.inc': ' db 3',
    };
    expect(bytesOf(' include "sub/a.inc"', files, { includePaths: ['/lib'] })).toBe('01 02 03');
  });

  test("with a path on the author's drive are found by their last parts", () => {
    expect(bytesOf(' include "C:\\ngpc\\gfx\\a.inc"', { 'gfx/a.inc': ' db 1' })).toBe('01');
  });

  test("prefer the project's own stddef96.inc", () => {
    expect(bytesOf(' include "stddef96.inc"¶ db TRUN', { 'STDDEF96.INC': 'TRUN equ 7' })).toBe('07');
  });

  test('binclude takes a file, or part of one', () => {
    expect(bytesOf(' binclude "f.bin"¶ binclude "f.bin",1,1', { 'f.bin': Uint8Array.of(1, 0xfe, 3) })).toBe(
      '01 FE 03 FE',
    );
  });

  test('work on Windows, with spaces and non-ASCII names', () => {
    const files = memoryFiles(
      { 'C:\\Meine Größe\\main.asm': ' include "../共有/A B.inc"', 'C:\\共有\\a b.inc': ' nop' },
      path.win32,
    );
    const { lines } = programOf(build({ sources: ['c:\\meine größe\\MAIN.ASM'] }, files));
    expect(lines).toHaveLength(1);
    expect(lines[0].file.toLowerCase()).toBe('c:\\共有\\a b.inc');
  });
});

test('a source that does not exist is an input error', () => {
  expect(() => build({ sources: ['/none.asm'] }, memoryFiles({}))).toThrow(InputError);
});

const SOURCE = 'top: db 1 ; note\n\n db 0abh,"x"\n jr top\n';
test.each<[string, string | Uint8Array]>([
  ['a byte-order mark', `\ufeff${SOURCE}`],
  ['UTF-16', iconv.encode(SOURCE, 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(SOURCE, 'utf-16be')],
  ['CRLF', SOURCE.replaceAll('\n', '\r\n')],
  ['lone CR', SOURCE.replaceAll('\n', '\r')],
  ['mixed line ends', SOURCE.replace('\n', '\r\n').replace('"\n', '"\r')],
  ['Ctrl-Z', `${SOURCE}\x1a`],
  ['no last line end', SOURCE.trimEnd()],
  ['no-break spaces', SOURCE.replaceAll(' ', '\u00a0')],
  ['a Shift-JIS comment that ends in 5CH', iconv.encode(SOURCE.replace('note\n\n', '一覧表\n'), 'shift_jis')],
  ['an EUC-JP comment', iconv.encode(SOURCE.replace('note', '一覧表'), 'euc-jp')],
  ['a Latin-1 comment', iconv.encode(SOURCE.replace('note', 'Größe'), 'latin1')],
])('%s changes nothing', (_title, content) => {
  const result = buildText(content);
  expect(result.diagnostics).toEqual([]);
  expect(hexOf(result.program)).toBe('01 AB 78 68 FB');
});

describe.each([
  ['utf-8', 'é表', 'C3 A9 E8 A1 A8'],
  ['shift_jis', '表示', '95 5C 8E A6'],
  ['euc-jp', '表示', 'C9 BD BC A8'],
  ['latin1', 'Größe', '47 72 F6 DF 65'],
] as const)('a string in %s', (encoding, text, bytes) => {
  const source = ` db "${text}"\n`;
  const saved = iconv.encode(source, encoding);
  const edited = (open: string) =>
    build({ sources: [MAIN_FILE] }, { ...memoryFiles({ [MAIN_FILE]: saved }), openText: () => open });

  test('has the bytes of the file', () => expect(hexOf(programOf(buildText(saved)))).toBe(bytes));

  test('has the same bytes from the editor, also one that reads the file as UTF-8', () => {
    for (const open of [source, new TextDecoder().decode(saved)])
      expect(hexOf(programOf(edited(`; new\n${open}`)))).toBe(bytes);
  });
});

test("a character that the saved file's encoding lacks is refused", () => {
  const files = { ...memoryFiles({ [MAIN_FILE]: iconv.encode('; Größe', 'latin1') }), openText: () => ' db "表"' };
  expect(messagesOf(build({ sources: [MAIN_FILE] }, files))).toContain('no bytes in latin1');
});
