import { describe, expect, test } from 'vitest';
import { exchange, sleepingMachine, SPI } from '../../support/buses';
import { drivePin, recordEdges, recordRequests } from '../../support/pins';
import { firmware } from '../../support/system';

const { CEN, SPCS_B, UNIT16, TXMOD, TXE, FDPXE, RXMOD, RXE } = SPI;
const ON = CEN | SPCS_B;
const [TEMP, RFUL, TEND, REND] = [8, 4, 2, 1];
const BYTE = 32;
const LOOPED = { board: { parts: { loop: { type: 'wire', pins: ['PR0', 'PR1'] } } } };

const spi = (SPICT, SPIMD = SPI.mode) => sleepingMachine(LOOPED).write({ ...SPI.pins, SPIMD, SPICT });

/** What a device that samples on SPCLK's rising edges gets. */
function listen(machine) {
  const { ports } = machine.peripherals;
  const bits = [];
  ports.pin('PR3').probe((high) => high && bits.push(Number(ports.pin('PR1').level)));
  return () => (bits.join('').match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2));
}

function count(emitter) {
  const calls = [];
  emitter.on(() => calls.push(1));
  return calls;
}

test.each([2, 3, 4, 8, 16, 64, 256].map((divisor, index) => [index + 1, divisor]))(
  'CLKSEL = %i gives fSYS/%i (p.710)',
  (code, divisor) => {
    const machine = spi(SPI.fullDuplex | SPCS_B, 0x6040 | code);
    const [edges, ends] = [recordEdges(machine, 'PR3'), recordRequests(machine, 'INTSPITX')];
    machine.write({ SPITD0: 0xa6, SPIIE: TEND }).runStates(3000);
    const falls = edges.filter(([, level]) => level === 0).map(([cycle]) => cycle);
    expect(falls).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((bit) => bit * divisor));
    expect([ends, machine.read('SPIRD0')]).toEqual([[8 * divisor], 0xa6]);
  },
);

test.each([
  [10e6, '20 MHz'],
  [7.5e6, '15 MHz'],
])('with the PLL on a crystal of %i Hz, CLKSEL = 3 is %s (p.663)', (crystalHz, rate) => {
  const machine = sleepingMachine({ board: { crystalHz } }).write({ PLLCR1: 0x81, SPIMD: SPI.mode });
  machine.runMs(5);
  expect(machine.write({ PLLCR0: 0x40 }).chip.descriptionOf('SPIC')).toEqual([`${rate}, 8-bit units, MSB first`]);
});

test.each([
  ['MSB first', 0x6043, 0, 0x35, [0x35]],
  ['LSB first', 0x2043, 0, 0x35, [0xac]],
  ['inverted both ways', 0x6343, 0, 0x35, [0xca]],
  ['16 bits', 0x6043, UNIT16, 0x1235, [0x12, 0x35]],
  ['16 bits, LSB first', 0x2043, UNIT16, 0x1235, [0xac, 0x48]],
])('a unit goes out and comes back over a wire: %s', (_, mode, control, unit, onWire) => {
  const machine = spi(SPI.fullDuplex | SPCS_B | control, mode);
  const heard = listen(machine);
  machine.write({ SPITD0: unit }).runStates(4 * BYTE);
  expect([heard(), machine.read('SPIST'), machine.read('SPIRD0')]).toEqual([onWire, TEMP | RFUL | TEND | REND, unit]);
  expect(machine.read('SPIST')).toBe(TEMP | TEND);
});

test('with no device, each bit is SPDI at its middle, also after a restore in mid-byte', () => {
  const machine = sleepingMachine().write({ ...SPI.pins, SPIMD: 0x6045, SPICT: SPI.fullDuplex | SPCS_B, SPITD0: 0 });
  // A bit takes 16 states: the pin is low from just after the middle of the second to just before that of the sixth.
  drivePin(machine, 'PR0', [1], 25);
  drivePin(machine, 'PR0', [0], 30);
  const halfway = machine.snapshot();
  const fresh = sleepingMachine();
  fresh.restore(halfway);
  for (const each of [machine, fresh]) {
    each.runStates(32);
    drivePin(each, 'PR0', [1], 50);
    expect(each.read('SPIRD0')).toBe(0b11000111);
  }
});

test('unit receive: set RXE, read, clear RXE, read clocks exactly two units (p.485)', () => {
  const machine = spi(ON);
  const heard = listen(machine);
  machine.write({ SPICT: ON | RXE }).runStates(5 * BYTE);
  machine.peek(0x834);
  machine.read('SPIRD0');
  machine.runStates(5 * BYTE);
  machine.write({ SPICT: ON }).read('SPIRD0');
  machine.runStates(5 * BYTE);
  expect(heard()).toEqual([0xff, 0xff]);
});

