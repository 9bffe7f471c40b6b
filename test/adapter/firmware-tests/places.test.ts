import { describe, expect, test } from 'vitest';
import { runTests } from '../../support/firmware-tests';

describe("a comment's place", () => {
  test('is passed by a jump to a label after it', async () => {
    const { outcomes } = await runTests(`
	org	3000h
test_before_loop:
	ld	b,200
	; @assert B == 200
.loop:	djnz	b,.loop
	; @assert B == 0
.end:	ret
test_after_call:
	calr	three
	; @assert B == 3
.loop:	djnz	b,.loop
	ret
test_between_labels:
	ld	b,3
	jr	.first
.first:	; @assert B == 3
.loop:	djnz	b,.loop
	ret
test_jump_to_next:
	xor	a,a
	jr	z,.fine
	; @fail
.fine:	ret
test_falls_into_it:
	xor	a,a
	jr	nz,.fine
	; @fail "A is zero"
.fine:	ret
three:	ld	b,3
	ret`);
    expect(outcomes).toEqual({
      test_before_loop: 'passed',
      test_after_call: 'passed',
      test_between_labels: 'passed',
      test_jump_to_next: 'passed',
      test_falls_into_it: '; @fail "A is zero" => A is zero',
    });
  });

  test('is checked every time, in hot code too', async () => {
    const { outcomes } = await runTests(`
	org	3000h
test_loop:
	ld	bc,2000
.loop:	nop
	; @assert BC != 3
	djnz	bc,.loop
	ret`);
    expect(outcomes.test_loop).toContain('where BC = 0x0003');
  });

  test('is still reached when an interrupt comes just before it', async () => {
    const waits = Array.from({ length: 12 }, (_, i) => i);
    const { outcomes } = await runTests(`
	org	3000h
setup:	ld	(TA01MOD),01h
	ld	(TA0REG),8
	ld	(INTETA01),03h
	ld	(TA01RUN),0Dh
	ei	0
	ret
on_tick:	reti
${waits.map((i) => `test_${i}:\n${'\tld b,2\n'.repeat(25 + 3 * i)}${'\tld b,2\n\t; @assert B == 2\n-\tdjnz b,-\n'.repeat(8)}\tret`).join('\n')}
	org	0FFFF58h
	dd	on_tick`);
    expect(Object.values(outcomes)).toEqual(waits.map(() => 'passed'));
  });

  test('that is never reached fails its test', async () => {
    const { outcomes } = await runTests(`
	org	3000h
test_after_ret:
	ret
	; @assert 1
test_skipped:
	jr	over
	; @assert 2
over:	jr	out
inner:	nop
	ret
out:	ret
test_on_the_ret:
	ret	; @assert 3
test_global_label:
	jr	later
	nop
later:	ret
	; @assert 4`);
    const never = (n: number) => expect.stringMatching(`never reached: @assert ${n}; it acts after the instruction`);
    expect(outcomes).toEqual({
      test_after_ret: never(1),
      test_skipped: never(2),
      test_on_the_ret: never(3),
      test_global_label: never(4),
    });
  });

  test('in a macro takes its arguments, and is reported at the call', async () => {
    const { outcomes, tests } = await runTests(`
check	macro	what,value
	; @assert what == value
	endm
	org	3000h
test_macro:
	ld	wa,0102h
	check	w,1
	check	a,3
	ret`);
    expect(outcomes.test_macro).toBe('check a,3 => assertion failed: a == 3, where a = 0x02');
    expect(tests[0].failures[0].stack).toMatchObject([{ line: 3 }]);
  });
});
