import { describe, expect, it } from 'vitest';
import { MODES, runC } from '../../../support/run-c';

/** A check that fails ends the program with its line as the status. `ID` hides a value from the optimiser. */
const PRELUDE = `#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#define CHECK(condition) do { if (!(condition)) _Exit(__LINE__); } while (0)
#define ID(value) ({ volatile __typeof__(value) hidden = (value); hidden; })
#line 1
`;

const PROGRAMS: Record<string, string> = {
  'multiplies, divides and shifts 32 and 64 bits': `int main(void) {
    CHECK(ID(123456789L) * ID(-987L) == (int32_t)0xA1105009);
    CHECK(ID(4000000000UL) / ID(7UL) == 571428571 && ID(4000000000UL) % ID(70000UL) == 60000);
    CHECK(ID(-7L) / ID(2L) == -3 && ID(-7L) % ID(2L) == -1 && ID(7L) % ID(-2L) == 1 && ID(-7L) / 4 == -1);
    CHECK(ID(0xFFFFFFFFULL) * ID(0xFFFFFFFFULL) == 0xFFFFFFFE00000001ULL);
    CHECK(ID(-1000000000000LL) / ID(7LL) == -142857142857 && ID(1000000000000LL) % ID(-99999999999LL) == 10);
    for (int n = 0; n < 64; n++) {
      CHECK((ID(1ULL) << n) >> n == 1 && ID(INT64_MIN) >> n == (int64_t)(~0ULL << (63 - n)));
      if (n < 32) CHECK(ID(0x80000000UL) >> n == ID(1UL) << (31 - n));
    }
  }`,
  'calls the library for floating point': `int main(void) {
    CHECK(ID(0.1) + ID(0.2) == 0.30000000000000004 && ID(1.5f) * ID(-2.0f) == -3.0f);
    CHECK((long)ID(-2.75) == -2 && (double)ID(4000000000UL) == 4e9 && (float)ID(0.1) == 0.1f);
    double nan = ID(0.0) / ID(0.0);
    CHECK(!(nan < 1) && !(nan >= 1) && nan != nan && nan && !ID(-0.0));
  }`,
  'passes and returns structs of every size': `
    #define TRY(n) { struct s { char c[n]; } a, b; struct s (*f)(int, struct s, int) = (void *)pass##n; \\
      for (int i = 0; i < n; i++) a.c[i] = i + 1; \\
      b = f(5, a, 7); CHECK(b.c[n - 1] == n + 35 && a.c[n - 1] == n && (n == 1 || b.c[0] == 1)); }
    #define PASS(n) struct t##n { char c[n]; } pass##n(int x, struct t##n s, int y) { s.c[n - 1] += x * y; return s; }
    PASS(1) PASS(2) PASS(3) PASS(4) PASS(7) PASS(13) PASS(40)
    int main(void) { TRY(1) TRY(2) TRY(3) TRY(4) TRY(7) TRY(13) TRY(40) }`,
  'takes variable arguments of mixed sizes': `struct pair { char a; long b; };
    long long sum(int count, ...) {
      va_list list; va_start(list, count);
      long long total = va_arg(list, int); total += va_arg(list, long long);
      total += va_arg(list, double); total += va_arg(list, struct pair).b;
      return total + count;
    }
    int main(void) { CHECK(sum(1, (char)-2, 1LL << 40, 8.0f, (struct pair){ 1, 70000 }) == (1LL << 40) + 70007); }`,
  'clears and fills what an initialiser leaves out': `
    void __attribute__((noinline)) soil(void) { volatile char junk[200]; for (int i = 0; i < 200; i++) junk[i] = -1; }
    void __attribute__((noinline)) test(int x) {
      char odd[19] = { x }; short table[30] = { 1, 2, 3, x, 5, 6, [25] = 9, 8 };
      for (int i = 1; i < 19; i++) CHECK(ID(&odd[0])[i] == 0);
      long total = 0; for (int i = 0; i < 30; i++) total += ID(&table[0])[i] * (i + 1);
      CHECK(total == 1 + 4 + 9 + 16 + 25 + 36 + 234 + 216);
    }
    int main(void) { soil(); test(4); }`,
  'keeps bit-fields apart, also across units': `
    struct __attribute__((packed)) { unsigned a : 3; long b : 31; unsigned long long c : 50; int d : 2; } s;
    int main(void) {
      s.a = 5; s.b = ID(-3L); s.c = ID(~0ULL); CHECK((s.d = ID(3)) == -1);
      s.c++; s.b -= 1;
      CHECK(s.a == 5 && s.b == -4 && s.c == 0 && s.d == -1);
    }`,
  'computes in the width of a bit-field that is wider than int, as GCC does': `
    struct { unsigned long long a : 33, b : 40; long long c : 35; } s = { 0x100000, 0x100000, -1 };
    int main(void) {
      CHECK(s.a * s.a == 0 && s.a * s.b == 0 && s.a * ID(0x100000ULL) == 1ULL << 40);
      CHECK(s.b << 19 == 1ULL << 39 && s.b << 20 == 0 && -s.a == 0x1FFF00000 && ~s.b >> 32 == 255);
      CHECK(s.a + s.c == 0xFFFFF && s.b + s.c == 0xFFFFF && s.c > s.b && s.c < s.a && s.a - ID(0x100001LL) < 0);
      s.b /= s.c; CHECK(s.b == 0);
    }`,
  'keeps the top bit of an enumeration in a bit-field': `enum flag { OFF, ON }; enum side { LEFT = -1, RIGHT };
    struct { enum flag on : 1; enum side side : 1; } s = { ON, LEFT };
    int main(void) { CHECK(s.on == ON && s.side == LEFT); }`,
  'lets a narrow counter wrap where no test prevents it': `long table[512];
    #define SUM(T, from, test, next, index) ({ long sum = 0; int rounds = 0; \\
      for (T i = ID((T)from); test && rounds++ < 8; next) sum += middle[index]; sum; })
    int main(void) {
      long *middle = table + 256;
      for (int i = -256; i < 256; i++) middle[i] = i;
      CHECK(SUM(int8_t, 126, i <= 127, i++, i) == 126 + 127 - 128 - 127 - 126 - 125 - 124 - 123);
      CHECK(SUM(int8_t, 124, i < 127, i += 2, i) == 124 + 126 - 128 - 126 - 124 - 122 - 120 - 118);
      CHECK(SUM(uint8_t, 2, i < 3, i--, (uint8_t)(i - 1)) == 1 + 0 + 255);
      CHECK(SUM(uint8_t, 3, i != 0, i--, (uint8_t)(i - 2)) == 1 + 0 + 255);
      CHECK(SUM(uint8_t, 253, i < 255, i++, (uint8_t)(i + 2)) == 255 + 0);
      CHECK(SUM(int8_t, -126, i > -128, i--, (int8_t)(i - 1)) == -127 - 128);
    }`,
  'shifts a word by 16, as code for 16 bits expects': `int main(void) {
    CHECK((uint16_t)(ID((uint16_t)3) << ID(16)) == 0 && ID((uint16_t)3) >> ID(16) == 0 && ID((uint16_t)3) << ID(0) == 3); }`,
  'ends the names that an if or a loop declares with it': `enum { IN };
    int main(void) {
      if (sizeof(enum { IN = 1 })) CHECK(IN == 1);
      do (void)sizeof(enum { IN = 2 }); while (IN);
      while (sizeof(enum { IN = 3 }) && IN != 3) {}
      switch (sizeof(enum { IN = 4 })) default: CHECK(IN == 4);
      CHECK(IN == 0);
    }`,
  'runs the cleanups on every way out of a scope': `long trace;
    void note(int *n) { trace = trace * 10 + *n; *n = 0; }
    #define NOTED(name, n) int name __attribute__((cleanup(note))) = n
    int leave(int how) {
      NOTED(a, 1);
      for (NOTED(b, 2); b == 2; b = 3) {
        NOTED(c, 4);
        switch (how) {
        case 0: { NOTED(d, 5); break; }
        case 1: continue;
        case 2: return c;
        case 3: goto out;
        case 4: return ({ NOTED(e, 6); e + 1; });
        }
        break;
      }
      out: return a;
    }
    #define TRACE(how, result) (trace = 0, leave(how) == result ? trace : -1)
    int main(void) { CHECK(TRACE(0, 1) == 5421 && TRACE(1, 1) == 431 && TRACE(2, 4) == 421 && TRACE(3, 1) == 421 && TRACE(4, 7) == 6421); }`,
  'passes a long double to printf, and more after it': `#include <stdio.h>
    #include <string.h>
    int main(void) { char text[20]; sprintf(text, "%.1Lf %.1Lf %d", 1.5L, 2.5L, 7); CHECK(!strcmp(text, "1.5 2.5 7")); }`,
  'aligns a function': `void first(void) {} __attribute__((aligned(64))) void second(void) {}
    int main(void) { first(); CHECK(ID((uintptr_t)second) % 64 == 0 && __alignof__(second) == 64); }`,
  'gives the same for constants that it folds after inlining': `#include <string.h>
    #define SAME(T, U, a, op, b) { T x = a, y = b; U known = x op y, hidden = ID(x) op ID(y); CHECK(!memcmp(&known, &hidden, sizeof known)); }
    int main(void) {
      SAME(float, float, 0.1f, +, 0.2f) SAME(float, double, 1, /, 3) SAME(double, float, 1e300, *, -2) SAME(double, double, 0, /, 0)
      SAME(double, long, 0.5, -, 3) SAME(double, unsigned long long, 1e19, +, 1) SAME(double, long, 1e19, +, 1) SAME(float, int, -0.0f, >=, 0)
      SAME(long long, float, -9007199791611905, /, 1) SAME(unsigned long, double, 4000000000, +, 1) SAME(long long, long long, -7, %, 2)
      SAME(unsigned long long, long long, -7, /, 3) SAME(long long, long long, -7, >>, 33) SAME(long long, long long, 3037000500, *, 3)
    }`,
  'frees a variable-length array however its scope is left': `int main(void) {
    char *first = 0; int round = 0;
    again:;
    for (int i = 0; i < 3; i++) { char a[ID(100)]; if (!first) first = a; CHECK(a == first); if (i) continue; }
    { char b[ID(100)]; CHECK(b == first); if (++round < 3) goto again; }
    _Alignas(32) char aligned[3]; CHECK(ID((uintptr_t)aligned) % 32 == 0);
  }`,
  'has frames larger than a displacement reaches': `
    long big(int x) { char a[20000], b[20000]; ID(&a[0])[19999] = x; ID(&b[0])[0] = 2; return a[19999] * b[0] + x; }
    int main(void) { CHECK(big(ID(7)) == 21); }`,
  'keeps locals through longjmp': `#include <setjmp.h>
    jmp_buf back; void __attribute__((noinline)) leave(int n) { longjmp(back, n); }
    int main(void) { int kept = ID(41); volatile int rounds = 0;
      if (setjmp(back) < 3) leave(++rounds);
      CHECK(kept == 41 && rounds == 3); }`,
  'switches by table, by search and by range, and jumps to computed labels': `
    int pick(long x) { switch (x) { case -2: return 1; case -1: return 2; case 0: return 3; case 1: x = 9;
      case 3: return x; case 4: return 6; case 5: return 7; case 100 ... 200: return 8; case 70000: return 10; } return 0; }
    int main(void) {
      static const long given[] = { -3, -2, 0, 1, 2, 3, 5, 6, 100, 200, 201, 70000, 70000 - 65536 };
      static const int wanted[] = { 0, 1, 3, 9, 0, 3, 7, 0, 8, 8, 0, 10, 0 };
      static void *const next[] = { &&loop, &&done };
      int i = 0;
      loop: CHECK(pick(given[i]) == wanted[i]); goto *next[++i == 13];
      done: CHECK(i == 13);
    }`,
  'compiles an access far outside an array that never runs': `char a[4];
    int main(void) { if (ID(0)) return a[0x3000000] + a[-0x100000]; }`,
  'links aliases, weak names, sections, near variables and what only assembly calls': `
    __attribute__((section(".own"))) int next(int x) { return x + 1; }
    int other_name(int) __attribute__((alias("next")));
    extern int missing(void) __attribute__((weak));
    int __near größe = 5;
    static int twice(int x) { return 2 * x; }
    int eight(void) { __ASM(" pushw 0\\n pushw 4"); __ASM(" call _twice"); __ASM(" inc 4,xsp"); return __HL; }
    __attribute__((naked)) int nine(void) { __asm(" ld xhl,9\\n ret"); }
    int main(void) { __DMAC0 = 7; CHECK(other_name(größe) == 6 && !missing && eight() == 8 && nine() == 9 && __DMAC0 == 7); }`,
  'lets assembly read its arguments and use register variables': `
    short difference(short a, long b) { __ASM(" ld hl,(xsp+4)"); 
    #if __SIZEOF_INT__ == 2
      __ASM(" sub hl,(xsp+6)");
    #else
      __ASM(" sub hl,(xsp+8)");
    #endif
      return __HL; }
    int swap(unsigned short x) { int kept = ID(3); __WA = x; __asm(" ex a,w"); __asm(" ld xiz,0"); return __WA + kept; }
    int main(void) { long held = ID(99L); CHECK(difference(10, 3) == 7 && swap(0x1234) == 0x3415 && held == 99); }`,
};