test('sequential receive stops after 32 bytes (p.485), and goes on as they are read', () => {
  const machine = spi(ON, 0x4043).write({ SPIIE: RFUL });
  const [heard, requests] = [listen(machine), recordRequests(machine, 'INTSPIRX')];
  machine.write({ SPICT: ON | RXMOD | RXE }).runStates(50 * BYTE);
  expect([heard(), requests]).toEqual([Array(32).fill(0), [16 * BYTE, 32 * BYTE]]);
  expect(machine.read('SPIST') & (RFUL | REND)).toBe(RFUL | REND);
  machine.chip.sfrs.read(0x834, 4);
  machine.runStates(50 * BYTE);
  expect(heard()).toHaveLength(36);
});

describe('the FIFOs', () => {
  const bytes = Array.from({ length: 32 }, (_, index) => 7 * index + 1);
  function filled() {
    const machine = spi(ON | TXMOD | RXMOD | FDPXE | RXE);
    for (let at = 0; at < 32; at += 4) machine.chip.sfrs.write(0x830, 4, Buffer.from(bytes).readUInt32LE(at));
    return machine;
  }
  const START = { SPICT: ON | TXMOD | RXMOD | FDPXE | RXE | TXE };

  test('keep the order of memory at any access size, and TEMP comes each 16 bytes (p.495)', () => {
    const machine = filled().write({ SPIIE: TEMP });
    const [heard, requests] = [listen(machine), recordRequests(machine, 'INTSPITX')];
    expect(machine.read('SPIST')).toBe(0);
    machine.write(START).runStates(40 * BYTE);
    expect([heard(), requests]).toEqual([bytes, [15 * BYTE, 31 * BYTE]]);
    const { sfrs } = machine.chip;
    const read = [sfrs.read(0x834, 1), sfrs.read(0x835, 1), sfrs.read(0x836, 2), sfrs.read(0x834, 4)];
    expect(read).toEqual([1, 8, 0x160f, 0x322b241d]);
  });

  test('report a write when full, a read when empty, and data that has no room', () => {
    const machine = filled();
    const { overrun, underrun, receiveOverrun } = machine.peripherals.spi;
    const counts = [overrun, underrun, receiveOverrun].map(count);
    machine.chip.sfrs.write(0x830, 1, 0);
    machine.read('SPIRD0');
    machine.write(START).runStates(40 * BYTE);
    machine.write({ SPITD0: 0, SPITD1: 0 }).runStates(3.5 * BYTE);
    expect(counts.map(({ length }) => length)).toEqual([1, 2, 3]);
  });

  test('clearing TXE stops after the unit, and SWRST drops the rest (p.481)', () => {
    const machine = filled();
    const heard = listen(machine);
    machine.write(START).runStates(1.5 * BYTE);
    expect(machine.peripherals.spi.running).toBe(true);
    machine.write({ SPICT: START.SPICT & ~TXE }).runStates(5 * BYTE);
    machine.write({ SPIMD: SPI.mode | 0x80, ...START }).runStates(5 * BYTE);
    expect([heard(), machine.read('SPIST')]).toEqual([bytes.slice(0, 2), TEMP | TEND]);
  });
});

test.each([
  ['CRC7 sent', 0x0000, [0x40, 0, 0, 0, 0], 0x4a],
  ['CRC7 received', 0x4000, [0x48, 0, 0, 1, 0xaa], 0x43],
  ['CRC16 sent', 0x8000, Array(512).fill(0xff), 0x7fa1],
  ['CRC16 received', 0xc000, [...Buffer.from('123456789')], 0x31c3],
])('%s', (_, kind, data, crc) => {
  const control = kind | SPI.fullDuplex | SPCS_B;
  const machine = spi(control | 0x2000);
  exchange(machine, [0x55]);
  exchange(machine.write({ SPICT: control }).write({ SPICT: control | 0x2000 }), data);
  expect(machine.read('SPICR')).toBe(crc);
});

test('LOOPBACK needs no pins, nothing moves without XEN, and CEN = 0 leaves the pins high', () => {
  const machine = sleepingMachine().write({ ...SPI.pins, SPIMD: 0xc003, SPICT: TXE | FDPXE | RXE });
  const edges = ['PR1', 'PR2', 'PR3'].map((pin) => recordEdges(machine, pin));
  expect(exchange(machine, [0x5a])).toEqual([0]);
  machine.write({ SPIMD: 0xc043 }).runStates(BYTE);
  expect([machine.read('SPIRD0'), edges.flat()]).toEqual([0x5a, []]);
});

test('firmware sends a string from INTSPITX and collects it in INTSPIRX', () => {
  const source = `
	ld (PRCR),0Eh
	ld (PRFC),0Fh
	ldw (SPIMD),6046h
	ldw (SPICT),0CDh
	ld (INTESPI),43h
	ld xix,text
	ld xiy,4000h
	ldw (SPIIE),0Ch
	ei 0
sleep:	halt
	jr sleep
send:	cp (xix),0
	jr z,sent
	ld a,(xix+)
	ld (SPITD0),a
sent:	reti
take:	ld w,(SPIRD0)
	ld (xiy+),w
	reti
text:	db "SPI!",0`;
  const machine = firmware(source, { INTSPITX: 'send', INTSPIRX: 'take' }, LOOPED);
  expect(machine.run().reason).toBe('halt');
  expect(machine.peek(0x4000, 4)).toBe(Buffer.from('SPI!').readUInt32LE());
});
