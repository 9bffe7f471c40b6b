import { describe, expect, test } from 'vitest';
import { TestMachine } from '../../support/machine';

const HALT = '05';
const bytesOf = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

describe.each([false, 'handlers', 'always'])('with translation %s', (translate) => {
  const machine = new TestMachine({ translate });
  const fresh = machine.snapshot();

  /** Runs machine code at 3000H to its HALT. Every vector leads to a HALT at 4000H + its offset. */
  function run(hex, registers = {}, memory = {}) {
    machine.restore(fresh);
    const vectors = Uint32Array.from({ length: 16 }, (_, slot) => 0x4000 + 4 * slot);
    machine.load([
      { address: 0x3000, bytes: bytesOf(hex + HALT) },
      { address: 0x4000, bytes: bytesOf(HALT.repeat(64)) },
      { address: 0xffff00, bytes: new Uint8Array(vectors.buffer) },
      ...Object.entries(memory).map(([address, bytes]) => ({ address: Number(address), bytes: bytesOf(bytes) })),
    ]);
    machine.startDirectly(0x3000);
    for (const [name, value] of Object.entries(registers)) machine.input({ kind: 'register', name, value });
    expect(machine.run({ untilStates: 1e6, stopAtFinalHalt: true }).reason).toBe('halt');
    return machine;
  }

  test.each([
    ['DIV XIX,IY', 'dd 54', { XIX: 0x12345678, IY: 0x89ab }, 'XIX', 0x0fda21da],
    ['DIVS XIX,IY', 'dd 5c', { XIX: 0x12345678, IY: 0x89ab }, 'XIX', 0x16eed89e],
    ['DIVS of the most negative long by -1 sets V', 'dd 5c', { XIX: 0x80000000, IY: 0xffff }, 'F', 0x04],
    ['MIRR', 'd8 16', { WA: 0x1234 }, 'WA', 0x2c48],
    ['BS1F', 'd9 0e', { BC: 0x1200 }, 'A', 9],
    ['BS1B', 'd9 0f', { BC: 0x1200 }, 'A', 12],
    ['BIT 8 of a byte gives Z = 1', 'c9 33 08', { WA: 0xffff }, 'F', 0x50],
    ['LDAR counts from its address + 4', 'f3 13 10 00 30', {}, 'XWA', 0x3014],
    ['MINC1 with a modulus of 10000H wraps', 'dc 38 ff ff', { IX: 0xffff }, 'IX', 0],
    ['MDEC2 with a modulus of 10000H wraps', 'dc 3d fe ff', { IX: 0 }, 'IX', 0xfffe],
    ["F' starts defined", '16', { F: 0xd7 }, 'F', 0],
    ['POP SR keeps the constant bits', '0b 28 74 03', {}, 'SR', 0xf800],
    ['POP F keeps bits 5 and 3 at 0', '09 ff 19', {}, 'F', 0xd7],
    ['LDF keeps within four banks', '17 06', {}, 'SR', 0xfa00],
    ['PUSH XSP stores the lowered value', '3f 58', {}, 'XWA', 0x49ffc],
    ['POP XSP leaves the popped value + 4', '38 5f', { XWA: 0x5000 }, 'XSP', 0x5004],
    ['LDC 3CH is DMAD7', 'e8 2e 3c', { XWA: 0x123456 }, 'DMAD7', 0x123456],
    ['LDC reads DMAC5 at 54H', 'd9 2f 54', { DMAC5: 0xbeef }, 'BC', 0xbeef],
    ['LDC reads INTNEST at 7CH', 'd9 2f 7c', { INTNEST: 3 }, 'BC', 3],
    ['LDIR keeps 32-bit pointers', '83 11', { XHL: 0xab005000, XDE: 0xcd006000, BC: 3 }, 'XDE', 0xcd006003],
    ['LDIR with BC = 0 moves 65,536', '83 11', { XHL: 0x10000, XDE: 0x20000, BC: 0 }, 'XHL', 0x20000],
    // INTETA01 at D4H and INTETA23 at D5H: their level fields read back.
    ['8-bit addresses reach the SFRs', '08 d4 21 c0 d4 21', {}, 'A', 0x21],
    ['a word at an 8-bit address covers two SFRs', '0a d4 21 43 d0 d4 21', {}, 'BC', 0x4321],
    ['a long at an 8-bit address covers four', '0a d4 21 43 0a d6 65 12 e0 d4 21', {}, 'XBC', 0x12654321],
  ])('%s', (_, code, registers, name, expected) => {
    expect(run(code, registers).register(name)).toBe(expected);
  });

  test('LD XHL,(XHL+) keeps the loaded value', () => {
    expect(run('e5 ee 23', { XHL: 0x5000 }, { 0x5000: '78 56 34 12' }).register('XHL')).toBe(0x12345678);
  });

  test('STCF A,(mem) with bit 3 of A set changes nothing', () => {
    expect(run('11 b3 2c', { XHL: 0x5000, A: 8 }, { 0x5000: '00' }).peek(0x5000)).toBe(0);
  });

  test('SWI pushes PC then SR, counts INTNEST and keeps IFF (p.68-69)', () => {
    const machine = run('06 03 fd');
    expect(['PC', 'XSP', 'INTNEST', 'SR'].map((name) => machine.register(name))).toEqual([0x4015, 0x49ffa, 1, 0xb800]);
    expect([machine.peek(0x49ffc, 4), machine.peek(0x49ffa, 2)]).toEqual([0x3003, 0xb800]);
  });

  test('RETI restores SR and PC, and takes 1 from INTNEST', () => {
    const machine = run('11 fd', {}, { 0x4014: '10 0c 07' });
    expect(['PC', 'XSP', 'INTNEST', 'SR'].map((name) => machine.register(name))).toEqual([0x3003, 0x4a000, 0, 0xf801]);
  });

  test.each(['01', '04', '1f', '50', 'c6', 'f6', 'f7', 'c8 00', 'e8 06', 'c7 40 61', 'c5 e3', 'b1 f8', '80 10'])(
    'the undefined opcode %s goes through the vector of SWI 2',
    (code) => {
      expect(run(code).register('PC')).toBe(0x4009);
    },
  );

  test('a store changes the next instruction', () => {
    expect(run('f1 06 30 00 42 21 00').register('A')).toBe(0x42);
  });

  test.each([
    ['a register operation', 'd8 81', 1],
    ['a long constant', '40 00 00 00 00', 2],
    ['a shift by 13', 'ea ee 0d', 4],
    ['a shift by A = 8', 'ea fe', 3],
    ['a load through (r32+)', 'e5 ee 20', 3],
    ['a read-modify-write', 'ab fc 8c', 4],
    ['a word division', 'dd 54', 19],
    ['LDIR of 5 elements', '83 11', 21],
    ['RET cc, not taken', 'b0 f0', 2],
    ['CALL cc, taken', 'f1 04 30 e8', 5],
  ])('%s takes the states of the timing table', (_, code, states) => {
    const halt = 4;
    expect(run(code, { XHL: 0x5000, XDE: 0x6000, BC: 5, IY: 1, A: 8 }).states).toBe(states + halt);
  });
});

test.each([
  ['an illegal opcode', '00 1f', 'illegal', 0x3001],
  ['a jump into erased flash', '1b 00 00 50', 'erased', 0x500000],
  ['a jump into the SFRs', '1a 00 01', 'sfr', 0x100],
])('%s can stop the machine before it runs', (_, code, problem, address) => {
  const machine = new TestMachine();
  machine.load([{ address: 0x3000, bytes: bytesOf(code) }]);
  machine.startDirectly(0x3000);
  machine.hooks.fault = () => true;
  expect(machine.runStates(100)).toEqual({ reason: 'fault', fault: { problem, address } });
  expect(machine.register('PC')).toBe(address);
});
