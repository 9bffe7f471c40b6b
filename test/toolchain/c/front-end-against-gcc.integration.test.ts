import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { removeTree } from '../../../host/files/disk';
import { tokenize } from '../../../toolchain/c/preprocessor/lexer';
import { virtualSource } from '../../../toolchain/c/preprocessor/token';
import { bytesOfX, preprocess } from '../../support/c-analysis';
import { needsLinux } from '../../support/needs';
import { scaled, seedOr } from '../../support/seed';

let state = seedOr(15);
const below = (limit: number) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8) % limit;
const oneOf = <T>(choices: readonly T[]) => choices[below(choices.length)];
const several = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Undefined if gcc refuses it. */
function gccTokens(input: string) {
  needsLinux('gcc');
  const { status, stdout } = spawnSync('gcc', ['-E', '-P', '-std=gnu11', '-trigraphs', '-w', '-xc', '-'], {
    input,
    encoding: 'utf8',
  });
  return status === 0
    ? tokenize(virtualSource('gcc', stdout))
        .map(({ text }) => text)
        .join(' ')
    : undefined;
}

it.each([
  '#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)',
  '#define s(x) #x\n#define t(x) s(x)\n#define E\nt(a E b) s( "a\\n"  \'"\' /**/ x ) t(E+E -) t(__LINE__)',
  '#define j(a,b,c) a##b##c\nj(1,,3) j(,,) j(,x,) j(<,<,=) j(1e,+,5) j(L,,"w")',
  '#define p(f, ...) f(0, ## __VA_ARGS__)\n#define n(rest...) #rest\np(a) p(a,) p(a,1,2) n(1, 2,3)',
  '#define o(a, ...) a __VA_OPT__(, [__VA_ARGS__]) x##__VA_OPT__(y)\no(1) o(1,2)',
  "#if -1 < 0u || 1 ? 0 : 1/0\na\n#elif (2 || 1/0) && 'a' == 97 && ~0u >> 63 == 1 && defined __FILE__\nb\n#else\nc\n#endif",
  '#if 0\ndon\'t\n#bad\n#if\n#else\n#endif\n#else\nd\\\ne ??( %: <: 0x1e+1\n#endif\n#line 70 "x.c"\n__LINE__ __FILE__',
  '#define m 1\n#pragma push_macro("m")\n#undef m\nm\n#pragma pop_macro("m")\nm __COUNTER__ __COUNTER__',
  '#define f(x) [x]\nf\n(\n#ifdef f\n1\n#endif\n) f + f(f(f)(2))',
])('preprocesses %j as gcc does', (text) => {
  expect(preprocess(text)).toBe(gccTokens(text));
});

it('expands random macros as gcc does', () => {
  const term = (names: string[], depth: number): string => {
    const inner = () => several(below(3), () => term(names, depth + 1)).join(' ');
    if (depth > 2 || below(2)) return oneOf([...names, 'A', 'B', 'F', 'G', 'x', '+']);
    return oneOf([
      () => `F(${inner()})`,
      () => `G(${inner()},${inner()})`,
      () => `S(${inner()})`,
      () => `(${inner()})`,
    ])();
  };
  const body = (...names: string[]) => several(below(4), () => term(names, 1)).join(' ');
  let compared = 0;
  for (let run = 0; run < scaled(40); run++) {
    const macros = [
      `A ${body()}`,
      `B ${body()}`,
      `F(a) ${body('a', '#a')}`,
      `G(a,b) ${body('a', 'b', 'a##b')}`,
      'S(a) F(a)',
    ];
    const text = `${macros.map((macro) => `#define ${macro}\n`).join('')}${several(6, () => term([], 0)).join(' ; ')}`;
    const expected = gccTokens(text);
    if (expected === undefined) expect(() => preprocess(text), text).toThrow();
    else expect(preprocess(text), text).toBe(expected);
    compared += Number(expected !== undefined);
  }
  expect(compared).toBeGreaterThan(10);
});

/** The i386 has the sizes and alignments of `ilp32`. */
function gccBytes(input: string) {
  needsLinux('gcc and objcopy');
  const folder = mkdtempSync(path.join(tmpdir(), 'tlcs900-'));
  onTestFinished(() => removeTree(folder));
  const [object, binary] = ['x.o', 'x.bin'].map((name) => path.join(folder, name));
  execFileSync(
    'gcc',
    [
      '-m32',
      '-msse2',
      '-mfpmath=sse',
      '-fno-zero-initialized-in-bss',
      '-w',
      '-Wno-packed-bitfield-compat',
      '-c',
      '-xc',
      '-',
      '-o',
      object,
    ],
    { input },
  );
  execFileSync('objcopy', ['-O', 'binary', '-j', '.data', object, binary]);
  return readFileSync(binary).toString('hex');
}

