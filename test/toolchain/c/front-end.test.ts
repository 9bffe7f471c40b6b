import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyse, bytesOfX, messagesOf, preprocess } from '../../support/c-analysis';
import { scaled, seedOr } from '../../support/seed';

const cc900 = { abi: 'cc900' } as const;
const PRINTF = 'int printf(const char *, ...) __attribute__((format(printf, 1, 2)));';
const inFunction = (body: string) =>
  `${PRINTF} struct s { int a; unsigned b : 2; } s; int n, *p; void f(void) { ${body} }`;

describe("cc900's layout", () => {
  it.each([
    [
      'sizeof(int) == 2 && sizeof(long) == 4 && sizeof(void *) == 4 && sizeof(long double) == 10 && sizeof(enum { A }) == 2',
    ],
    ['sizeof(struct { char c; }) == 2 && __builtin_offsetof(struct { char c; void *p; }, p) == 2'],
    ['__builtin_offsetof(struct { char c, a[3]; }, a) == 2 && sizeof(char[3]) == 3'],
    ['__builtin_offsetof(struct { char a[3], b, c, d; }, b) == 4 && sizeof(struct { char a[3], b, c, d; }) == 8'],
    ['sizeof(char __near *) == 2 && sizeof(char __tiny *) == 1 && sizeof(char __far *) == 4'],
    ['sizeof 40000 == 4 && sizeof 0x9000 == 2 && (unsigned short)1 - 2 > 0 && -1L < 1u'],
  ])('has %s', (condition) => {
    expect(messagesOf(`_Static_assert(${condition}, "");`, cc900)).toEqual([]);
  });

  it('fills bit-fields from the top bit, unless it is told otherwise', () => {
    const text = 'struct { unsigned a : 1, b : 3; } x = { 1, 3 };';
    expect([bytesOfX(text, cc900), bytesOfX(text, { ...cc900, bitFieldsFromBitZero: true })]).toEqual(['00b0', '0700']);
  });
});

it("takes Toshiba's keywords and pragmas", () => {
  const { unit, diagnostics } = analyse(
    `#pragma io PORT 0x10
     unsigned char PORT; unsigned char __io(0x20) OTHER;
     #pragma section data fast
     int __near count = 1;
     #pragma inline twice
     #pragma adecl
     int twice(int n) { return 2 * n; }
     int __cdecl plain(void) { __ASM("ld hl,1"); return __HL; }
     typedef void __interrupt Handler(void); Handler *vector;
     void __regbank(2) quick(void) { __DI(); }`,
    cc900,
  );
  expect(diagnostics).toEqual([]);
  expect(unit.ioVariables).toMatchObject([{ address: 0x10, type: { isVolatile: true } }, { address: 0x20 }]);
  expect(unit.variables).toMatchObject([
    { section: 'fast', type: { space: 'near' } },
    { type: { target: { isInterrupt: true } } },
  ]);
  expect(unit.functions.map(({ symbol }) => symbol)).toMatchObject([
    { inlining: 'hint', type: { convention: 'adecl' } },
    { type: { convention: 'cdecl' } },
    { type: { isInterrupt: true, registerBank: 2 } },
  ]);
});

it("gives 'aligned' its meaning in the name of a type, and lets '#pragma pack' limit it on a bit-field, as GCC does", () => {
  const packed = '#pragma pack(1)\nstruct s { char a; __attribute__((aligned(16))) char b : 4; };';
  expect(bytesOfX(`${packed} char x[] = { sizeof(struct s), _Alignof(int __attribute__((aligned(16)))) };`)).toBe(
    '0210',
  );
});

it("puts a 'noinit' variable in the section that the start-up code does not clear", () => {
  expect(analyse('int kept __attribute__((noinit));').unit.variables).toMatchObject([{ section: 'noinit' }]);
});

it('pastes a universal character name', () => {
  expect(preprocess('#define JOIN(a, b) a ## b\nJOIN(x, 1\\u00e9)')).toBe('x1é');
});

it('keeps the store to a bit-field clear of the member beside it', () => {
  const [{ type }] = analyse('struct { int flag : 3; volatile char shared; } x;').unit.variables;
  expect(type).toMatchObject({ record: { members: [{ bitField: { unitSize: 1 } }, { offset: 1 }] } });
});

it('keeps the bytes of Shift-JIS text, in which a second byte may be a backslash', () => {
  const text = Buffer.concat([
    Buffer.from('// '),
    Buffer.from('8b40945c', 'hex'),
    Buffer.from('\r\nchar x[] = "'),
    Buffer.from('955c8ea6', 'hex'),
    Buffer.from('";'),
  ]);
  expect(bytesOfX(text)).toBe('955c8ea600');
});

