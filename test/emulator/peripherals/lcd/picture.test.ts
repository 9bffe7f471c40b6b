import { describe, expect, test } from 'vitest';
import {
  colourAt,
  DISPLAY_RAM,
  FRAME_STATES,
  LINE_STATES,
  pixelsOf,
  runFrames,
  startPanel,
} from '../../../support/lcd';
import { TestMachine } from '../../../support/machine';

const [RED, GREEN, BLUE, WHITE, BLACK] = [0xff0000, 0x00ff00, 0x0000ff, 0xffffff, 0];

function show(settings, bytes, address = DISPLAY_RAM) {
  const machine = startPanel(settings);
  machine.chip.bus.poke(address, bytes);
  return { machine, lcd: machine.peripherals.lcd, picture: runFrames(machine) };
}

describe('pixel formats', () => {
  test.each([
    ['monochrome (p.542)', 1, [0x01], [WHITE, BLACK, BLACK], 40],
    ['4 greys', 2, [0b00_11_10_01], [0x555555, 0xaaaaaa, WHITE, BLACK], 80],
    ['16 greys (p.543)', 4, [0xf1], [0x111111, WHITE, BLACK], 160],
    ['64 greys (p.544)', 5, [0xc0, 0x0f, 0xfc], [BLACK, WHITE, BLACK, WHITE], 240],
    ['STN 256 colours (p.545)', 6, [0x07, 0x38, 0xc0], [RED, GREEN, BLUE], 320],
    ['STN 4096 colours (p.546)', 7, [0x0f, 0x00, 0x0f], [RED, GREEN, BLACK], 480],
    ['TFT 256 colours (p.547)', 10, [0x07, 0x38, 0xc0], [RED, GREEN, BLUE], 320],
    ['TFT 4096 colours (p.548)', 11, [0x0f, 0x00, 0x0f], [RED, GREEN, BLACK], 480],
    ['TFT 64K colours (p.549)', 12, [0x1f, 0x00, 0xe0, 0x07, 0x00, 0xf8], [RED, GREEN, BLUE], 640],
    ['TFT 16M colours (p.550)', 13, [0xff, 0, 0, 0x12, 0x34, 0x56], [RED, 0x123456], 960],
  ])('%s', (_, mode, bytes, colours, stride) => {
    const { picture, lcd } = show({ LCDMODE0: mode }, bytes, DISPLAY_RAM + stride);
    expect(colours.map((_, x) => colourAt(picture, x, 1))).toEqual(colours);
    expect(lcd.pixelAddress(0, 1).address).toBe(DISPLAY_RAM + stride);
  });

  test('240 monochrome segments take 32 bytes a line (p.542)', () => {
    const { picture } = show({ LCDMODE0: 1, LCDSIZE: 0x74 }, [1], DISPLAY_RAM + 32);
    expect(pixelsOf(picture, WHITE)).toEqual([[0, 1]]);
  });

  test('a viewer can show a set monochrome pixel as dark', () => {
    const { lcd } = show({ LCDMODE0: 1 }, [1]);
    expect(pixelsOf(lcd.picture({ invertGreys: true }), BLACK)).toEqual([[0, 0]]);
  });

  test('a pixel that straddles two bytes is located to the bit', () => {
    const { lcd } = show({ LCDMODE0: 11 }, []);
    expect(lcd.pixelAddress(1, 0)).toEqual({ address: DISPLAY_RAM + 1, length: 2, bit: 4, bits: 12 });
    expect(lcd.pixelAddress(320, 0)).toBeUndefined();
  });
});

test('every size code', () => {
  const machine = startPanel({ LCDMODE0: 1 });
  const sizeOf = (code) => machine.write({ LCDSIZE: code }).peripherals.lcd.picture({ live: true });
  expect([1, 2, 3, 4, 5, 6, 7].map((seg) => sizeOf(0x10 | seg).width)).toEqual([64, 128, 160, 240, 320, 480, 640]);
  expect([1, 2, 3, 4, 5, 6, 7, 8, 9].map((com) => sizeOf((com << 4) | 1).height)).toEqual([
    64, 96, 120, 128, 160, 200, 240, 320, 480,
  ]);
});

test("a project's corrections give codes their meanings", () => {
  const codes = { 'LCDMODE0.MODE': { 8: 'TFT 64K colours, 16 bpp' }, 'LCDSIZE.SEG': { 5: '128' } };
  const machine = startPanel({ LCDMODE0: 8 }, new TestMachine({ corrections: { codes } }));
  expect(machine.peripherals.lcd.format).toMatchObject({ bitsPerPixel: 16, width: 128, height: 240 });
});

describe('flips and rotation', () => {
  const fromLastPixel = { LSAMH: 0x03, LSAMM: 0x57, LSAML: 0xfe };
  const marked = DISPLAY_RAM + 2 * (320 * 2 + 5);
  test.each([
    ['none', {}, [5, 2]],
    ['horizontal', { LCDMODE1: 0x20 }, [314, 2]],
    ['vertical', { LCDMODE1: 0x40, ...fromLastPixel }, [5, 237]],
    ['both', { LCDMODE1: 0x60, ...fromLastPixel }, [314, 237]],
    ['90 degrees', { LCDMODE1: 0x80, LCDSIZE: 0x84, LCDVSP: 339, ...fromLastPixel }, [237, 5]],
  ])('%s', (_, settings, [x, y]) => {
    const { picture, lcd } = show(settings, [0x1f, 0], marked);
    expect(pixelsOf(picture, RED)).toEqual([[x, y]]);
    expect(lcd.pixelAddress(x, y)).toMatchObject({ address: marked, length: 2 });
  });

  test('a rotation that is not modelled is announced', () => {
    expect(show({ LCDMODE0: 1, LCDMODE1: 0x80 }, []).machine.notices).toEqual([expect.stringContaining('rotation')]);
  });
});

