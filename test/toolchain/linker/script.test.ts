import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../../../toolchain/build/build';
import { programOf } from '../../support/assemble';
import { memoryFiles } from '../../support/memory-files';
import { damaged, expectSound, FUZZ, hexOf, lines, messagesOf, placesOf } from '../assembler/support';

const MODULES = {
  '/p/MAIN.ASM': lines(
    ' $maximum¶ extern medium count¶ extern helper,LIMIT¶text section code¶start: cal helper¶ ld (count),a¶ ld bc,LIMIT',
  ),
  '/p/util.asm': lines(
    'public helper,count,LIMIT¶LIMIT equ 2¶text section code align=4¶helper: ret¶vars section data medium¶count dsb 2¶init section data¶flag db 7',
  ),
};
const MEMORY = 'memory { ram(RW) : org=0x4000 len=0x100\n rom (RX): origin = 0x8000, length = 0x100 }';
const FULL = `-ga -o out.abs main.rel, UTIL.REL /* modules */
${MEMORY}
SECTIONS {
  code org=0x8000 : { *(text) } > rom
  area : { util.rel(vars) } > ram
  data org=org(code)+sizeof(code)
       addr=addr(area)+sizeof(area) : { *(init) }
  __data = addr(data);
  __size = sizeof(data); __size += 1;
}`;

const link = (script: string, extra = {}, sources: string[] = []) =>
  build({ sources: [...sources, '/p/a.lcf'] }, memoryFiles({ ...MODULES, ...extra, '/p/a.lcf': script }));
const withSections = (sections: string) => link(`main.rel util.rel\n${MEMORY}\nsections {\n${sections}\n}`);
const REST = 'area : { *(vars init) }';

function valuesOf(result: ReturnType<typeof link>): Record<string, number> {
  return Object.fromEntries(programOf(result).symbols.map(({ name, value }) => [name, value]));
}

test('a script finds the sources of its modules, places their sections and assigns symbols', () => {
  const result = link(FULL);
  expect(result.diagnostics).toEqual([]);
  expect(hexOf(result.program)).toBe('1D 0C 80 00 F1 00 40 41 31 02 00 FF 0E 07');
  expect(valuesOf(result)).toMatchObject({
    start: 0x8000,
    helper: 0x800c,
    count: 0x4000,
    flag: 0x4002,
    __data: 0x4002,
    __size: 2,
  });
});

test("modules can use the script's symbols", () => {
  const user = ' $maximum\n extern __size\ntext section code\n db __size';
  expect(hexOf(programOf(link(FULL, { '/p/user.asm': user }, ['/p/user.asm'])))).toMatch(/0E 02 07$/);
});

test('sections with no address go to the first area that suits them', () => {
  expect(valuesOf(withSections(`code : { util.rel(text) *(text) }\n${REST}`))).toMatchObject({
    helper: 0x8000,
    start: 0x8001,
    count: 0x4000,
  });
});

test('the location counter, align and len place a section, and a fill value fills its gaps', () => {
  const result = withSections(
    `. = 0x8001; code align=0x10 len=0xF : { *(text) } = 0xAA > rom\nafter = .;\narea (NOLOAD) : { *(vars init) }`,
  );
  expect(valuesOf(result)).toMatchObject({ start: 0x8010, after: 0x801f });
  expect(hexOf(result.program)).toMatch(/^1D .* AA 0E AA AA$/);
});

test('a section that the script forgets is placed, with a warning', () => {
  const result = withSections(REST);
  expect(result.diagnostics).toMatchObject([{ severity: 'warning', file: '/p/MAIN.ASM', line: 4 }]);
  expect(valuesOf(result).start).toBe(0x8000);
});

test('with no script, code starts at 3000H, data follows and 16-bit variables lie below', () => {
  const result = build({ sources: Object.keys(MODULES) }, memoryFiles(MODULES));
  expect(valuesOf(result)).toMatchObject({ start: 0x3000, helper: 0x300c, flag: 0x300d, count: 0x2000 });
});