it('finds headers whatever their case and slashes, and includes a guarded one once', () => {
  const files = {
    '/main.c':
      '#include "Sub\\A.H"\n#define NAME <b.h>\n#include NAME\n#include "sub/a.h"\n#if __has_include(<c.h>)\nc\n#endif\nVALUE',
    '/sub/a.h': '#ifndef A\n#define A\na __FILE__\n#endif',
    '/include/b.h': '#pragma once\nb\n#include <b.h>',
  };
  expect(preprocess(files, { defines: { VALUE: '1 + 2' } })).toBe('a "sub/a.h" b 1 + 2');
});

describe('diagnostics', () => {
  it.each([
    ['g();', 'implicit-function-declaration'],
    ['printf("%d %s", 1, n);', 'format'],
    ['printf("%lld", n);', 'format'],
    ['printf("%d");', 'format'],
    ['p = (volatile int *)p;', 'discarded-qualifiers'],
    ['n = 2147483647 + 1;', 'integer-overflow'],
    ['*(char *)p = 300;', 'constant-conversion'],
    ['s.b = 4;', 'constant-conversion'],
    ['n == 1;', 'unused-value'],
    ['f;', 'unused-value'],
    ['if (n = 1) f();', 'parentheses'],
    ['if (n & 1 == 0) f();', 'parentheses'],
    ['for (unsigned char i = 0; i < 256; i++) f();', 'tautological-compare'],
    ['n = 1 << 32;', 'shift-count-overflow'],
    ['int a[2]; a[2] = 0;', 'array-bounds'],
    ['n = p == 1;', 'int-conversion'],
    ['n = p == &s;', 'incompatible-pointer-types'],
    ['} void __regbank(0) g(void) {', 'register-bank'],
    ['int unused;', 'unused-variable'],
    ['} int g(void) { if (n) return 1;', 'return-type'],
    ['} int *g(void) { int a; return &a;', 'return-stack-address'],
  ])('warns of %s', (body, code) => {
    expect(analyse(inFunction(body)).diagnostics).toMatchObject([{ severity: 'warning', code }]);
  });

  it.each([
    '*(unsigned char *)p = ~0x80; n = 1 << 31; (void)n; *(volatile int *)p;',
    'n = sizeof n > 4 ? 1 << 40 : 0; if ((n = 1)) printf("%*u %% %c %p", 2, s.b, n, p);',
    '} int g(void) { for (;;) if (n) return 1; } int h(void) { switch (n) { case 1: return 1; default: __builtin_trap(); }',
    '\n#pragma GCC diagnostic ignored "-Wunused-value"\nn;',
  ])('does not warn of %s', (body) => {
    expect(messagesOf(inFunction(body))).toEqual([]);
  });

  it.each([
    ['_Complex double z;', 'complex arithmetic'],
    ['_Atomic int a;', "'_Atomic'"],
    ['static _Thread_local int t;', 'thread-local storage'],
    ['int g(void) { return 1; }', "the nested function 'g'"],
    ['typedef int v __attribute__((vector_size(8)));', "the attribute 'vector_size'"],
    ['asm("ld %0,1" : "=r"(n));', "'asm' with operands"],
    ['__builtin_apply_args();', "the builtin '__builtin_apply_args'"],
    ['struct { int a[n]; } v;', 'a variable-length array in a struct'],
  ])('refuses %s by name', (body, name) => {
    expect(analyse(inFunction(body)).diagnostics[0]).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining(name),
    });
  });

  it('gives each mistake one error, and goes on', () => {
    const text = `uint8_t level;
      struct s { int a } s;
      int f(int n) {
        n = (1 + ;
        for (n = 0; n < ; n++) { s.a++; }
        s.b = levl
        goto in; { int row[n]; in: row[0] = 1; }
        return f(1, 2);
      }
      long f(int);`;
    expect(analyse(text).diagnostics.map(({ line, message }) => `${line}: ${message}`)).toEqual([
      "1: unknown type name 'uint8_t'; it is in <stdint.h>",
      "2: expected ';' after the member",
      "4: expected an expression before ';'",
      "5: expected an expression before ';'",
      "6: no member named 'b' in 'struct s'",
      "6: 'levl' is not declared; did you mean 'level'?",
      "6: expected ';' after the expression",
      "8: too many arguments to 'f': expected 1, have 2",
      "7: cannot jump into the scope of the variable-length array 'row'",
      "10: conflicting types for 'f': 'long (int)' and 'int (int)'",
    ]);
  });

  it('gives the chain of macros and includes', () => {
    const files = { '/main.c': '\n#include "a.h"', '/a.h': '#define IN(x) x.y\n#define OUT IN(1)\nint n = OUT;' };
    expect(analyse(files).diagnostics).toMatchObject([
      {
        file: '/a.h',
        line: 3,
        column: 9,
        related: [
          { line: 2, message: "expanded from macro 'OUT'" },
          { line: 1, column: 16, message: "expanded from macro 'IN'" },
          { file: '/main.c', line: 2 },
        ],
      },
    ]);
  });

  const chain = (length: number, link: (n: number) => string) => Array.from({ length }, (_, n) => link(n)).join('\n');
  it.each([
    [
      'unions',
      `union u0 { int a; }; ${chain(60, (n) => `union u${n + 1} { union u${n} a, b; };`)} void f(union u60 *p) { p[0] = p[1]; }`,
    ],
    [
      'function types',
      `typedef int a0, b0; ${chain(60, (n) => `typedef void (*a${n + 1})(a${n}, a${n}), (*b${n + 1})(b${n}, b${n});`)} a60 x; b60 x;`,
    ],
    ['constants', `const int c0 = 1; ${chain(60, (n) => `const int c${n + 1} = c${n} & c${n};`)}`],
  ])('does not follow every path through %s that double', (_, text) => {
    expect(messagesOf(text)).toEqual([]);
  });

  const doubling = Array.from({ length: 40 }, (_, i) => `#define M${i + 1} M${i} M${i}\n`).join('');
  it.each([
    ['parentheses', `int n = ${'('.repeat(1e5)}`],
    ['blocks', `void f(void) ${'{'.repeat(1e5)}`],
    ['pointers', `int ${'*'.repeat(1e5)}p;`],
    ['operators', `int n; int f(void) { return n${' + n'.repeat(1e4)}; }`],
    ['conditions', `#if ${'!'.repeat(1e5)}1\n#endif`],
    ['macro arguments', `#define F(x) x\n${'F('.repeat(1000)}${')'.repeat(1000)}`],
    ['macros that double', `#define M0\n${doubling}M40`],
    ['includes', '#include "main.c"'],
    ['ranges', 'char a[] = { [0 ... 30000000] = 1 };'],
    ['ranges that need code', 'void f(int n) { int a[] = { [0 ... 30000] = n }; }'],
    ['initialized bytes', 'char a[20000000] = { 1 }, b[20000000] = { 1 };'],
    ['cleanups', `void c(int *); void f(void) { ${chain(300, (n) => `int v${n} __attribute__((cleanup(c)));`)} }`],
  ])('has a limit on %s', (_, text) => {
    expect(analyse(text).diagnostics.at(-1)).toMatchObject({ code: 'limit' });
  });
});

