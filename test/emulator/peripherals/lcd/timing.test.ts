import { describe, expect, test } from 'vitest';
import { FRAME_STATES, LINE_STATES, QVGA, startPanel } from '../../../support/lcd';
import { TestMachine } from '../../../support/machine';
import { recordRequests } from '../../../support/pins';

/** 60 MHz from the 10 MHz crystal. */
const PLL = { PLLCR1: 0x80, PLLCR0: 0x40 };

function fetchStates(machine) {
  while (machine.chip.arbiter.backlog === 0) machine.runStates(1);
  return machine.chip.arbiter.backlog;
}

function interruptTimes(machine, states) {
  const times = recordRequests(machine, 'INTLCD');
  machine.runStates(states);
  return times;
}

function edgesOf(machine, name, states) {
  const edges = [];
  const { scheduler, signals } = machine.chip;
  const stop = signals.get(name).observe((level) => edges.push([scheduler.statesAt(scheduler.now), level]));
  machine.runStates(states);
  stop();
  return edges;
}

test('SCPW = 3 at 60 MHz gives an LCP0 of 3.75 MHz (p.521), and SCPW2 a third of it', () => {
  const machine = startPanel({ ...PLL, LCDMODE0: 0x3c });
  expect(machine.peripherals.lcd.format.refreshHz).toBeCloseTo(3.75e6 / 400 / 260, 6);
  expect(machine.write({ LCDMODE1: 1 }).peripherals.lcd.format.refreshHz).toBeCloseTo(1.25e6 / 400 / 260, 6);
});

describe('bus time', () => {
  test.each([
    ['internal RAM, 16 bpp (p.103)', { LCDMODE0: 0x0c }, 161],
    ['SDRAM, 16 bpp (p.105)', { LCDMODE0: 0x8c }, 328],
    ['internal RAM, 24 bpp (p.109)', { LCDMODE0: 0x0d }, 241],
    ['16-bit memory with one wait, 8 bpp', { LCDMODE0: 0x4a, LSAMH: 0x80 }, 160 * 3],
  ])('%s', (_, settings, states) => {
    expect(fetchStates(startPanel(settings))).toBe(states);
  });

  test.each([
    [0x1c, 4.88],
    [0x9c, 9.95],
  ])('at 60 MHz and 70 Hz, LCDMODE0 = %i stops the CPU for %f per cent of a line', (LCDMODE0, percent) => {
    const machine = new TestMachine().idle().write({ ...PLL, ...QVGA, LCDMODE0, LCDHSP: 823, LCDPRVSP: 0 });
    const instructionsIn = (states) => {
      const before = machine.chip.cpu.instructions;
      machine.runStates(states);
      return machine.chip.cpu.instructions - before;
    };
    const free = instructionsIn(200 * 3296);
    machine.write({ LCDCTL0: 1 });
    expect(machine.peripherals.lcd.format.refreshHz).toBeCloseTo(70, 1);
    expect(100 * (1 - instructionsIn(200 * 3296) / free)).toBeCloseTo(percent, 1);
  });

  test('lines are lost while another master holds the bus', () => {
    const machine = startPanel({ LCDPRVSP: 0 });
    const lost = [];
    machine.peripherals.lcd.starved.on((line) => lost.push(line));
    machine.chip.arbiter.take(2.5 * LINE_STATES, 'hdma');
    machine.runStates(FRAME_STATES);
    expect(lost).toEqual([1, 2]);
  });
});

describe('INTLCD', () => {
  test('comes with each picture line', () => {
    const times = interruptTimes(startPanel(), FRAME_STATES);
    expect(times).toEqual(Array.from({ length: 240 }, (_, y) => (10 + y) * LINE_STATES));
  });

  test('or with the first of each frame', () => {
    expect(interruptTimes(startPanel({ LCDMODE1: 4 }), 2 * FRAME_STATES)).toEqual([8000, FRAME_STATES + 8000]);
  });

  test('a running panel keeps HALT from being final only if INTLCD could end it', () => {
    expect(startPanel().run().reason).toBe('halt');
    const machine = startPanel({ INTELCD: 1 });
    machine.chip.cpu.iff = 0;
    expect(machine.run({ untilStates: 4000, stopAtFinalHalt: true }).reason).toBe('limit');
  });
});

