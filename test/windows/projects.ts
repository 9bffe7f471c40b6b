// Projects as they are written on Windows: CRLF, backslashes, names in any case, and Shift-JIS.
import path from 'node:path';
import iconv from 'iconv-lite';
import { temporaryFolder } from '../support/cli';

export const FOLDER = 'ソフト 開発 (2) #1';

export const MAIN_C = `#include <stdio.h>
#include "Inc\\types.h"
#include <TYPES.H>
int twice(int);
int main(void)
{
    struct point corner = { 20, 1 };
    int sum = twice(corner.x + corner.y); // 表示
    printf("%d %s\\n", sum, where());
    return 0;
}
`;

export const MAIN_ASM = `\tinclude "INC\\定数.inc"
\torg 3000h
start:\tld xhl,ANSWER ; 答え
\tinc 1,xhl
\thalt
`;

const TEXTS = {
  'tlcs900.json': JSON.stringify({ sources: ['MAIN.C', 'src\\計算.c'], includePaths: ['.\\INC'] }),
  'main.c': MAIN_C,
  'src/計算.c': 'int twice(int number)\n{\n    return 2 * number;\n}\n',
  'inc/types.h': '#pragma once\nstruct point { int x, y; };\nstatic const char *where(void) { return __FILE__; }\n',
  'inc/定数.inc': 'ANSWER equ 41\n',
  '試験.asm': MAIN_ASM,
};

export const PRINTED = /^42 inc\/types\.h\r?\n$/i;

export const withCrLf = (text: string) => text.replaceAll('\n', '\r\n');

export const PROJECT = Object.fromEntries(
  Object.entries(TEXTS).map(([name, text]) => [name, iconv.encode(withCrLf(text), 'shift_jis')]),
);

/** A folder with the project and these files, removed when the test ends. */
export function projectFolder(more: Record<string, string | Uint8Array> = {}): string {
  const files = Object.entries({ ...PROJECT, ...more }).map(([name, content]) => [`${FOLDER}/${name}`, content]);
  return path.join(temporaryFolder(Object.fromEntries(files)), FOLDER);
}

/** VS Code writes a drive's letter in lower case, and the shells in upper case. */
export const withLowerDrive = (file: string) => file[0].toLowerCase() + file.slice(1);