describe.each(MODES)('compiled with --abi $abi -O$optimize, a program', (mode) => {
  it.each(Object.entries(PROGRAMS))('%s', (_, source) => {
    expect(runC(PRELUDE + source, mode).status).toBe(0);
  });

  it('fails where a check fails', () => {
    expect(runC(`${PRELUDE}int main(void) {\nCHECK(ID(1) == 2); }`, mode).status).toBe(2);
  });
});

describe.each([0, 2] as const)("cc900's conventions at -O%i", (optimize) => {
  it('hold for calls to assembly and from it', () => {
    const assembly = `	$MAXIMUM
	public	.mix,_drive
	extern	large .callee,_wide,C9H_remlu
f_code	section	code large
.mix:	ld	xhl,xde		; A, BC, XDE, and two words that were pushed in order
	add	l,a
	add	hl,bc
	add	hl,(xsp+6)
	sub	hl,(xsp+4)
	retd	4
_drive:	push	xiz
	ld	xiz,0x12345678
	pushw	50
	pushw	8
	ld	a,1
	ld	bc,2
	ld	xde,4
	call	.callee
	push	xhl
	pushw	3
	call	_wide
	inc	6,xsp
	ld	xwa,xiz
	ld	xbc,0x10000
	push	xhl
	call	C9H_remlu
	pop	xwa
	add	xhl,xwa
	pop	xiz
	ret
	end`;
    const source = `long __adecl mix(char, int, long, int, int); long drive(void);
      long __adecl callee(char a, int b, long c, int d, int e) { return a + b + c + d - e; }
      long wide(char a, long b) { return a * b; }
      int main(void) { CHECK(mix(1, 20, 0x10000, 500, 100) == 0x10000 + 421); CHECK(drive() == 147 + 0x5678); }`;
    expect(runC(PRELUDE + source, { abi: 'cc900', optimize }, { 'other.asm': assembly }).status).toBe(0);
  });
});