describe('picture in picture', () => {
  const sub = { LCDCTL0: 0x81, LSASH: 0x04, LSAHX: 100, LSAHY: 50, LSASS: 2, LSACS: 2 };
  const bytes = [0x1f, 0, 0, 0, 0, 0, 0x1f, 0];

  test('the packed sub picture covers the main one', () => {
    const { machine, lcd } = show(sub, bytes, 0x40000);
    machine.chip.bus.poke(DISPLAY_RAM + 50 * 640, new Uint8Array(1280).fill(0xff));
    const picture = runFrames(machine);
    expect([99, 100, 101, 102].map((x) => colourAt(picture, x, 51))).toEqual([WHITE, BLACK, RED, WHITE]);
    expect(lcd.pixelAddress(101, 51).address).toBe(0x40006);
    expect(lcd.pixelAddress(102, 51).address).toBe(DISPLAY_RAM + 51 * 640 + 204);
  });

  test('it is cut off at the edge of the panel', () => {
    expect(pixelsOf(show({ ...sub, LSAHX: 319, LSAHY: 238 }, bytes, 0x40000).picture, RED)).toEqual([[319, 238]]);
  });
});

test('LDINV gives a negative, AUTOINV no change, and ALL0 black', () => {
  const first = (settings) => colourAt(show(settings, [0x1f, 0]).picture, 0, 0);
  expect([{ LCDMODE1: 0x10 }, { LCDMODE1: 0x08 }, { LCDCTL0: 0x41 }].map(first)).toEqual([0x00ffff, RED, BLACK]);
});

test('a pin setting that is not modelled is announced once', () => {
  const { machine } = show({ LCDMODE1: 0x08 }, []);
  runFrames(machine);
  expect(machine.notices).toEqual([expect.stringContaining('AUTOINV')]);
});

describe('the picture is what was fetched', () => {
  const paint = (machine) => machine.chip.bus.poke(DISPLAY_RAM, new Uint8Array(640 * 240).fill(0xff));

  test('a change in mid-frame tears it, and only the live picture shows all of it at once', () => {
    const machine = startPanel();
    const { lcd } = machine.peripherals;
    machine.runStates(109.5 * LINE_STATES);
    paint(machine);
    expect(lcd.picture()).toBeUndefined();
    expect(colourAt(lcd.picture({ live: true }), 0, 0)).toBe(WHITE);
    const picture = runFrames(machine);
    expect([colourAt(picture, 0, 99), colourAt(picture, 0, 100)]).toEqual([BLACK, WHITE]);
  });

  test('a new start address waits for the next frame', () => {
    const machine = startPanel();
    machine.chip.bus.poke(0x20000 + 640 * 200, [0x1f, 0]);
    machine.runStates(20 * LINE_STATES);
    machine.write({ LSAMH: 0x02 });
    expect(colourAt(runFrames(machine), 0, 200)).toBe(BLACK);
    expect(colourAt(runFrames(machine), 0, 200)).toBe(RED);
  });

  test('it goes back with a snapshot, and snapshots of a still picture share their pages', () => {
    const machine = startPanel();
    runFrames(machine);
    const dark = machine.snapshot();
    paint(machine);
    runFrames(machine, 2);
    const bright = machine.snapshot()['LCD frames'];
    machine.runStates(FRAME_STATES);
    expect(machine.snapshot()['LCD frames'].scanning.every((page, i) => page === bright.complete[i])).toBe(true);
    machine.restore(dark);
    expect(colourAt(machine.peripherals.lcd.picture(), 0, 0)).toBe(BLACK);
  });
});

describe('why the panel is dark', () => {
  test.each([
    [{ LCDCTL0: 0 }, /not started/],
    [{ LCDMODE0: 3 }, /LCDMODE0.MODE is 3, a reserved code/],
    [{ LCDSIZE: 0x05 }, /LCDSIZE.COM is 0, a reserved code/],
    [{ LCDCTL0: 0x41 }, /ALL0/],
    [{ LSAMH: 0 }, /000000H .* among the SFRs/],
    [{ LSAMH: 0x40, B2CSH: 0x01, P8: 0xff }, /400000H .* not mapped/],
    [{ SYSCR2: 0x28 }, /IDLE1/],
    [{}, /010000H .* blank pixels/],
  ])('%o', (settings, reason) => {
    const machine = startPanel(settings);
    machine.runMs(1);
    expect(machine.peripherals.lcd.darkReason()).toMatch(reason);
  });

  test('there is no reason while it shows something', () => {
    expect(show({}, [1]).lcd.darkReason()).toBeUndefined();
  });

  test('a size that is put right after the start takes effect', () => {
    expect(runFrames(startPanel({ LCDSIZE: 0 }).write({ LCDSIZE: 0x11 })).width).toBe(64);
  });
});