const INTEGERS = {
  char: 8,
  'unsigned char': 8,
  short: 16,
  'unsigned short': 16,
  int: 32,
  unsigned: 32,
  'long long': 64,
  'unsigned long long': 64,
};
const onX86 = it.runIf(process.arch === 'x64');

onX86('lays out and initialises random structs as gcc does', () => {
  const member = (index: number) => {
    const [type, bits] = oneOf(Object.entries(INTEGERS));
    return oneOf([
      `${type} m${index};`,
      `${type} m${index}[3];`,
      `${type} m${index} : ${1 + below(bits)};`,
      `${type} : ${below(bits)}; ${type} m${index} : 1;`,
    ]);
  };
  const records = several(scaled(300), (index) => {
    const count = 1 + below(6);
    const attribute = oneOf(['', '', '__attribute__((packed))']);
    const pack = oneOf(['', '', '', '1', '2']);
    const values = `${several(count, () => `-${1 + below(99999)}`).join()}, .m${below(count)} = ${below(999)}`;
    return {
      type: `#pragma pack(${pack})\nstruct ${attribute} s${index} { ${several(count, member).join(' ')} };`,
      values,
    };
  });
  const text = `${records.map(({ type }) => type).join('\n')}
#pragma pack()
struct { ${several(records.length, (i) => `struct s${i} m${i};`).join(' ')} } x = { ${records.map(({ values }) => `{ ${values} }`).join()} };`;
  expect(bytesOfX(text)).toBe(gccBytes(text));
});

onX86('folds random constants and rounds random floats as gcc does', () => {
  const literal = () =>
    oneOf([`${below(300)}`, `0x${(below(65536) * 65537).toString(16)}`, `${below(9999) * 1e6}`, "'\\xf0'"]);
  const integer = (depth: number): string => {
    if (depth === 0) return `(${oneOf(Object.keys(INTEGERS))})${oneOf(['', '-', '~', '!'])}${literal()}`;
    const [a, b] = [integer(depth - 1), integer(depth - 1)];
    return oneOf([
      `(${a} ${oneOf('+ - * & | ^ < >= == &&'.split(' '))} ${b})`,
      `(${a} ${oneOf(['/', '%'])} (${b} | 1))`,
      `(${a} >> ${below(32)})`,
      `(${literal()} ? ${a} : ${b})`,
    ]);
  };
  const decimal = (range: number) =>
    `${below(10)}.${several(below(30), () => below(10)).join('')}e${below(2 * range) - range}`;
  const count = scaled(500);
  const text = `struct { long long i[${count}]; float f[${count + 3}]; double d[${count}]; } x = {
    { ${several(count, () => integer(below(4))).join()} },
    { 1.00000005960464477539062500000001f, 0x1.000001000001p0f, 0x8000008000000001u, ${several(count, () => `${decimal(46)}f * 3`).join()} },
    { ${several(count, () => decimal(325)).join()} } };`;
  expect(bytesOfX(text)).toBe(gccBytes(text));
});

onX86.each([
  'int x[] = { 1, [5] = 2, 3, [1 ... 3] = 9, [2] = 4 };',
  'struct { int a[2][2]; char s[4]; struct { short p, q; } t[2]; } x = { 1, 2, 3, 4, "abcd", 5, 6, { 7 }, .t[0].q = 8, 9 };',
  'struct { int a, b; } x[2] = { { 1, 2 }, { 3, 4 }, [0] = { .b = 5 } };',
  'struct { char c; union { int i; struct { char l, h; }; }; char d; } x = { .i = -1, .h = 2, 3 };',
  'struct { short n; char rest[]; } x = { 1, { 2, 3, 4, 5 } };',
  'struct { char a[6]; unsigned short b[4]; __WCHAR_TYPE__ c[3]; } x = { u8"é" "\\u3042", u"a\\U0001F600", L"\\x1234é" };',
  'int x[] = { _Generic(1u, int: 1, unsigned: 2), _Generic("", char *: 3, default: 4), sizeof(1 ? (char)1 : 2ll), __builtin_clz(5), __builtin_bswap16(0x1234) };',
])('initialises %s as gcc does', (text) => {
  expect(gccBytes(text)).toMatch(new RegExp(`^${bytesOfX(text)}(00){0,3}$`));
});
