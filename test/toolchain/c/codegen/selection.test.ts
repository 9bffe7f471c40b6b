import { describe, expect, it } from 'vitest';
import { SFRS } from '../../../../chip/sfr/table';
import { compileText, type Mode } from '../../../support/run-c';

const OPTIMISED: Mode = { abi: 'cc900', optimize: 2 };

/** The instructions of `f`, with single spaces. */
function codeOf(source: string, mode = OPTIMISED): string[] {
  const { assembly, pieces, diagnostics } = compileText(source, mode);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const { firstLine, endLine } = pieces.find(({ symbol }) => symbol === '_f')!;
  const lines = assembly.split('\n').slice(firstLine, endLine - 1);
  return lines.filter((line) => /^\s+(?!public)/.test(line)).map((line) => line.trim().replace(/\s+/g, ' '));
}

describe('instruction selection', () => {
  it.each([
    ['djnz for a counted loop', 'void f(char *p) { for (int i = 0; i < 100; i++) *p++ = 1; }', /djnz/],
    ['a post-increment', 'void f(long *p, long *q) { while (*q) *p++ = *q++; }', /\(x\w+\+:4\)/],
    [
      'one pointer for neighbours in an array',
      'long a[9]; void f(int i) { for (; i > 0; i--) a[i] = a[i - 1]; }',
      /^(?:(?!_a)[^])*_a(?:(?!_a|exts)[^])*$/,
    ],
    ['a block move', 'struct s { char c[40]; } a, b; void f(void) { a = b; }', /ldirw/],
    ['a bit test in memory', 'long x; int f(void) { return x & 0x20000 ? 3 : 4; }', /bit 1,\(_x\+2\)/],
    [
      'a bit set in a field',
      'struct { unsigned a : 1, b : 1; } s; void f(void) { s.b = 1; }',
      /^set 6,\(_s\+1\)\nret$/,
    ],
    ['an increment in memory', 'int n; void f(void) { n++; }', /^incw 1,\(_n\)\nret$/],
    [
      'bytes for byte arithmetic',
      'char a, b; char f(void) { return a * 2 + b; }',
      /^ld l,\(_a\)\nadd l,l\nadd l,\(_b\)\nret$/,
    ],
    ['a widening product', 'long f(int a, int b) { return (long)a * b; }', /muls xhl,/],
    ['an index register', 'char f(char *p, int i) { return p[i]; }', /\(x\w+\+(ix|iy|wa|bc|de|hl)\)/],
    ['a short address for __near', 'int __near n; int f(void) { return n; }', /\(_n:16\)/],
    ['a jump for a last call', 'void g(void); void f(void) { g(); }', /^jp _g$/],
    [
      'no call of a small function',
      'static int g(int x) { return x + 1; } int f(void) { return g(2); }',
      /^ld hl,3\nret$/,
    ],
    [
      'no call for floating constants',
      'static float g(float x) { return x * 2.5 + 1; } int f(void) { return g(2); }',
      /^ld hl,6\nret$/,
    ],
    [
      'a jump table',
      `void g(int); void f(int x) { switch (x) { ${[0, 1, 2, 3, 4, 6].map((n) => `case ${n}: g(${n * n}); break;`).join(' ')} } }`,
      /jp \(x\w+\)[^]*(\ndl .*){7}$/,
    ],
  ])('has %s', (_, source, pattern) => {
    expect(codeOf(source).join('\n')).toMatch(pattern);
  });

  it('shows the C lines as comments', () => {
    expect(compileText('int f(void)\n{\n  return 7; /* @x */\n}', OPTIMISED).assembly).toMatch(
      /^; 3: return 7;\n\tld\thl,7$/m,
    );
  });

  it('refuses by name a frame that it cannot address', () => {
    const source = 'struct s { char c[40000]; }; int f(struct s big, int x) { return x; }';
    expect(compileText(source, { abi: 'ilp32', optimize: 2 }).diagnostics[0].message).toMatch(/'f'.*32 KB/);
  });
});