test('a stopped controller has no events, and tells of each start', () => {
  const machine = new TestMachine().idle();
  const events = machine.chip.scheduler.events.length;
  let starts = 0;
  machine.peripherals.lcd.started.on(() => starts++);
  machine.write({ ...QVGA, LCDCTL0: 1 }).write({ LCDCTL0: 0x41 });
  expect([starts, machine.write({ LCDCTL0: 0 }).chip.scheduler.events.length]).toEqual([1, events]);
});

test.each([
  [{ LCDHSP: 321, LCDVSP: 250 }, undefined],
  [{ LCDHSP: 320 }, 'a line of 320 pixels needs 322 LCP0 clocks, but LCDHSP gives 321'],
  [{ LCDMODE0: 1, LCDHSP: 40 }, 'a line of 320 pixels needs 42 LCP0 clocks, but LCDHSP gives 41'],
  [{ LCDMODE0: 6, LCDHSP: 40 }, 'a line of 320 pixels needs 122 LCP0 clocks, but LCDHSP gives 41'],
  [{ LCDVSP: 249 }, 'a frame of 240 picture lines needs 251 in all, but LCDVSP gives 250'],
])('whether %o holds the picture (p.524-528)', (settings, problem) => {
  expect(startPanel(settings).peripherals.lcd.timingProblem).toBe(problem);
});

describe('sync signals', () => {
  test('LHSYNC has its delay, and a width of HSW + 1 (p.529-530)', () => {
    expect(edgesOf(startPanel({ LCDHSDLY: 5, LCDHSW: 9 }), 'LHSYNC', 900).flat()).toEqual([
      ...[10, true, 30, false],
      ...[810, true, 830, false],
    ]);
  });

  test("a delay that is changed within a line moves that line's pulse", () => {
    const machine = startPanel({ LCDHSDLY: 100, LCDHSW: 9 });
    const edges = [];
    machine.chip.signals.get('LHSYNC').probe(() => edges.push(machine.chip.clocks.system.now));
    machine.write({ LCDHSDLY: 5 }).runStates(300);
    expect(edges).toEqual([10, 30]);
  });

  test('LVSYNC is low for LVSW + 1 lines in the falling phase', () => {
    expect(edgesOf(startPanel({ LCDCTL1: 0x21 }), 'LVSYNC', FRAME_STATES).flat()).toEqual([1600, true, 208000, false]);
  });

  test('LLOAD comes on picture lines only, one clock late while PDT is 0 (p.534)', () => {
    const edges = edgesOf(startPanel({ LCDLDW: 4 }), 'LLOAD', FRAME_STATES);
    expect([edges.length, ...edges[0], ...edges[1]]).toEqual([480, 8002, true, 8010, false]);
  });

  test('LGOE1 has a delay and a width of its own', () => {
    const machine = startPanel({ LCDO1DLY: 3, LCDHO1W: 2, LCDHWB8: 0x10 });
    expect(edgesOf(machine, 'LGOE1', 700).flat()).toEqual([6, true, 6 + 2 * 258, false]);
  });

  test('LFR turns over with each frame, or every few lines', () => {
    const times = (machine, states) => edgesOf(machine, 'LFR', states).map(([time]) => time);
    expect(times(startPanel(), 2 * FRAME_STATES)).toEqual([FRAME_STATES, 2 * FRAME_STATES]);
    expect(times(startPanel({ LCDDVM0: 2, LCDCTL0: 0x21 }), 5000)).toEqual([2400, 4800]);
  });
});
