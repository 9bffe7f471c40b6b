import { expect, test } from 'vitest';
import { buildProject, cleanExit, runFirmware, runProject } from '../../support/c-build';

const program = (body: string, before = '') => ({
  'main.c': `${['assert', 'stdio', 'stdlib', 'string', 'time', 'tmp92cz26a'].map((name) => `#include <${name}.h>\n`).join('')}${before}
int main(void) { ${body} }`,
});

const START_TIMER = 'TA01MOD = 0x41; TA0REG = 0x40; TA1REG = 0x1F; INTETA01 = 0x10; TA01RUN = 0x0F;';

test('main gets its variables, interrupts off, and gives the exit code', async () => {
  const before =
    'int given = 7; static char cleared[70000 / 3]; volatile int ticks; void __interrupt INTTA1_handler(void) { ticks++; }';
  const body = `${START_TIMER} puts("sending this takes several ticks"); return ticks + cleared[given] - given;`;
  expect(await runProject(program(body, before))).toEqual(cleanExit('sending this takes several ticks\n', -7));
});

test('a failed assert names its place and aborts', async () => {
  const { uart, exitCode } = await runProject(program('assert(1 + 1 == 3);'));
  expect(uart).toMatch(/main\.c:8: main: assertion failed: 1 \+ 1 == 3\n$/);
  expect(exitCode).toBe(134);
});

test.each([6, 8, 9, 10])('with a crystal of %i MHz, the UART is within 1% of 115200 bps', async (megahertz) => {
  const firmware = buildProject(program('putchar(0xE9);'), { board: { crystalHz: 1e6 * megahertz } });
  const { result, bauds } = await runFirmware(firmware);
  expect(result).toEqual(cleanExit('\xe9'));
  expect(Math.abs(bauds[0] / 115200 - 1)).toBeLessThan(0.01);
});

test('exit waits for a byte that the program has sent by itself', async () => {
  expect(await runProject(program("putchar('a'); SC0MOD1 = 0; SC0BUF = 'b';"))).toEqual(cleanExit('ab'));
});

test('a handler can print while main does, and nothing is lost', async () => {
  const before = "volatile int ticks; void __interrupt INTTA1_handler(void) { ticks++; putchar('!'); }";
  const body = `${START_TIMER} __EI(); for (int i = 0; i < 100; i++) putchar('.'); __DI(); return ticks;`;
  const { uart, exitCode, problems } = await runProject(program(body, before));
  expect(exitCode).toBeGreaterThan(5);
  expect([uart.replaceAll('!', '').length, uart.replaceAll('.', '').length, problems]).toEqual([100, exitCode, []]);
});

test('scanf loses nothing of a long input, although the UART holds one byte', async () => {
  const body = 'double sum = 0, x; while (scanf("%lf", &x) == 1) sum += x; printf("%g %c", sum, getchar());';
  const typed = `${Array.from({ length: 200 }, (_, index) => `${index}.5\n`).join('')}q`;
  expect((await runFirmware(buildProject(program(body)), { typed })).result).toEqual(cleanExit('20000 q'));
});

test('time follows the real-time clock over a leap day', async () => {
  const body = `time_t start = 1709164799; stime(&start);
    while (time(NULL) == start) for (volatile int i = 0; i < 5000; i++) {}
    start = time(NULL); printf("%s", ctime(&start));`;
  expect(await runProject(program(body))).toEqual(cleanExit('Thu Feb 29 00:00:00 2024\n'));
});

/** Sleeps for periods of 16 Hz from the real-time clock. */
const SLEEP = `void __interrupt INTRTC_handler(void) {}
  static void sleep(int periods) { while (periods--) __asm(" halt"); }`;
const START_SLEEP = 'time(NULL); RESTR = 0x80; PAGER = 0x08; PAGER = 0x88; INTERTC = 1; __EI(); sleep(1);';

test('clock counts milliseconds, over long gaps and a change of the time', async () => {
  const body = `${START_SLEEP} clock(); long at[4]; sleep(2); at[0] = clock(); sleep(30); at[1] = clock();
    time_t later = 2000000000; stime(&later); sleep(16); at[2] = clock(); sleep(16 * 1000); at[3] = clock();
    for (int i = 0; i < 4; i++) printf("%ld ", (at[i] + 2) / 5 * 5);`;
  const { result } = await runFirmware(buildProject(program(body, SLEEP)), { ms: 1_100_000 });
  expect(result).toEqual(cleanExit('125 2000 3000 1003000 '));
});

test.each([
  ['before', 'TB1RUN = 5; clock();'],
  ['after', 'clock(); TB1RUN = 0; TB1FFCR = 0xC3; TB1MOD = 0x27; TB1RUN = 0x0D;'],
])('clock goes in seconds if the program takes a timer %s its first call', async (_, start) => {
  const body = `${START_SLEEP} ${start} sleep(24); return clock();`;
  expect(await runProject(program(body, SLEEP))).toEqual(cleanExit('', 1000));
});

test('wide characters are read from a stream in UTF-8, and one that is cut short is an error', async () => {
  const before = `#include <errno.h>\n#include <locale.h>\n#include <wchar.h>
    static const char *next = "12語\\n日本\\xE8\\xAA";
    static int get(void *c, char *to, int size) { return (*to = *next) && next++; }`;
  const body = `FILE *file = funopen(0, get, 0, 0, 0); wchar_t line[4]; int n; setlocale(LC_ALL, "");
    fwscanf(file, L"%d", &n); ungetwc(L'é', file); wprintf(L"%d %ls", n, fgetws(line, 4, file));
    for (wint_t c; (c = fgetwc(file)) != WEOF;) putwchar(c); return errno == EILSEQ && ferror(file);`;
  const expected = Buffer.from('12 é語\n日本').toString('latin1');
  expect(await runProject(program(body, before), { c: { abi: 'cc900' } })).toEqual(cleanExit(expected, 1));
});

test('the heap ends below the stack, and a second free aborts', async () => {
  const body = `char *last = 0, *block; long total = 0;
    while ((block = malloc(1016))) { last = block; total++; }
    printf("%ld %d", total, last + 1016 <= (char *)0x46000); free(last); free(last);`;
  const { uart, exitCode } = await runProject(program(body), { rules: {} });
  expect([uart, exitCode]).toEqual(['271 1', 134]);
});

test('a stream of its own works with the formatted functions', async () => {
  const before = `static char store[32]; static long at, end;
    static int put(void *c, const char *from, int size) { memcpy(store + at, from, size); end = at += size; return size; }
    static int get(void *c, char *to, int size) { if (at == end) return 0; *to = store[at++]; return 1; }
    static fpos_t seek(void *c, fpos_t offset, int origin) { return at = offset + (origin == SEEK_CUR ? at : 0); }`;
  const body = `FILE *file = funopen(0, get, put, seek, 0); int n; char rest[9];
    fprintf(file, "%d rest", 42); rewind(file); fscanf(file, "%d", &n); long position = ftell(file);
    fgets(rest, sizeof rest, file); printf("%d %ld%s %d %d", n, position, rest, feof(file), !fopen("a", "r")); fclose(file);`;
  expect(await runProject(program(body, before))).toEqual(cleanExit('42 2 rest 1 1'));
});

test('copying a structure that is not filled in yet breaks no rule', async () => {
  const body = `struct { char text[41]; } a, b; a.text[40] = 1; b = a;
    union { char c; double d; } u, v; u.c = 1; v = u; struct { int low : 3, high : 3; } bits; bits.high = v.c;
    memmove(b.text + 1, b.text, 39); char *p = malloc(9), *q = malloc(1); return b.text[40] + !realloc(p, 99) + !q;`;
  expect((await runFirmware(buildProject(program(body), { c: { optimize: 0 } }))).result).toEqual(cleanExit('', 1));
});

test.each(['uart', 'usb'] as const)('printf and a timer interrupt work after a download over %s', async (boot) => {
  const before = 'volatile int ticks; void __interrupt INTTA1_handler(void) { ticks++; }';
  const firmware = buildProject(program(`${START_TIMER} __EI(); while (ticks < 3) {} printf("%d", ticks);`, before));
  expect((await runFirmware(firmware, { boot })).result).toEqual(cleanExit('3'));
});
