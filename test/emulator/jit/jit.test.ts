import { expect, test, vi } from 'vitest';
import { assembleText } from '../../support/assemble';
import { TestMachine } from '../../support/machine';

function start(source, options = {}) {
  return new TestMachine(options).boot(assembleText(source));
}

const translatedShare = (machine) => machine.jit.instructionsRun / machine.chip.cpu.instructions;

const summing = (origin) => `
	org ${origin}
again:	ld xix,0
	ld bc,1000
loop:	add xix,7
	djnz bc,loop
done:	jr again`;

test.each(['3000h', '800000h'])("the debugger's write to hot code at %s takes effect", (origin) => {
  const machine = start(summing(origin)).runTo('done').runTo('done');
  expect(machine.register('XIX')).toBe(7000);
  expect(translatedShare(machine)).toBeGreaterThan(0.5);
  machine.input({ kind: 'memory', address: machine.symbol('loop') + 2, bytes: [9] });
  expect(machine.runTo('done').register('XIX')).toBe(9000);
});

test.each(['3000h', '800000h'])('restoring a snapshot brings back the code at %s', (origin) => {
  const machine = start(summing(origin));
  const before = machine.snapshot();
  machine.input({ kind: 'memory', address: machine.symbol('loop') + 2, bytes: [9] });
  machine.runTo('done');
  machine.restore(before);
  expect(machine.runTo('done').register('XIX')).toBe(7000);
});

test('a write by DMA to hot code takes effect', () => {
  const machine = start(`${summing('3000h')}\nnine:	db 9`).runTo('done');
  const registers = { DMAS0: machine.symbol('nine'), DMAD0: machine.symbol('loop') + 2, DMAC0: 1, SR: 0x8800 };
  for (const [name, value] of Object.entries(registers)) machine.input({ kind: 'register', name, value });
  machine.write({ DMAR: 1 }).runStates(10);
  expect(machine.runTo('done').register('XIX')).toBe(9000);
});

test('programming the flash under hot code takes effect', () => {
  const machine = start(`
	org 3000h
	call sum
	ld xiy,xix
	ldw (800AAAh),0AAh
	ldw (800554h),55h
	ldw (800AAAh),0A0h
	ldw (loop+2),5
busy:	cpw (loop+2),5
	jr nz,busy
	call sum
done:	halt
	org 800000h
sum:	ld xix,0
	ld bc,1000
	nop
loop:	add xix,7
	djnz bc,loop
	ret`).runTo('done');
  expect([machine.register('XIY'), machine.register('XIX')]).toEqual([7000, 5000]);
});

test('routines at one address in two banks each keep their translation', () => {
  const routine = (bank, step) => `
	org ${bank}*400000h
	phase 800000h
	add xix,${step}
	ret
	dephase`;
  const machine = start(`
	org 3000h
start:	ld bc,5000
loop:	ldw (LOCALPZ),8001h
	call 800000h
	ldw (LOCALPZ),8002h
	call 800000h
	djnz bc,loop
done:	halt
${routine(1, 100)}
${routine(2, 10)}`).runTo('done');
  expect(machine.register('XIX')).toBe(5000 * 110);
  expect(translatedShare(machine)).toBeGreaterThan(0.6);
});

test('a loop that polls a port runs translated, and sees the button', () => {
  const machine = start(`
	org 3000h
	ld b,(PC)
wait:	cp b,(PC)
	jr z,wait
done:	halt`);
  machine.runStates(100_000);
  expect(translatedShare(machine)).toBeGreaterThan(0.9);
  machine.input({ kind: 'switch', name: 'button', on: true });
  const pressedAt = machine.states;
  expect(machine.runTo('done').states - pressedAt).toBeLessThanOrEqual(6);
});

test.each([
  ['toggles a port', 'ld (PP),a|inc 2,a'],
  ['toggles a port through a pointer', 'chg 1,(xix)'],
  ['feeds the watchdog', 'ld (WDCR),4Eh'],
  ['masks interrupts', 'di|ei 0|push sr|di|pop sr'],
  ['changes the register bank', 'incf|push sr|ldf 3|pop sr|decf'],
])('a loop that %s runs translated', (_, body) => {
  const machine = start(`|org 3000h|ld (PPCR),2|ld xix,PP\nloop:|${body}|jr loop`.replaceAll('|', '\n\t'));
  machine.runStates(200_000);
  expect(translatedShare(machine)).toBeGreaterThan(0.95);
});

test('a pin that a hot loop toggles shows every edge from the moment that it is watched', () => {
  const machine = start('\torg 3000h\n\tld (PPCR),2\nloop:\tchg 1,(PP)\n\tjr loop');
  machine.runStates(10_000);
  const times = [];
  machine.peripherals.ports.pin('PP1').probe(() => times.push(machine.states));
  machine.runStates(600);
  // CHG on memory takes 4 states, and JR takes 2.
  expect(times).toEqual(Array.from({ length: 100 }, (_, edge) => times[0] + 6 * edge));
});

test('a routine that was overwritten many times is translated again once it settles', () => {
  const machine = start(summing('3000h'));
  for (let step = 1; step <= 10; step++) {
    machine.input({ kind: 'memory', address: machine.symbol('loop') + 2, bytes: [step] });
    machine.runTo('done');
  }
  machine.runStates(100_000);
  const [translated, all] = [machine.jit.instructionsRun, machine.chip.cpu.instructions];
  machine.runStates(100_000);
  expect((machine.jit.instructionsRun - translated) / (machine.chip.cpu.instructions - all)).toBeGreaterThan(0.99);
});

test('translation can be switched off', () => {
  const machine = start(summing('3000h'), { translate: false }).runTo('done');
  expect([machine.jit, machine.register('XIX')]).toEqual([undefined, 7000]);
});

test('where WebAssembly gets no memory, the program is interpreted and the user is told', () => {
  const refusal = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
    throw new RangeError('could not allocate memory');
  });
  try {
    const machine = start(summing('3000h')).runTo('done');
    expect([machine.register('XIX'), machine.notices]).toEqual([7000, [expect.stringContaining('interpreted')]]);
  } finally {
    refusal.mockRestore();
  }
});
