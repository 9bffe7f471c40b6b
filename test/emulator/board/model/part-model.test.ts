import { describe, expect, test } from 'vitest';
import { assembleText } from '../../../support/assemble';
import { exchange, I2C, i2cSteps, imageIn, SPI } from '../../../support/buses';
import type { TestMachine } from '../../../support/machine';
import { CS1_ASM, machineWithPart, PART_FILE, widgetOf } from '../../../support/parts';
import { setPin } from '../../../support/pins';

const COUNTER = `const state = board.state({ count: 0 });
board.spi(settings.select, { exchange: (byte) => byte + state.count++ });`;

const onSpi = <T extends TestMachine>(machine: T) =>
  machine.write({ ...SPI.pins, SPIMD: SPI.mode, SPICT: SPI.fullDuplex });
const logOf = ({ reports }) => reports.map(({ message }) => message);
const give = (machine: TestMachine, input: string, value?: unknown) =>
  machine.input({ kind: 'part', name: 'own', input, value });

describe('SPI', () => {
  test('a part answers each byte as it comes, in place of the default card, and goes back with a restore', () => {
    const machine = onSpi(machineWithPart(COUNTER, { select: 'PR2' }));
    // These bytes are a CMD0, which a card would answer with 01H.
    expect(exchange(machine, [0x40, 0, 0, 0, 0, 0x95])).toEqual([0x40, 1, 2, 3, 4, 0x9a]);
    const snapshot = machine.snapshot();
    expect(exchange(machine, [0xf0, 0xff, 0xf0])).toEqual([0xf6, 0x06, 0xf8]);
    machine.restore(snapshot);
    expect(exchange(machine, [0xf0])).toEqual([0xf6]);
    expect(machine.reports).toEqual([]);
  });

  test('it hears of its select, and is silent without it', () => {
    const body = `board.spi('PW0', { exchange: () => 7, select: () => board.log('on'), deselect: () => board.log('off') });`;
    const machine = onSpi(machineWithPart(body)).write({ PW: 1, PWCR: 1 });
    const answers = [1, 0, 1].map((level) => exchange(machine.write({ PW: level }), [0])[0]);
    expect([answers, logOf(machine)]).toEqual([
      [0xff, 7, 0xff],
      ['on', 'off'],
    ]);
  });

  test('port bits get an answer that depends on earlier bits of the byte, and each byte counts once', () => {
    const body = `const state = board.state({ count: 0 });
board.spi('PR2', { exchange(byte) { board.log(byte); return (state.count++ << 4) | (byte >> 4); } });`;
    const machine = machineWithPart(body).write({ PR: 4, PRCR: 0x0e }).write({ PR: 0 });
    const clock = (byte: number) => {
      let answer = 0;
      for (let bit = 7; bit >= 0; bit--) {
        const data = ((byte >> bit) & 1) << 1;
        answer =
          (answer << 1) |
          (machine
            .write({ PR: data })
            .write({ PR: data | 8 })
            .read('PR') &
            1);
      }
      return answer;
    };
    expect([0xa3, 0x50, 0xc1].map(clock)).toEqual([0x0a, 0x15, 0x2c]);
    expect(logOf(machine)).toEqual(['163', '80', '193']);
  });
});

test('an I2C part is told of a whole transfer, can refuse, and takes the place of the default EEPROM', () => {
  const body = `board.i2c('50h', {
  start: (isRead) => board.log('start', isRead),
  write: (byte) => byte !== 0xbd,
  read: () => 0x5a,
  stop: () => board.log('stop'),
});`;
  const machine = machineWithPart(body).write(I2C);
  const i2c = i2cSteps(machine);
  const refused = [i2c.start(0xa0), ...i2c.send(1, 0xbd)].map((status) => status & 1);
  i2c.stop();
  i2c.start(0xa1);
  expect([refused, i2c.receive(2)]).toEqual([
    [0, 0, 1],
    [0x5a, 0x5a],
  ]);
  i2c.stop();
  expect(i2c.start(0xa2) & 1).toBe(1);
  expect(logOf(machine)).toEqual(['start false', 'stop', 'start true', 'stop']);
});

test('a part on the UART answers what it is sent', () => {
  const machine = machineWithPart('const uart = board.uart({ receive: (byte) => uart.send(byte + 1) });');
  machine.write({ P9CR: 1, P9FC: 1, BR0CR: 0x02, SC0MOD0: 0x29, SC0MOD1: 0x80 }).write({ SC0BUF: 0x41 }).runMs(10);
  expect([machine.uartText, machine.read('SC0BUF')]).toEqual(['A', 0x42]);
});