describe.each([0, 2] as const)('at -O%i', (optimize) => {
  const mode: Mode = { abi: 'ilp32', optimize };

  it('an SFR is changed by one instruction only if it allows that', () => {
    const bytes = SFRS.filter(
      ({ size, address }) => size === 1 && SFRS.filter((other) => other.address === address).length === 1,
    );
    for (const allows of [true, false]) {
      const changes = bytes
        .filter(({ rmw }) => rmw === allows)
        .map(({ address }) => {
          const sfr = `*(volatile unsigned char *)${address}`;
          return `${sfr} |= 4; ${sfr} &= ~3; ${sfr} += 1;`;
        });
      const modifying = codeOf(`void f(void) { ${changes.join('\n')} }`, mode).filter((line) =>
        /^(?!ld ).*\(0x/.test(line),
      );
      expect(changes.length).toBeGreaterThan(20);
      expect(modifying).toHaveLength(allows ? 3 * changes.length : 0);
    }
  });

  it('a volatile object in a section of its own, which may lie over the SFRs, is read and written apart', () => {
    const changes = (attribute: string) => codeOf(`volatile char v ${attribute}; void f(void) { v |= 1; }`, mode);
    expect(changes('')).toContain('set 0,(_v)');
    expect(changes('__attribute__((section("io")))').filter((line) => /^(?!ld ).*\(_v/.test(line))).toEqual([]);
  });

  it('a volatile object behind a pointer is read and written apart', () => {
    expect(
      codeOf('void f(volatile char *p) { *p |= 1; }', mode).filter((line) => /^(?!ld ).*\(x(?!sp)/.test(line)),
    ).toEqual([]);
  });

  it('volatile accesses keep their size, number and order', () => {
    const source = `extern volatile long a; extern volatile short b; extern volatile struct { short x : 3; } c;
      char f(void) { a; b = 1; b = 1; if (a & 1) c.x = 1; char low = a; b; return low; }`;
    const sizeOf = (line: string) =>
      /\bx(?!sp)\w\w\b/.test(line) ? 4 : /^\w+w |\b(wa|bc|de|hl|i[xyz])\b/.test(line) ? 2 : 1;
    const accesses = codeOf(source, mode).flatMap((line) => {
      const [, name, isWrite] = /\(_(\w)\)(,)?/.exec(line) ?? [];
      return name ? `${isWrite ? 'write' : 'read'} ${name}${sizeOf(line)}` : [];
    });
    expect(accesses).toEqual([
      'read a4',
      'write b2',
      'write b2',
      'read a4',
      'read c2',
      'write c2',
      'read a4',
      'read b2',
    ]);
  });

  it('an interrupt function saves what it and its callees change', () => {
    const scratch = ['xiy', 'xix', 'xhl', 'xde', 'xbc', 'xwa'];
    const around = (registers: string[]) => [
      ...registers.map((name) => `push ${name}`),
      'call _g',
      ...registers.toReversed().map((name) => `pop ${name}`),
      'reti',
    ];
    expect(codeOf('void __interrupt f(void) {}', mode)).toEqual(['reti']);
    expect(codeOf('void g(void); void __interrupt f(void) { g(); }', mode)).toEqual(around(scratch));
    expect(codeOf('void g(void); void __regbank(2) f(void) { g(); }', mode)).toEqual([
      'ldf 2',
      ...around(['xiy', 'xix']),
    ]);
    expect(codeOf('void g(void); void __regbank(-1) f(void) { g(); }', mode)).toEqual(around([]));
  });

  it('a function of only assembly gets no prologue', () => {
    expect(codeOf('void f(long x) { __asm(" ld xiz,(xsp+4)"); }', mode)).toEqual(['ld xiz,(xsp+4)', 'ret']);
  });
});
