import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { buildProject, cleanExit, problemsOf, runFirmware, runProject } from '../../support/c-build';

const STDIO = '#include <stdio.h>\n';
const namesIn = ({ program }) => program.symbols.map(({ name }) => name);
const addressOf = ({ symbols }, name: string) => symbols.named(name).value;

describe('what is linked', () => {
  test('unused functions and variables are left out, and what they lack is no error', () => {
    const firmware = buildProject({
      'main.c': 'int used(void); int main(void) { return used(); }',
      'other.c': `int missing(void); int table[100] = {1}; int unused(void) { return missing() + table[1]; }
        __attribute__((used)) int kept; int used(void) { return 0; }`,
    });
    expect(namesIn(firmware)).toEqual(expect.arrayContaining(['main', 'used', 'kept']));
    expect(namesIn(firmware).filter((name) => /^(unused|table|printf|putchar)$/.test(name))).toEqual([]);
  });

  test('a program that only calls puts takes under 1 KB', () => {
    const { program } = buildProject({ 'main.c': `${STDIO}int main(void) { puts("hi"); }` });
    expect(program.segments.reduce((sum, { bytes }) => sum + bytes.length, 0)).toBeLessThan(1024);
  });

  test('a weak definition yields, also within its own file, and a weak reference may be null', async () => {
    const files = {
      'main.c': `__attribute__((weak)) int a(void) { return 1; } __attribute__((weak)) int b(void) { return 20; }
        __attribute__((weak)) int c(void), d(void);
        int main(void) { return a() + b() + (c ? c() : 300) + (d ? d() : 0); }`,
      'other.c': 'int a(void) { return 2; } int d(void) { return 4000; }',
    };
    expect(await runProject(files)).toEqual(cleanExit('', 4322));
  });

  test("the program's putchar and memcpy replace ours, in the library too", async () => {
    const source = `${STDIO}#include <stdlib.h>\n#include <string.h>
      static int sum, copies;
      int putchar(int c) { sum += c; return c; }
      void *memcpy(void *to, const void *from, size_t size) { copies++; return to; }
      int main(void) { printf("%d", 12); strdup("a"); return 1000 * copies + sum; }`;
    expect(await runProject({ 'main.c': source })).toEqual(cleanExit('', 1000 + 0x31 + 0x32));
  });

  test.each(['ilp32', 'cc900'])("the program's malloc serves the whole library, in %s", async (abi) => {
    const source = `${STDIO}#include <stdlib.h>\n#include <string.h>
      static char pool[200]; static size_t used; static int freed;
      void *malloc(size_t size) { used += size; return memset(pool + used - size, 1, size); }
      void free(void *block) { freed++; }
      int main(void) {
        char *text = strdup("ab"), *zeros = calloc(2, 3);
        fclose(funopen(0, 0, 0, 0, 0));
        printf("%d %d %d %d", (int)(text - pool), (int)(zeros - pool), zeros[5], freed);
      }`;
    expect(await runProject({ 'main.c': source }, { c: { abi } })).toEqual(cleanExit('0 3 0 1'));
  });

  test("our realloc with the program's malloc gets a warning, as it would misread the blocks", () => {
    const source =
      '#include <stdlib.h>\nvoid *malloc(size_t size) { return 0; }\nint main(void) { return !realloc(malloc(1), 2); }';
    expect(problemsOf({ 'main.c': source })).toEqual([expect.stringMatching(/^main.c:2: .*'malloc'.*'realloc'/)]);
  });

  test('a function is replaced also for its neighbours in a file of the library', async () => {
    const source = `${STDIO}#include <ctype.h>\n#include <stdlib.h>
      long atol(const char *text) { return 700; }
      int isalnum(int c) { return c == '!'; }
      int vsnprintf(char *to, size_t size, const char *format, __builtin_va_list list) { return 50; }
      int main(void) { char to[2]; return atoi("1") + sprintf(to, "%d", 1) + ispunct('!') + 2 * ispunct('a'); }`;
    expect(await runProject({ 'main.c': source })).toEqual(cleanExit('', 752));
  });

  test("the library's static names do not hide the program's", () => {
    const firmware = buildProject({ 'main.c': `${STDIO}int count;\nint main(void) { count = getchar(); }` });
    expect(firmware.symbols.named('count')).toMatchObject({ size: 4, definedAt: { line: 2 } });
    expect(firmware.symbols.named('_count')).toBe(firmware.symbols.named('count'));
  });
});