test.each([
  [`code org=0x80F8 : { *(text) } ${REST}`, "'code' is 5 bytes too long for memory area 'rom'", '5:1-5 link'],
  [`code org=0x100 : { *(text) } ${REST}`, 'is in no memory area', '5:1-5 link'],
  [
    'code org=0x4000 : { *(text) }\narea org=0x4004 : { *(vars init) }',
    "overlaps section 'code' at 004004H",
    '6:1-5 link',
  ],
  [`code : { *(text) } > flash ${REST}`, "no memory area 'flash'", '5:22-27 link'],
  [`code : { *(text) } ${REST}\nx = sizeof(none);`, "no section 'none'", '6:12-16 link'],
  [`code : { *(text) } ${REST}\nx = y;`, "'y' is not defined", '6:5-6 undefined-symbol'],
])('%s is an error', (sections, words, place) => {
  const result = withSections(sections);
  expect(messagesOf(result)).toContain(words);
  expect(placesOf(result)).toEqual([place]);
});

test.each([
  ['main.rel\rsections { code { } }', '2:17-18 syntax'],
  ['util.rel gone.rel', '1:10-18 file-not-found'],
  ['sections { }', '1:1-1 link'],
])('the script %j is refused', (script, place) => expect(placesOf(link(script))).toEqual([place]));

test('a medium section must lie below 10000H', () => {
  expect(messagesOf(link('util.rel sections { all org=0x10000 : { util.rel } }'))).toContain(
    "'vars' is declared medium",
  );
});

test.each([
  [' extern none\n dl none', "no module makes 'none' public"],
  [' dl helper', "declare it 'extern'"],
  [' public helper\nhelper:', "'helper' is already public in util.asm"],
])('%j does not link', (source, words) => {
  const files = memoryFiles({ ...MODULES, '/p/b.asm': ` $maximum\n extern unused\n${source}` });
  expect(build({ sources: ['/p/util.asm', '/p/b.asm'] }, files).diagnostics).toMatchObject([
    { message: expect.stringContaining(words) },
  ]);
});

test('a script may have Windows paths, a byte-order mark and CRLF', () => {
  const files = {
    'C:\\My Work\\src\\A.asm': 'x section code\n nop',
    'C:\\My Work\\a.lcf': '\ufeff"D:\\old\\SRC\\a.rel"\r\nsections { t org=0x10 : { a.rel } }\r\n\x1a',
  };
  const program = programOf(build({ sources: [], link: 'c:\\my work\\a.lcf' }, memoryFiles(files, path.win32)));
  expect(program.segments).toEqual([{ address: 0x10, bytes: Uint8Array.of(0) }]);
});

test('a damaged script gives diagnostics, never an exception', () => {
  const tokens = [
    '{',
    '}',
    '(',
    ')',
    ':',
    ';',
    '=',
    '>',
    '*',
    '.',
    '-',
    '/0',
    '/*',
    '"',
    '0',
    '0xFFFFFFFF',
    'org=',
    'len=',
    'align=',
    'next(',
    '(COPY)',
    ' code ',
    '\0',
  ];
  fc.assert(
    fc.property(damaged([FULL], tokens), (script) => expectSound(link(script))),
    FUZZ,
  );
}, 0);

test.each(['', 'sections { code : { *(text) } }'])(
  'with no address to go by, code keeps clear of the SFRs: "%s"',
  (script) => {
    const { segments } = programOf(
      link(script, { '/p/a.asm': lines(' $maximum¶text section code¶ halt') }, ['/p/a.asm']),
    );
    expect(segments.map(({ address }) => address)).toEqual([0x3000]);
  },
);

test('an odd org is rounded up for a section that is aligned to 2', () => {
  const source = lines(' $maximum¶init section data align=2¶ dw 1234h');
  const script = 'sections { data org=0x8001 addr=0x4000 : { *(init) } __rom = org(data); }';
  const { segments, symbols } = programOf(link(script, { '/p/a.asm': source }, ['/p/a.asm']));
  expect([segments[0].address, symbols.find(({ name }) => name === '__rom').value]).toEqual([0x8002, 0x8002]);
});

test('an object module is told by its contents', () => {
  const files = {
    '/p/app.asm': lines(' $maximum¶f_code section code large¶ halt'),
    '/p/lib.o': readFileSync('test/data/linker/util.o'),
  };
  expect(hexOf(programOf(link('app.rel lib.o sections { code org=0x3000 : { *(f_code) } }', files)))).toBe('05 00 0E');
});
