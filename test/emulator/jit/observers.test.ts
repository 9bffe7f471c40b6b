import { describe, expect, test } from 'vitest';
import type { Guard } from '../../../base/guard';
import { REG } from '../../../chip/isa/registers';
import { assembleText } from '../../support/assemble';
import { TestMachine } from '../../support/machine';

const SRAM = 0x400000;
const board = { parts: { sram: { type: 'sram', select: 'CS1', sizeKB: 2048 } } };

const constant = (value): Guard => ({ kind: 'constant', value });
const equals = (left, value): Guard => ({ kind: 'binary', operator: '==', left, right: constant(value) });
const register = (code, size): Guard => ({ kind: 'register', code, size });

describe.each(['handlers', 'always'] as const)('with translation %s', (translate) => {
  function start(lines: string) {
    const machine = new TestMachine({ translate, board });
    machine.boot(assembleText(`|org 3000h|${lines}`.replaceAll('|', '\n\t')));
    return machine.write({ MSAR1: 0x40, MAMR1: 0xff, B1CSH: 0x81, P8FC: 0x06 });
  }
  const counting = (data: number) =>
    start(`ld xix,${data}|ld bc,3000\nloop:|ld (xix),bc|ld de,(xix)\nprobe:|djnz bc,loop|halt`);

  test.each([
    ['a register', 0x8000, equals(register(REG.XBC, 2), 700)],
    ['a register by its bank', 0x8000, equals(register(0x04, 2), 700)],
    ['the internal RAM', 0x8000, equals({ kind: 'memory', address: register(REG.XIX, 4), size: 2 }, 700)],
    ['external memory', SRAM, equals({ kind: 'memory', address: constant(SRAM), size: 2 }, 700)],
    ['a remainder', 0x8000, equals({ kind: 'remainder', dividend: register(REG.XBC, 2), divisor: 2500 }, 700)],
  ])('a breakpoint with a guard on %s is reported only where that holds', (_, data, guard) => {
    const machine = counting(data);
    const seen = [];
    machine.hooks.breakpoint = () => void seen.push(machine.register('BC'));
    machine.setBreakpoints([machine.symbol('probe')], new Map([[machine.symbol('probe'), guard]]));
    machine.run();
    expect(seen).toEqual([700]);
  });

  test('a guard that reads an SFR leaves the answer to the hook', () => {
    const machine = counting(0x8000);
    let asked = 0;
    machine.hooks.breakpoint = () => void asked++;
    const guard = equals(
      { kind: 'memory', address: constant(machine.chip.sfrs.register('SC0BUF').address), size: 1 },
      999,
    );
    machine.setBreakpoints([machine.symbol('probe')], new Map([[machine.symbol('probe'), guard]]));
    machine.run();
    expect(asked).toBe(3000);
  });

  test.each([
    [SRAM + 2, 0, 0.99],
    [SRAM + 1, 6000, 0.3],
  ])('a watch on the external byte at %i is hit %i times, and traps no other', (start, expected, share) => {
    const machine = counting(SRAM);
    let hits = 0;
    machine.chip.bus.watches.add({ start, end: start + 1, reads: true, writes: true, hit: () => hits++ });
    machine.run();
    expect(hits).toBe(expected);
    expect(machine.jit.instructionsRun / machine.chip.cpu.instructions).toBeGreaterThan(share);
  });

  test.each([
    ['push xwa', 4],
    ['calr $+3', 4],
    ['link xiz,-4', 8],
    ['dec 6,xsp', 6],
    ['dec 2,sp', 2],
    ['sub xsp,10', 10],
    ['add xsp,-12', 12],
    ['lda xsp,(xsp-16)', 16],
    ['ld (-xsp),wa', 2],
  ])('%s reports that XSP has passed the floor', (instruction, step) => {
    const machine = start(`ld xsp,9000h|ld bc,100\nloop:|${instruction}|djnz bc,loop|halt`);
    const { calls } = machine.chip.cpu;
    const seen = [];
    calls.belowFloor.on(() => {
      seen.push(machine.register('XSP'));
      calls.floor = 0;
    });
    machine.runStates(2);
    calls.floor = 0x9000 - 50 * step;
    machine.run();
    expect(seen).toEqual([0x9000 - 51 * step]);
  });
});

test('hot code stays compiled while more cold code runs than the caches hold', () => {
  const PAGES = 10_000;
  const machine = new TestMachine().boot(
    assembleText(`
	org 3000h
start:	ld xiy,800000h
	ld iz,${PAGES}
next:	call (xiy)
	ld bc,100
hot:	add xix,3
	djnz bc,hot
	add xiy,256
	djnz iz,next
done:	halt`),
  );
  // Each page has: inc 1,xhl; ret
  for (let page = 0; page < PAGES; page++) machine.chip.bus.poke(0x800000 + 256 * page, [0xeb, 0x61, 0x0e], 'fetch');
  machine.runTo('done', 10_000);
  expect([machine.register('XHL'), machine.register('XIX')]).toEqual([PAGES, 300 * PAGES]);
  expect(machine.jit.instructionsRunInRegions / machine.chip.cpu.instructions).toBeGreaterThan(0.8);
});