it('never fails on a damaged source', () => {
  const tokens =
    `#define M(a, ...) a ## 1 #a __VA_ARGS__ \n #if 1 > 0 \n typedef struct s { int a : 3 , b [ 2 ] ; union { char c ; } ; } T ;
    enum e { A = 1 } ; static const T t [ ] = { [ 1 ] = { . b = { 1 , A } } , 2 } , * q = & t [ 1 ] ; \n #endif \n
    int f ( a , g ) char a ; int ( * g ) ( void * , ... ) ; { int v [ a ] ; T u = ( T ) { 0 } ; switch ( a ) { case 1 ... 2 : break ; default : goto l ; }
    l : for ( ; a -- ; ) u . a += sizeof v ? g ( "s" , 1.5f ) : ( { __builtin_clz ( a ) ; } ) ; asm ( "" : : "r" ( a ) ) ; return _Generic ( a , char : q -> c ) ; }`.split(
      ' ',
    );
  let state = seedOr(3);
  const below = (limit: number) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8) % limit;
  let refused = 0;
  for (let run = 0; run < scaled(400); run++) {
    const damaged = [...tokens];
    for (let edits = 1 + below(4); edits > 0; edits--)
      damaged.splice(below(damaged.length), below(3), tokens[below(tokens.length)]);
    const text = damaged.join(' ');
    expect(() => (refused += Number(analyse(text).hasErrors)), text).not.toThrow();
  }
  expect(refused).toBeGreaterThan(scaled(200));
});

it('never fails on a jumble of directives and macros', () => {
  const words = `A B F G ( ) , # ## ... __VA_ARGS__ __VA_OPT__ defined 0 1 / << ? : " ' \\ /* */ < > "main.c" __LINE__ _Pragma`;
  const directives = [
    '',
    '',
    '',
    ...'define undef if ifdef elif else endif include line pragma'.split(' ').map((name) => `#${name} `),
  ];
  const line = fc.tuple(fc.constantFrom(...directives), fc.array(fc.constantFrom(...words.split(' '), ' ', ' ')));
  const macros = '#define A B F\n#define F(A, ...) G(#A, A ## __VA_ARGS__) A\n#define G(A, B) F(B) A\n';
  let refused = 0;
  const property = fc.property(fc.array(line, { minLength: 1 }), (lines) => {
    refused += Number(analyse(macros + lines.map((each) => each.flat().join('')).join('\n')).hasErrors);
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(400) });
  expect(refused).toBeGreaterThan(scaled(200));
});