describe('with assembly', () => {
  const MAIN = `${STDIO}int twice(int); int base = 20; int plus(int n) { return n + base; }
    int main(void) { printf("%d", twice(1)); }`;
  const BODY = '_twice: ld xwa,(xsp+4)\n add xwa,EXTRA\n push xwa\n call _plus\n inc 4,xsp\n add xhl,xhl\n ret\n';

  test.each([
    ['AS with no org', BODY],
    ['AS at the place that C would take', ` org 0FF0000h\n${BODY} org 2000h\n dd 99\n`],
    ['asm900', ` $maximum\n public _twice\n extern _plus\nmine section code\n${BODY}`],
  ])('calls go both ways: %s', async (_, assembly) => {
    const defines = { EXTRA: '2UL', TYPE: 'unsigned char', TAG: 'v1.2' };
    expect(await runProject({ 'main.c': MAIN, 'twice.asm': assembly }, { defines })).toEqual(cleanExit('46'));
  });

  const LIBRARY = { 'c.c': 'int given = 5, cleared; int sum(void) { return given + cleared; }' };
  const OWN_RESET = (calls: string) =>
    ` org 0FF0000h\nreset: ld xsp,4A000h\n${calls} call _sum\n push xhl\n call __stop\n org 0FFFF00h\n dd reset\n`;

  test('a reset vector of its own replaces the start-up code', async () => {
    const firmware = buildProject({ 'main.asm': OWN_RESET(' call __init_data\n'), ...LIBRARY });
    expect([firmware.warnings, firmware.program.segments[0].address]).toEqual([[], 0xff0000]);
    expect((await runFirmware(firmware)).result).toEqual(cleanExit('', 5));
    expect(problemsOf({ 'main.asm': OWN_RESET(''), ...LIBRARY })).toEqual([expect.stringContaining('__init_data')]);
  });

  test('a program for RAM keeps its C there', async () => {
    const main = ' org 3000h\nstart: call _sum\n push xhl\n call __stop\n end start\n';
    const firmware = buildProject({ 'main.asm': main, ...LIBRARY });
    expect(firmware.program.segments.at(-1)!.address).toBeLessThan(0x4000);
    expect((await runFirmware(firmware)).result).toEqual(cleanExit('', 5));
  });
});

describe('encodings', () => {
  const source = (header: string) => `${STDIO}#include <locale.h>\n#include "${header}"\n// 可能
    int main(void) { setlocale(LC_ALL, ""); printf("%s|%ls|%s|%d", "表ソ", L"表ソ", HELD, (int)sizeof "能"); }`;
  const latin1 = (text: string, encoding: string) => iconv.encode(text, encoding).toString('latin1');

  test.each([
    ['shift_jis', 'shift_jis', 3],
    ['utf-16le', 'utf-8', 4],
    ['utf-16be', 'utf-8', 4],
  ])('a source in %s gives strings in %s', async (encoding, ofStrings, size) => {
    const saved = (text: string) => iconv.encode(text.replaceAll('\n', '\r\n'), encoding, { addBOM: true });
    const files = { 'main.c': saved(source('表.h')), '表.h': saved('#define HELD "十" // 予\n#define OTHER 1\n') };
    const expected = `${latin1('表ソ', ofStrings)}|${latin1('表ソ', 'utf-8')}|${latin1('十', ofStrings)}|${size}`;
    expect(await runProject(files)).toEqual(cleanExit(expected));
  });
});

describe('vectors', () => {
  const TIMER = `#include <tmp92cz26a.h>\n${STDIO}volatile int ticks; static void __interrupt INTTA1_handler(void) { ticks++; }
    int main(void) { TA01MOD = 0x05; TA1REG = 200; INTETA01 = 0x10; TA01RUN = 0x0F; __EI(); while (!ticks) {}
      printf("%x", INTTA1_VECTOR); }`;

  test("handlers, the header and the library follow the project's corrections", async () => {
    expect(await runProject({ 'main.c': TIMER })).toEqual(cleanExit('17'));
    const corrections = { vectors: { INTTA1: '54h', INTTX0: '78h' } };
    expect(await runProject({ 'main.c': TIMER }, { corrections })).toEqual(cleanExit('15'));
  });

  test('a misspelt handler and an ordinary function are pointed out', () => {
    const source = 'void __interrupt INTTAA1_handler(void) {}\nvoid INT0_handler(void) {}\nint main(void) {}';
    expect(problemsOf({ 'main.c': source })).toEqual([
      expect.stringMatching(/^main.c:1: 'INTTAA1_handler' fills no vector.*INTTA1_handler/),
      "main.c:2: 'INT0_handler' fills a vector, so it must be declared __interrupt",
    ]);
  });
});

