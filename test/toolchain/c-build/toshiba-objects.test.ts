import { expect, test } from 'vitest';
import { cleanExit, problemsOf, runProject } from '../../support/c-build';
import { letter, libraryOf, moduleOf } from '../../support/object-modules';

const CC900 = { c: { abi: 'cc900' } };
const STDIO = '#include <stdio.h>\n';

/** As cc900 names a module: a function that is JP to an external, with its registers and stack as they are. */
const jumpModule = (symbol: string, external: string) =>
  moduleOf(symbol, 4, [0xe4, 1, 0x1b, 0xbc, letter('X'), 12, 3, 0xbd], external, 'old_c');
const rel = (symbol: string, external: string) => Uint8Array.from(jumpModule(symbol, external));

test('C calls a .rel and a .lib, which call each other, our library and C again', async () => {
  const files = {
    'main.c': `${STDIO}int old(int), say(const char *); long __adecl product(long, long);
      int mine(int n) { return n + 1; }
      int abs(int);
      int main(void) { say("hi"); printf("%d %ld %d", old(4), product(70000, 3), (*(int (*volatile)(int))abs)(-6)); }`,
    'old.rel': rel('_old', '_inner'),
    'old.lib': libraryOf(
      jumpModule('_spare', '_nowhere'),
      jumpModule('_inner', '_mine'),
      jumpModule('_say', '_puts'),
      jumpModule('.product', 'C9H_mulls'),
      // Theirs comes before ours.
      jumpModule('_abs', '_mine'),
    ),
  };
  expect(await runProject(files, CC900)).toEqual(cleanExit('hi\n5 210000 -5'));
  expect(problemsOf(files)).toContainEqual(expect.stringMatching(/^old.rel:1: .*use --abi cc900/));
});

test("cc900's floating-point helpers take addresses in XWA, XBC and XDE", async () => {
  const call = (helper: string, ...operands: string[]) =>
    `${operands.map((operand, at) => ` ld ${['xwa', 'xbc', 'xde'][at]},${operand}\n`).join('')} call ._${helper}\n`;
  const relations = [0, 1, 2, 3, 4, 5];
  const keep = (at: number) => ` add l,'0'\n ld (_holds+${at}),l\n`;
  const body = [
    call('fld_dl', '_d', '_whole'),
    call('fdiv_d', '_d', '_d', '_four'),
    call('fld_fd', '_f', '_d'),
    call('fneg_f', '_g', '_f'),
    call('fsub_f', '_g', '_g', '_f'),
    call('fld_lf', '_whole', '_g'),
    ...relations.map((relation) => call('fcmp_d', '_d', '_four', `${relation}`) + keep(relation)),
    ...relations.map((relation) => call('fcmp_zf', '_g', `${relation}`) + keep(6 + relation)),
  ].join('');
  const externs = [...new Set(body.match(/\.?_\w+/g))].join();
  const files = {
    'main.c': `${STDIO}long whole = -7; double d, four = 4; float f, g; char holds[13]; void work(void);
      int main(void) { work(); printf("%g %g %ld %s", d, g, whole, holds); }`,
    'work.asm': ` $maximum\n public _work\n extern ${externs}\nf_code section code\n_work:\n${body} ret\n`,
  };
  expect(await runProject(files, CC900)).toEqual(cleanExit('-1.75 3.5 3 110001001101'));
});

test.each([
  ['._fmul_x', /'._fmul_x'.*long double, whose layout is not established/],
  ['._fld_dx', /long double/],
  ['C9H_other', /a helper of cc900's/],
])('a module that needs %s is told what that is', (helper, message) => {
  const files = { 'main.c': 'void old(void); int main(void) { old(); }', 'old.rel': rel('_old', helper) };
  expect(problemsOf(files, CC900)).toEqual([expect.stringMatching(message)]);
});