describe('the external bus', () => {
  const run = (body: string, code: string, translate: boolean | 'always' = false) => {
    const machine = machineWithPart(body, {}, { translate }).boot(assembleText(`${CS1_ASM}${code}\n halt`));
    expect(machine.runMs(10).reason).toBe('limit');
    return machine;
  };

  test.each([
    [8, ['1 17 1', '2 34 1', '3 51 1', '0 68 1'], 0x0302],
    [16, ['1 17 1', '2 13090 2', '0 68 1'], 0x0002],
  ])('an access becomes cycles of %i bits, and the part repeats by its size', (dataBits, cycles, word) => {
    const body = `board.bus('CS1', { size: 4, dataBits: ${dataBits}, read: (offset) => offset, write: board.log });`;
    const machine = run(body, ' ld xwa,44332211h\n ld (400105h),xwa\n ld bc,(400002h)');
    expect([logOf(machine), machine.register('BC')]).toEqual([cycles, word]);
  });

  test('looking has no side effect, with or without a peek', () => {
    const fifo = `const state = board.state({ queue: [5, 6, 7] });\nboard.bus('CS1', { read: () => state.queue.shift()`;
    for (const [rest, seen] of [
      [' });', 6],
      [', peek: () => 9 });', 9],
    ] as const) {
      const machine = run(fifo + rest, ' ld a,(400000h)');
      expect([machine.register('A'), machine.peek(0x400000), machine.peek(0x400000)]).toEqual([5, seen, seen]);
      expect(machine.chip.bus.read(0x400000, 1)).toBe(6);
    }
  });

  test('compiled code that polls a pin sees it follow a write to the part', () => {
    const body = `const state = board.state({ level: 0 });
board.bus('CS1', { write: (offset, value) => (state.level = value & 1) });
board.pin('PW0').drive(() => state.level);`;
    const code = ' ld bc,1000\n ld hl,0\nnext: ld (400000h),c\n bit 0,(PW)\n jr z,low\n inc 1,hl\nlow: djnz bc,next';
    expect(run(body, code, 'always').register('HL')).toBe(500);
  });
});

test('pins, contacts and voltages follow the state, also across a restore', () => {
  const machine = machineWithPart(`const state = board.state({ rises: 0 });
board.pin('PW0').onEdge((level) => (state.rises += level));
board.pin('PW1').drive(() => (state.rises > 0 ? 'low' : 'open'));
board.connect('PW1', 'PW2', () => state.rises > 1);
board.analogue(0, () => state.rises * 0.825);`).idle();
  const pulse = () => [0, 1].forEach((level) => setPin(machine, 'PW0', level));
  const seen = () => {
    machine.write({ ADCCLK: 1, ADMOD1: 0x80, ADMOD0: 0x08 }).runMs(1);
    return [machine.read('PW') & 6, machine.read('ADREG0H')];
  };
  const before = machine.snapshot();
  expect([seen(), (pulse(), seen()), (pulse(), seen())]).toEqual([
    [6, 0],
    [4, 0x40],
    [0, 0x80],
  ]);
  machine.restore(before);
  expect(seen()).toEqual([6, 0]);
});

describe('timers', () => {
  const TICKER = `const timer = board.timer(() => board.log(board.now));
board.input('every', timer.every);
board.input('after', timer.after);
board.input('cancel', timer.cancel);`;

  test('they fire in emulated time, through a reset, and again after a restore', () => {
    const machine = machineWithPart(TICKER);
    give(machine, 'every', 0.002);
    machine.runMs(3);
    const snapshot = machine.snapshot();
    machine.asleep().runMs(2);
    machine.restore(snapshot);
    machine.runMs(2);
    give(machine, 'after', 0.001);
    machine.runMs(5);
    give(machine, 'every', 0.001);
    give(machine, 'cancel');
    machine.runMs(5);
    expect(logOf(machine)).toEqual(['0.002', '0.004', '0.004', '0.006']);
  });

  test('an idle part has no events, and one that ticks does not keep a program from ending', () => {
    const machine = machineWithPart(`${TICKER}\nboard.pin('PW0').drive(() => 1);`);
    expect(machine.chip.scheduler.events).toEqual([]);
    give(machine, 'every', 0.001);
    expect(machine.run({ untilStates: 1e6, stopAtFinalHalt: true }).reason).toBe('halt');
  });
});

test('storage starts from an image, writes back to it, and follows a restore', () => {
  const file = Uint8Array.of(1, 2, 3);
  const body = `const memory = board.storage(8192, { image: 'a.bin', writable: true });
board.input('write', (byte) => memory.write(1, byte));
board.readout('bytes', () => [1, 8191].map(memory.read).join());`;
  const grown = new Uint8Array(8192);
  grown.set(file);
  const machine = machineWithPart(body, {}, imageIn(grown.fill(0xff, 3), 3));
  const shown = () => [widgetOf(machine, 'own').read(), grown[1]];
  const before = machine.snapshot();
  give(machine, 'write', 9);
  expect(shown()).toEqual(['9,255', 9]);
  machine.restore(before);
  expect(shown()).toEqual(['2,255', 2]);
});

