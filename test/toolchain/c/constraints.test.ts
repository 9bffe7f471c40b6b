import { describe, expect, it } from 'vitest';
import { analyse, messagesOf } from '../../support/c-analysis';

const severitiesOf = (text: string, options = {}) => analyse(text, options).diagnostics.map(({ severity }) => severity);

describe('a violation of C11', () => {
  it.each([
    'int \\u0041x;',
    'struct s { _Alignas(4) int a : 1; };',
    'struct s { _Alignas(1) int a; };',
    '_Alignas(4) typedef int T;',
    'int f(void) { register _Alignas(4) int r = 0; return r; }',
    'int a = sizeof(_Alignas(4) int);',
    'void (*restrict p)(void);',
    'typedef int A[2]; restrict A a;',
    '_Noreturn int a;',
    'typedef inline int F(void);',
    'void f(inline int a);',
    'inline int main(void) {}',
    'void f(int a[static]);',
    'void f(int a[*]) {}',
    'int (*f)(a, b);',
    'void f(const void);',
    'int f() { return 0; } int f(int);',
    'unsigned a[] = L"a";',
    'void f(void) { __func__[0] = 1; }',
    '#if 1, 2\n#endif',
  ])('is an error: %s', (text) => {
    expect(severitiesOf(text)[0]).toBe('error');
  });

  it.each([
    ['int *p = 1;', 'int-conversion'],
    ['int f(int *p) { return p; }', 'int-conversion'],
    ['char c; int *p = &c;', 'incompatible-pointer-types'],
    ['void g(int); int (*p)(int) = g;', 'incompatible-function-pointer-types'],
    ['void f(void) { return 1; }', 'return-mismatch'],
    ['int f(void) { return; }', 'return-mismatch'],
  ])('is an error, but for old sources a warning: %s', (text, code) => {
    expect(analyse(text).diagnostics).toMatchObject([{ severity: 'error', code }]);
    expect(severitiesOf(text, { abi: 'cc900', permissive: false })).toEqual(['error']);
    expect(severitiesOf(text, { abi: 'cc900' })).toEqual(['warning']);
    expect(severitiesOf(text, { permissive: true })).toEqual(['warning']);
    expect(severitiesOf(`#pragma GCC diagnostic warning "-W${code}"\n${text}`)).toEqual(['warning']);
  });

  it.each([
    'long long x = 18446744073709551615;',
    'int n = sizeof(void);',
    'void f(void *p) { p++; p++; }',
    'struct s { int a; } v; void f(void) { v = (struct s)v; }',
    'int f(int *p, void *q) { return p < q; }',
    'int f(int *p) { return p < 0; }',
    'int f(void (*p)(void), void *q) { return p == q; }',
    'void *f(void (*p)(void)) { return p; }',
    'void f(int n) { n ? f(0) : 1; }',
    'void *f(int *restrict *p) { return p; }',
    'long n; int *p = &n;',
    'int *p; const int **q = &p;',
    'enum { A = 2147483647, B };',
    'enum e *p;',
    'struct { int a; };',
    'struct s {};',
    'struct s { int a, b[]; } a[2];',
    'struct s { int a, b[]; }; struct t { struct s s; int c; };',
    'struct s { int a, b[]; } v = { 1, { 2 } };',
    'static int s; inline int f(void) { return s; }',
    'inline int f(void) { static int s; return s++; }',
    'int a[0];',
    'static int a[];',
    'int a[2] = {};',
    'int a = { { 1 } };',
    'void f(void) { a: }',
    'void f(void) { return f(); }',
    'int f(a) { return a; }',
    'void f(void) {};',
    '#define A+1',
    '#define A __VA_ARGS__',
    '#define A(x, ...) x\nint a = A(1);',
    '#if 9223372036854775807 + 1\n#endif',
    '#if 1\n#endif x',
    '#line 0',
    '#undef __FILE__',
  ])('is one warning where GCC gives it a meaning: %s', (text) => {
    expect(severitiesOf(text)).toEqual(['warning']);
  });
});

it.each([
  '__extension__ struct s { int a[0]; }; void *f(void *p) { return __extension__(p + 1); }',
  '#pragma GCC diagnostic ignored "-Wpedantic"\nint a[0];',
  '#define A(x, ...) x, ##__VA_ARGS__\nint a = A(1);',
  'static int s; extern inline int f(void) { return s; }',
  'void (*p)(void) = (void *)0; int f(void) { return p == (void *)0; }',
  '#if 0\n#if 1\n#endif x\n#endif',
])('gives no warning for %s', (text) => {
  expect(messagesOf(text)).toEqual([]);
});