describe('layout', () => {
  const SCRIPT = `memory { ram(RWX) : org=0x4000 len=0x8000  sdram(RW) : org=0x400000 len=0x200000  rom(RX) : org=0xF00000 len=0xFFF00 }
    sections {
      code org=0xF00000 : { *(f_code) *(f_const) }
      data org=org(code)+sizeof(code) addr=0x4000 : { *(f_data) *(fast) }
      area addr=addr(data)+sizeof(data) : { *(f_area) }
      far org=org(data)+sizeof(data) addr=0x400000 : { *(far) }
      __heap_start = 0x410000; __heap_end = 0x600000; __stack_top = 0xC000;
    }`;
  const MAIN = `${STDIO}#include <stdlib.h>\n#include <tmp92cz26a.h>
    __attribute__((section("far"))) int far = 3;
    __attribute__((section("far"))) int far_zero;
    __attribute__((section("fast"), noinline)) int fast(int n) { return n + far + far_zero; }
    int main(void) { int local; printf("%d %p %d", fast(far), malloc(1000000), (long)&local < 0xC000); }`;
  const SET_UP = `\nvoid __low_level_init(void) {
    P8FC2 = 2; P8FC = 6; MSAR2 = 0x80; MAMR2 = 0xFF; B2CSH = 0xC1; PJFC = 0x9F; PFFC = 0x80;
    MSAR1 = 0x40; MAMR1 = 0xFF; B1CSH = 0x8D; SDRCR = 0x07; SDACR = 1; SDCMM = 1; while (SDCMM) {} }`;

  test('a script puts code in RAM, and data and the heap in SDRAM', async () => {
    const firmware = buildProject({ 'main.c': MAIN + SET_UP, 'link.lcf': SCRIPT });
    expect(addressOf(firmware, 'fast')).toBeLessThan(0x5000);
    expect(firmware.symbols.named('fast')!.storedAt).toBeGreaterThan(0xf00000);
    expect(firmware.symbols.named('far')!.storedAt).toBeUndefined();
    expect((await runFirmware(firmware)).result).toEqual(cleanExit('6 0x410008 1'));
    expect(problemsOf({ 'main.c': MAIN, 'link.lcf': SCRIPT })).toEqual([expect.stringContaining('__low_level_init')]);
  });

  test.each([0, 2])(
    'at -O%i, C calls into banks that share an address, and start-up code leaves them',
    async (optimize) => {
      const script = `sections {
      code org=0xFF0000 : { *(f_code) *(f_const) }  area org=0x4000 : { *(f_area) }
      data org=0xFF8000 addr=0x5000 : { *(f_data) }
      one org=0x400000 addr=0x800000 (OVERLAY) : { *(bank1) *(table1) }  two org=0x800000 addr=0x800000 (OVERLAY) : { *(bank2) } }`;
      const cases = Array.from({ length: 8 }, (_, index) => `case ${index}: return ${index * index};`).join(' ');
      const source = `${STDIO}#include <tmp92cz26a.h>
      #define SELECT(name, bank) (name = 0x8000 | bank, (void)name)
      volatile int three = 3;
      static inline int square(int n) { switch (n) { ${cases} } return 0; }
      __attribute__((section("table1"))) const char text[] = "banked";
      __attribute__((section("bank1"))) int one(int n) { switch (n) { ${cases} } return square(three + 1); }
      __attribute__((section("bank2"))) int two(int n) { return printf("%d ", n); }
      int main(void) {
        P8FC2 = 4; P8FC = 0;
        SELECT(LOCALPZ, 1); int sum = one(three) + one(99);
        SELECT(LOCALPZ, 2); two(sum);
        SELECT(LOCALRZ, 1); puts(text);
      }`;
      const firmware = buildProject({ 'main.c': source, 'link.lcf': script }, { c: { optimize } });
      expect(['one', 'two'].map((name) => firmware.symbols.named(name))).toMatchObject([
        { value: 0x800000, storedAt: 0x400000 },
        { value: 0x800000 },
      ]);
      expect((await runFirmware(firmware, { ms: 20 })).result).toEqual(cleanExit('25 banked\n'));
    },
  );

  test('a script that keeps first values only in RAM gets a warning, unless the program is for RAM', () => {
    const source = 'volatile int given = 1; int main(void) { return given; }';
    const script = (code: string) =>
      `sections { code org=${code} : { *(f_code) *(f_const) } data org=0x8000 : { *(f_data) *(f_area) } }`;
    expect(problemsOf({ 'main.c': source, 'link.lcf': script('0xFF0000') })).toEqual([
      expect.stringMatching(/^main.c:1: section 'f_data' at 008000H .* org= in flash and addr= in RAM/),
    ]);
    expect(problemsOf({ 'main.c': source, 'link.lcf': script('0x3000') })).toEqual([]);
  });

  test('with no script, a large program moves down in flash, and named sections go by their kind', async () => {
    const source = `const char big[100000] = {[99999] = 4}; __attribute__((section(".mine"))) int mine = 3;
      char zeros[140000]; volatile long last = 99999; int main(void) { return big[last] + mine + zeros[last + 40000]; }`;
    const firmware = buildProject({ 'main.c': source });
    expect([firmware.program.segments[0].address, firmware.warnings]).toEqual([0xfe0000, []]);
    expect((await runFirmware(firmware)).result).toEqual(cleanExit('', 7));
  });
});