describe('widgets', () => {
  const PANEL = `const state = board.state({ level: 1, on: false });
board.slider('level', { min: 0, max: 3, get: () => state.level, set: (level) => (state.level = level) });
board.button('power', { get: () => state.on, set: (on) => (state.on = on) });
board.light('lamp', { get: () => state.on });
board.display('words', { columns: 4, rows: 2, text: (row) => \`\${row}\\n\${state.level} more\` });
board.display('dots', { width: 2, height: 1, pixel: (x) => x < state.level && '#102030' });`;

  test('they show the state, and sliders and buttons are inputs', () => {
    const machine = machineWithPart(PANEL);
    const shown = () => machine.board.models.get('own')!.widgets.map((widget) => widget.read());
    expect(shown()).toEqual([1, false, 0, ['0 1 ', '1 1 '], Uint8Array.of(16, 32, 48, 0, 0, 0)]);
    give(machine, 'level', 2);
    give(machine, 'power', true);
    expect(shown()).toEqual([2, true, 1, ['0 2 ', '1 2 '], Uint8Array.of(16, 32, 48, 16, 32, 48)]);
  });

  test.each([
    ['level', 4, '"level" takes a number from 0 to 3, not 4'],
    ['power', 'yes', '"power" takes true or false, not "yes"'],
    ['lamp', true, '"own" has no input "lamp", only: level, power'],
  ])('the input %s = %j is refused', (input, value, message) => {
    expect(() => give(machineWithPart(PANEL), input, value)).toThrow(message);
  });

  test('one that throws is reported with its line, and the panel goes on', () => {
    const machine = machineWithPart(`\nboard.readout('bad', () => settings.no.such);`);
    expect(widgetOf(machine, 'own').read()).toBe('?');
    expect(machine.reports).toMatchObject([{ kind: 'display failure', place: { file: PART_FILE, line: 3 } }]);
  });
});

describe('mistakes', () => {
  test.each([
    [`board.spi(settings.selcet, { exchange() {} });`, 'board.spi: the chip has no pin undefined'],
    [`board.spi('PR2', { exchnage() {} });`, /"exchnage"; it takes exchange, select, deselect/],
    [`board.i2c(0x90, {});`, 'a 7-bit address'],
    [`board.i2c(1, {}), board.i2c(1, {});`, 'is at I2C 01H already'],
    [`board.bus('CS1', { size: 3 });`, 'board.bus: size: expected a power of two'],
    [`board.pin('PC0').drive(1);`, 'takes a function of the state'],
    [`board.pin('PC0').drive(() => 'up');`, 'not "up"'],
    [`board.analogue(0, () => board.now);`, 'must follow from its state alone'],
    [`board.state({ at: { when: new Date() } });`, 'state.at.when is a Date'],
    [`board.state({ step() {} });`, 'state.step is a function'],
    [`setTimeout(() => {}, 1);`, 'use board.timer()'],
    [`board.nothing();`, 'TypeError: board.nothing is not a function'],
  ])('%s is refused at its line', (body, message) => {
    expect(() => machineWithPart(body)).toThrow(message);
    expect(() => machineWithPart(body)).toThrow(
      expect.objectContaining({ place: expect.objectContaining({ file: PART_FILE, line: 2 }) }),
    );
  });

  test.each([
    [`exchange() {\nthrow new Error('broken'); }`, 3, 'the part "own" failed: broken'],
    [`exchange() { throw 'words'; }`, 2, 'failed: words'],
    [`exchange() {\nwhile (!board.pin.busy); }`, 3, 'this loop does not end'],
    [`exchange: () => 'A'`, 2, 'but got "A"'],
    [`exchange: () => NaN`, 2, 'but got NaN'],
    [`async exchange() { throw new Error('late'); }`, 2, 'cannot be async'],
    [`exchange: function again() { return again() + 1; }`, 2, 'RangeError: Maximum call stack'],
    [`exchange() {\nboard.timer(() => {}); }`, 3, 'board.timer can be called only while the part is attached'],
  ])('the handler %j fails at line %i, and the byte reads FFH', (handler, line, message) => {
    const machine = onSpi(machineWithPart(`board.spi('PR2', { ${handler} });`));
    expect(exchange(machine, [1])).toEqual([0xff]);
    expect(machine.reports).toMatchObject([
      { kind: 'failure', message: expect.stringContaining(message), place: { file: PART_FILE, line } },
    ]);
  });
});

describe('determinism', () => {
  const replayed = (body: string, second = [1, 2, 3]) => {
    const machine = onSpi(machineWithPart(body, { select: 'PR2' }));
    const snapshot = machine.snapshot();
    exchange(machine, [1, 2, 3]);
    machine.restore(snapshot);
    exchange(machine, second);
    return machine.reports.filter(({ kind }) => kind === 'divergence').at(0);
  };

  test.each([
    `let count = 0; board.spi('PR2', { exchange: () => count++ });`,
    `board.spi('PR2', { exchange: () => Math.random() * 256 });`,
    `const state = board.state({ at: 0 }); board.spi('PR2', { exchange() { state.at = performance.now(); } });`,
    `let count = 0; const timer = board.timer(() => {}); board.spi('PR2', { exchange: () => timer.after(++count) });`,
    `let count = 0; const uart = board.uart(); board.spi('PR2', { exchange: () => uart.send(count++) });`,
  ])('a replay shows up %s', (body) => {
    expect(replayed(body)).toMatchObject({ part: 'own', place: { file: PART_FILE, line: 2 } });
  });

  test('a changed past blames nobody', () => expect(replayed(COUNTER, [1, 9, 3])).toBeUndefined());
});
