import { expect, test } from 'vitest';
import { expectRepeatable, firmware, idleMachine, SDRAM, SRAM } from '../../support/system';

const INT0 = 0x0a;
const COPY = { HDMAS0: 0x4010, HDMAD0: 0x20010, HDMACA0: 2, HDMACB0: 1, HDMAM0: 0x12, DMASEL: 1, HDMAE: 1 };

/** The length of each hold of the bus, from a soft start of channel 0 to its end. */
function holdsOf(machine) {
  const { arbiter } = machine.chip;
  machine.runStates(arbiter.backlog + 1);
  machine.write({ DMAR: 1 });
  const holds = [];
  for (machine.runStates(0); machine.read('HDMACB0') !== 0; machine.runStates(arbiter.backlog || 1)) {
    if (arbiter.backlog > 0) holds.push(arbiter.backlog);
  }
  return holds;
}

test('the example of p.98: 512 requests of 16 x 4 bytes, while the CPU sleeps', () => {
  const machine = firmware('\torg 10000h\n\tei 0\n\thalt\nidle:\tjr idle\nend_0:\treti', {
    INTTC0: 'end_0',
  });
  const { interrupts, bus, sfrs } = machine.chip;
  const accesses = [];
  const fifo = sfrs.register('I2S0BUF').facts.address;
  bus.watches.add({ start: fifo, end: fifo + 4, reads: false, writes: true, hit: (access) => accesses.push(access) });
  bus.poke(0x9ffc, [1, 2, 3, 4]);
  machine.write({ ...COPY, HDMAS0: 0x2000, HDMAD0: fifo, HDMACA0: 16, HDMACB0: 512, HDMAM0: 0x0a, INTETC01: 1 });
  machine.write({ DMA0V: interrupts.line('INTI2S0').source.vector / 4 });
  for (let request = 0; request < 512; request++) {
    expect(interrupts.line('INTTC0').served).toBe(0);
    interrupts.line('INTI2S0').raise();
    machine.runStates(100);
  }
  expect(['HDMAS0', 'HDMACA0', 'HDMACB0'].map((name) => machine.read(name))).toEqual([0xa000, 16, 0]);
  expect([accesses.length * 4, interrupts.line('INTTC0').served]).toEqual([32 * 1024, 1]);
  expect(accesses.at(-1)).toMatchObject({ value: 0x04030201, master: 'HDMA 0' });
});

test.each([
  [0x0001, 1],
  [0xffff, 65535],
  [0x0000, 65536],
])('HDMACAn = %i makes %i transfers (p.92)', (HDMACA0, transfers) => {
  const machine = idleMachine().write({ ...COPY, HDMAM0: 0x00, HDMACA0 });
  // A state to read and one to write, and one more for the first access (p.101).
  expect(holdsOf(machine)).toEqual([2 * transfers + 1]);
  expect(machine.read('HDMAD0')).toBe(0x20010 + transfers);
});

test.each([
  [0, 0, 1],
  [1, 0, -1],
  [2, 1, 0],
  [3, -1, 0],
  [4, 1, 1],
  [5, -1, -1],
  [6, 0, 0],
])('mode %i steps the source by %i and the destination by %i', (mode, from, to) => {
  const machine = idleMachine().write({ ...COPY, HDMAM0: (mode << 2) | 1 });
  machine.chip.bus.poke(0x400e, [1, 1, 2, 2, 3, 3]);
  holdsOf(machine);
  expect([machine.read('HDMAS0'), machine.read('HDMAD0')]).toEqual([0x4010 + 4 * from, 0x20010 + 4 * to]);
  expect(machine.peek(0x20010 + 2 * to, 2)).toBe(0x0101 * (2 + from));
});

test('the CPU stands still while HDMA has the bus, and the end comes with the release', () => {
  const machine = idleMachine().write({ ...COPY, HDMACA0: 500, DMAR: 1 });
  const status = () => [machine.chip.cpu.instructions, ...['DMAR', 'HDMACB0', 'INTETC01'].map((n) => machine.read(n))];
  machine.runStates(1000);
  expect(status()).toEqual([0, 1, 1, 0]);
  machine.runStates(1);
  expect(status()).toEqual([0, 0, 0, 8]);
});

