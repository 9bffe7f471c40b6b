import { expect, test } from 'vitest';
import { build } from '../../../toolchain/build/build';
import { memoryFiles } from '../../support/memory-files';
import { buildLines, bytesOf, placesOf } from './support';

// The bytes are those of AS 1.42 build 282.
test.each([
  [
    'dotted names',
    'count .set 1¶count .set count+1¶LIMIT .equ 2¶ .save¶ listing off¶ .restore¶ .page 60¶ db count,LIMIT',
    '02 02',
  ],
  ['.switch', 'm macro x¶ shift¶ .switch x¶ case 1¶ db 5¶ case 2¶ db 6¶ endcase¶ endm¶ m 1,2', '06'],
  ['struc', 'p struc¶x db ?¶y dw ?¶p endstruc¶ nestmax 50¶ db p_y,p_len', '01 03'],
  [
    'ifdef of an expression',
    'W equ 8¶ ifdef W*H¶ db 1¶ endif¶ ifdef W*2¶ db 2¶ endif¶ ifndef H+1¶ db 3¶ endif',
    '02 03',
  ],
  ['an argument after a backslash in a string', 'line macro code¶ db "\\code\\n"¶ endm¶ line 7', '07 0A'],
  ['coth', ' db int(100*coth(1.0)),int(100*acoth(2.0))', '83 36'],
])('%s', (_, source, bytes) => expect(bytesOf(source)).toBe(bytes));

test('backslashes that AS would refuse still join an argument to the text beside it', () => {
  expect(bytesOf('m macro x¶v\\x\\a equ 1¶ db v\\x\\a,"\\x\\t","\\x\\q"¶ endm¶ m k')).toBe('01 4B 74 4B 71');
});

test.each([
  ['92CF29A', ['1:6-13 other-cpu']],
  ['96C141', []],
  ['TMP92CZ26A', []],
])('cpu %s', (name, places) => expect(placesOf(buildLines(` cpu ${name}`))).toEqual(places));

test.each(['v1.2', '1+'])('the define TAG=%s is named, and no line is blamed', (value) => {
  const run = () => build({ sources: ['/a.asm'], defines: { TAG: value } }, memoryFiles({ '/a.asm': ' nop' }));
  expect(run).toThrow(
    expect.objectContaining({ message: expect.stringContaining(`define 'TAG' as '${value}'`), place: undefined }),
  );
});
