import { describe, expect, test } from 'vitest';
import { runTests } from '../../support/firmware-tests';

describe('running tests', () => {
  test('a failure shows its line, the expression and the values in it', async () => {
    const { outcomes, tests } = await runTests(`
	org	2000h
count:	db	?
LIMIT	equ	12
	org	3000h
test_adds:
	ld	a,2
	add	a,3
	; @assert A == 5 ; two and three
	ret
test_wrong:
	ld	(count),20
	calr	check
	ret
check:	ld	a,1
	; @assert (count) + A < LIMIT
	ret`);
    expect(outcomes).toEqual({
      test_adds: 'passed',
      test_wrong:
        '; @assert (count) + A < LIMIT => assertion failed: (count) + A < LIMIT, where (count) = 0x14 (20), A = 0x01, LIMIT = 0xC (12)',
    });
    expect(tests[1].failures[0]).toMatchObject({ line: 16, column: 4, stack: [{ name: 'test_wrong', line: 13 }] });
  });

  test('each test has a fresh machine, after setup', async () => {
    const body = `
	; @assert B == 7 && (4000h) == 1 && (TA0REG) != 9 && XSP == 49FFCh && $states < 100
	ld	(4000h),2
	ld	(TA0REG),9
	ld	b,0
	ret`;
    const { outcomes } = await runTests(`
	org	4000h
	db	1
	org	3000h
test_one:${body}
setup:	ld	b,7
	ret
test_two:${body}
	org	0FFFF00h
	dd	test_one`);
    expect(outcomes).toEqual({ test_one: 'passed', test_two: 'passed' });
  });

  test('hanging, halting, crashing and resetting fail, and spare the next test', async () => {
    const { outcomes } = await runTests(`
	org	3000h
test_hangs:
.spin:	jr	.spin
test_halts:
	halt
	ret
test_crashes:
	call	800000h
	ret
test_slow:
	; @timeout 20 ms
	ld	bc,20000
.loop:	djnz	bc,.loop
	ret
test_watchdog:
	; @timeout 1 s
	ld	(WDMOD),82h
.wait:	jr	.wait
test_after:
	ret`);
    expect(outcomes).toEqual({
      test_hangs: '.spin: jr .spin => the test did not return: the time limit of 5.00 ms of emulated time has passed',
      test_halts: 'halt => the test did not return: the CPU has halted, and nothing can wake it',
      test_crashes: expect.stringMatching(/^test_crashes: => Execution reached erased memory at 800000H, coming from/),
      test_slow: 'passed',
      test_watchdog: '.wait: jr .wait => the test did not return: the watchdog reset the chip',
      test_after: 'passed',
    });
  });

  test('faulty comments fail their test, or the file if they are in none', async () => {
    const { outcomes, problems } = await runTests(
      `
	; @frobnicate
	org	3000h
test_word:
	; @asert A == 0
	ret
test_syntax:
	; @assert A ==
	ret
test_name:
	; @assert nowhere
	ret
test_input:
	; @input switch missing on
	ret
test_zero:
	; @assert 1 / [A - A]
	ret
test_fine:
	jp	documented
	include	"library.inc"`,
      {},
      { '/project/library.inc': '; @file\n; @param A\ndocumented: ret\nunused: ; @assert 0\n\tret\ntest_memory: halt' },
    );
    expect(outcomes).toEqual({
      test_word: "; @asert A == 0 => @asert: this word is not known; did you mean '@assert'?",
      test_syntax: '; @assert A == => @assert: expected a value at the end',
      test_name: expect.stringContaining("'nowhere' is not a register, symbol or SFR"),
      test_input: expect.stringContaining('@input: switch.name'),
      test_zero: expect.stringContaining('division by zero'),
      test_fine: 'passed',
    });
    expect(problems).toEqual([expect.stringContaining('@frobnicate: this word is not known; the words are @assert')]);
  });

  test('a file that does not assemble, or has no tests, has errors', async () => {
    expect((await runTests('\torg 3000h\ntest_a:\tjp nowhere')).problems).toEqual([expect.stringContaining('nowhere')]);
    expect((await runTests('\torg 3000h\ntset_a:\tret')).problems).toEqual([expect.stringContaining('has no tests')]);
    const late = await runTests(
      '\tinclude "a.asm"\ntest_a:\tret',
      {},
      { '/project/a.asm': '\torg 3000h\n\tnop\n\tend' },
    );
    expect(late.problems).toEqual([expect.stringContaining('test_a is not assembled')]);
  });

  test('a test that is not assembled is reported as skipped', async () => {
    const { outcomes } = await runTests('\torg 3000h\ntest_a:\tret\n\tif 0\ntest_b:\tret\n\tendif\ntest_data:\tdb 1');
    expect(outcomes).toEqual({ test_a: 'passed', test_b: 'skipped' });
  });

  test('a comment in a shared routine must be reached by some test, of any shard', async () => {
    const source = (call: string) => `
	org	3000h
test_a:	ret
test_b:	${call}
	ret
helper:	nop
	; @assert 1
	ret`;
    const shard = { first: 0, count: 2 };
    expect(await runTests(source('calr helper'), { shard })).toMatchObject({
      problems: [],
      tests: [{ name: 'test_a' }],
    });
    expect((await runTests(source('nop'), { shard })).problems).toEqual(['; @assert 1 => never reached: @assert 1']);
    expect((await runTests(source('nop'), { filter: /_a/ })).problems).toEqual([]);
  });

  test('a broken data book rule is a note, and a failure when strict', async () => {
    const source = '\torg 3000h\ntest_a:\n\tset 0,(P9CR)\n\tret\ntest_b:\tjr test_a';
    const lenient = await runTests(source);
    expect(lenient.tests[0]).toMatchObject({
      status: 'passed',
      notes: [expect.stringContaining('main.test.asm:3: warning')],
    });
    const failure = expect.stringMatching(/^set 0,\(P9CR\) => .*no-rmw/);
    expect((await runTests(source, { strict: true })).outcomes).toEqual({ test_a: failure, test_b: failure });
  });
});