test('HDMATR = 81H keeps each hold within 256 states, and the first release clears DMAR (p.99, 108)', () => {
  const settings = { ...COPY, HDMACA0: 1000, HDMATR: 0x81 };
  const holds = holdsOf(idleMachine().write(settings));
  expect([holds.length, Math.max(...holds) <= 256]).toEqual([8, true]);

  const machine = idleMachine().write({ ...settings, DMAR: 1 });
  machine.runStates(300);
  expect([machine.read('DMAR'), machine.read('HDMACB0'), machine.chip.cpu.instructions]).toEqual([0, 1, 1]);
  expect(machine.chip.descriptionOf('DMAC')[0]).toMatch('HDMA 0 on soft start: 1000 x 4 bytes a request, count 1');
  expectRepeatable(machine, 3000);
  expect(machine.read('HDMAD0')).toBe(0x20010 + 4000);
});

test('external memory takes its bus cycles, and an SDRAM burst 5-1-1-1 (p.236)', () => {
  const words = { ...COPY, HDMAM0: 0x11, HDMACA0: 256 };
  expect(holdsOf(idleMachine().write({ ...SRAM, ...words, HDMAS0: 0x100000 }))).toEqual([1 + 256 * (3 + 1)]);
  const fromSdram = { ...SDRAM, ...words, HDMAS0: 0x400000 };
  expect(holdsOf(idleMachine().write(fromSdram))).toEqual([1 + 256 * (4 + 1)]);
  expect(holdsOf(idleMachine().write({ ...fromSdram, SDBLS: 1 }))).toEqual([1 + (5 + 255) + 256]);
});

test('a request waits for HDMAE, and goes to no handler', () => {
  const machine = idleMachine().write({ ...COPY, HDMAE: 0, DMA0V: INT0, INTE0: 1 });
  machine.chip.interrupts.line('INT0').raise();
  machine.runStates(100);
  expect([machine.read('HDMACB0'), machine.chip.interrupts.winner]).toEqual([1, undefined]);
  machine.write({ HDMAE: 1 }).runStates(100);
  expect([machine.read('HDMACB0'), machine.read('INTE0')]).toEqual([0, 1]);
});

test('even and odd channels have banks of their own, and the lowest channel goes first', () => {
  const machine = idleMachine().write(SDRAM);
  const { bus } = machine.chip;
  machine.write({ LOCALRY: 0x8004, LOCALESY: 0x8004, LOCALEDY: 0x8005, LOCALOSY: 0x8005, LOCALODY: 0x8006 });
  bus.poke(0x400000, [42]);
  for (const n of [4, 5]) {
    machine.write({ [`HDMAS${n}`]: 0x400000, [`HDMAD${n}`]: 0x400000, [`HDMACA${n}`]: 1, [`HDMACB${n}`]: 1 });
  }
  machine.write({ DMASEL: 0x30, HDMAE: 0x30, DMAR: 0x30 }).runStates(200);
  expect([machine.write({ LOCALRY: 0x8006 }).peek(0x400000), machine.read('INTETC45')]).toEqual([42, 0x88]);
});

test('a watch sees a copy in external memory, and changes neither its data nor its time', () => {
  const [plain, watched] = [false, true].map((watches) => {
    const machine = idleMachine().write({ ...SRAM, ...COPY, HDMAS0: 0x1000f1, HDMAD0: 0x1010f3, HDMACA0: 100 });
    const { bus } = machine.chip;
    let hits = 0;
    if (watches) bus.watches.add({ start: 0x100000, end: 0x102000, reads: true, writes: true, hit: () => hits++ });
    bus.poke(0x1000f1, [...Array(400).keys()]);
    return { holds: holdsOf(machine), copy: [...bus.peekInto(new Uint8Array(400), 0x1010f3)], hits };
  });
  const copy = Array.from({ length: 400 }, (_, i) => i & 0xff);
  expect(plain).toEqual({ holds: [1 + 100 * 2 * 3 * 3], copy, hits: 0 });
  expect(watched).toEqual({ ...plain, hits: 200 });
});

test('code that HDMA replaces in external memory runs in its new form', () => {
  const machine = firmware('\tcall 100000h\n\tld (DMAR),1\n\tcall 100000h\ndone:\tjr done\nnewer:\tinc 4,e\n\tret');
  machine.write({ ...SRAM, ...COPY, HDMAS0: machine.symbol('newer'), HDMAD0: 0x100000 });
  machine.chip.bus.poke(0x100000, [0xcd, 0x61, 0x0e]); // inc 1,e; ret
  expect(machine.runTo('done').register('E')).toBe(5);
});