test.each([
  [
    { 'main.c': 'int f(void);\nint main(void) {\n return f();\n}' },
    "main.c:3: 'f' is not defined in any file of the program",
  ],
  [{ 'main.c': 'int f(void) { return 0; }' }, "main.c:1: the program has no function 'main'"],
  [{ 'main.c': 'int x; int main(void) {}', 'b.c': '\nint x;' }, "b.c:2: 'x' is defined in two files"],
  [
    { 'main.c': 'void f(void) {} int main(void) {}', 'b.asm': '_f: ret' },
    "main.c:1: 'f' is defined in another module too",
  ],
  [{ 'main.c': 'void f(void); int main(void) { f(); }', 'b.asm': 'f: ret' }, "in assembly, its name must be '_f'"],
  [{ 'main.c': 'void f(void); int main(void) { f(); }', 'b.c': 'void __adecl f(void) {}' }, 'but defined __adecl'],
  [{ 'main.c': 'int main(void) {\n__asm(" ld a,xwa");\n}' }, /^main.c:2: .*in the assembly 'ld a,xwa'/],
  [{ 'main.c': 'volatile char big[300000]; int main(void) { return big[0]; }' }, 'more than internal RAM has'],
  [{ 'main.c': '#include <threads.h>' }, /'threads.h'.*not supported/],
  [{ 'main.c': 'int main(void) {}', 'b.s': '; Compiled with --abi cc900\n' }, /use --abi cc900, or "c": { "abi"/],
])('one error names the cause: %j', (files, message) => {
  const problems = problemsOf(files);
  expect(problems).toHaveLength(1);
  expect(problems[0]).toMatch(message);
});

test('lines, comments and debug information are in terms of C', () => {
  const source =
    'volatile int n;\nint unused(void) {\n // @assert 0\n return 1;\n}\nint main(void) {\n n = 1;\n // @assert n == 1\n n = 2;\n}';
  const { program, symbols, lines } = buildProject({ 'main.c': source }, { c: { optimize: 0 } });
  expect(program.lines.filter(({ file }) => !/\.(c|h|asm)$/.test(file))).toEqual([]);
  expect(program.annotations.map(({ text, address }) => [text, lines.at(address)!.line])).toEqual([
    ['@assert n == 1', 8],
  ]);
  const [unit] = program.debug!.units;
  const { value, size } = symbols.named('main')!;
  expect(unit.functions).toMatchObject([{ name: 'main', start: value, end: value + size! }]);
  expect(unit.variables[0].location).toEqual({ kind: 'static', address: symbols.named('n')!.value });
});
