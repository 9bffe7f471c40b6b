import { describe, expect, test } from 'vitest';
import { parseInput } from '../../../adapter/firmware-tests/arguments';
import { decodePng, encodePng } from '../../../host/png';
import { runTests, START_UART } from '../../support/firmware-tests';

describe('@uart and @input', () => {
  test('text is expected in order, also after the test has returned', async () => {
    const { outcomes, tests } = await runTests(`
	org	3000h
setup:	${START_UART}
	ret
echo:	bit	3,(INTES0)
	jr	z,echo
	ld	a,(SC0BUF)
	ld	(INTCLR),20h
	ld	(SC0BUF),a
	ret
test_echo:
	; @input uart "a;\\xFF"
	calr	echo
	calr	echo
	; @uart "a;"
	calr	echo
	; @uart "\\xff"
	ret
test_order:
	; @input uart "ab\\n"
	calr	echo
	calr	echo
	calr	echo
	; @uart "b"
	; @uart "a"
	ret`);
    expect(outcomes).toEqual({
      test_echo: 'passed',
      test_order: expect.stringMatching(
        /^; @uart "a" => expected "a" from the UART, but it sent "\\n"; the time limit/,
      ),
    });
    expect(tests[1].uart).toBe('ab\n');
  });

  test('an input comes before the next instruction, and once, even if it interrupts', async () => {
    const { outcomes } = await runTests(`
	org	3000h
test_pin:
	; @input pin PC3 0
	; @assert (PC) & 8 == 0
	ld	a,(PC)
	; @input pin PC3 1
	ld	w,(PC)
	; @assert A & 8 == 0 && W & 8 == 8
	ret
test_interrupt:
	calr	arm
	; @input pin PC0 1
	; @input pin PC0 0
	nop
	; @assert B == 1
	ret
test_later:
	calr	arm
	; @input after 1 ms pin PC0 1
	; @mark
	halt
	; @assert B == 1
	; @states >= 10000
	; @states < 10100
	ret
arm:	; @input pin PC0 0
	ld	(PCFC),1
	ld	(INTE0),3
	ld	(INTCLR),0Ah
	ld	b,0
	ei	0
	ret
on_int0:	inc	1,b
	reti
	org	0FFFF28h
	dd	on_int0`);
    expect(outcomes).toEqual({ test_pin: 'passed', test_interrupt: 'passed', test_later: 'passed' });
  });

  test.each([
    ['key 5 down', { kind: 'key', key: '5', down: true }],
    ['switch button off', { kind: 'switch', name: 'button', on: false }],
    ['touch 10,20h down', { kind: 'touch', x: 10, y: 32, down: true }],
    ['analogue 2 1.65', { kind: 'analogue', channel: 2, volts: 1.65 }],
    ['uart "µ " baud=300', { kind: 'uart', bytes: [0xc2, 0xb5, 32], baud: 300, whenReady: true }],
    ['register name=XWA value=1', { kind: 'register', name: 'XWA', value: 1 }],
  ])('@input %s', (text, input) => expect(parseInput(text)).toEqual(input));
});

test('@states counts from the end of setup, or from @mark', async () => {
  const { outcomes } = await runTests(`
	org	3000h
setup:	ld	b,100
.loop:	djnz	b,.loop
	ret
test_start:
	; @states == 0
	calr	setup
	; @states > 100
	; @mark
	nop
	; @states 10
	calr	setup
	; @states <= 2*10
	ret`);
  expect(outcomes.test_start).toMatch(/^; @states <= 2\*10 => expected <= 20 states, but it took an estimated \d{3}$/);
});

test('@until takes the test on from a program that never returns', async () => {
  const { outcomes } = await runTests(`
	org	3000h
test_place:
	push	xix
	; @until main.idle
	call	main
	; @assert XWA == -1 >> 0 & 0FFFFFFFFh && XSP == 49FF8h
.out:	pop	xix
	ret
test_time:
	; @until 2 ms
	jp	main
	; @states >= 20000
	; @states < 20050
	ret
test_returns:
	; @until main
	call	leaf
	ret
test_never:
	; @until leaf
	call	main
	ret
main:	ld	xsp,4A000h
	ld	xwa,-1
	push	xwa
	push	xwa
.idle:	halt
leaf:	ret`);
  expect(outcomes).toEqual({
    test_place: 'passed',
    test_time: 'passed',
    test_returns: '; @until main => the call returned before it reached main',
    test_never: '.idle: halt => @until leaf was not met: the CPU has halted, and nothing can wake it',
  });
});

describe('@lcd', () => {
  const SOURCE = `
	org	3000h
test_picture:
	ld	xix,20000h
	ld	xiy,xix
	ldw	(xix+),0
	ld	bc,0
	ldirw	(xix+),(xiy+)
	ld	bc,320*240-65536
	ldirw	(xix+),(xiy+)
	ldw	(20000h+2*(320*2+5)),001Fh
	ld	(LCDMODE0),1Ch
	ld	(LCDSIZE),75h
	ldw	(LCDHSP),423
	ldw	(LCDVSP),261
	ld	(LSAML),0
	ld	(LSAMM),0
	ld	(LSAMH),2
	ld	(LCDCTL0),1
	; @lcd "shots/dot.png"
	ret
test_off:
	; @lcd off.png
	ret`;
  const PATH = '/project/shots/dot.png';
  const DOT = 4 * (320 * 2 + 5);
  const picture = (red: number) => {
    const rgba = Buffer.alloc(4 * 320 * 240, Uint8Array.of(0, 0, 0, 255));
    rgba[DOT] = red;
    return encodePng({ width: 320, height: 240, rgba });
  };
  const run = (png?: Uint8Array, update = false) =>
    runTests(SOURCE, { update, timeoutSeconds: 1 }, png && { [PATH]: png });

  test('passes on the same picture, and says why there is none', async () => {
    const { outcomes, written } = await run(picture(255));
    expect(outcomes).toEqual({ test_picture: 'passed', test_off: expect.stringContaining('LCDCTL0.START is 0') });
    expect(written).toEqual({});
  });

  test('leaves the actual picture and the difference', async () => {
    const { outcomes, written } = await run(picture(254));
    expect(outcomes.test_picture).toContain('1 of 76800 pixels differ; (5, 2) is #ff0000, not #fe0000');
    expect(Object.keys(written)).toEqual(['/project/shots/dot.actual.png', '/project/shots/dot.diff.png']);
    const marked = decodePng(written['/project/shots/dot.diff.png'])!.rgba;
    expect([...marked.subarray(DOT - 4, DOT + 4)]).toEqual([192, 192, 192, 255, 255, 0, 64, 255]);
  });

  test('fails on a missing or damaged file, unless it is to be updated', async () => {
    expect((await run()).outcomes.test_picture).toContain('there is no such file');
    expect((await run(picture(255).subarray(0, 60))).outcomes.test_picture).toContain('not a PNG file');
    const { outcomes, written } = await run(undefined, true);
    expect(outcomes.test_picture).toBe('passed');
    expect(Buffer.compare(written[PATH], picture(255))).toBe(0);
  });
});
