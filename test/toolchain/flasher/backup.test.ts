import { describe, expect, test } from 'vitest';
import { HIDDEN_FLASH } from '../../../chip/memory-map';
import { eraseFlash, verifyFlash } from '../../../toolchain/flasher/download';
import { FlashingBench, imageOf, SMALL_FLASH } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';

const MB = 0x100000;
const LARGE = { type: 'nor-flash', sizeKB: 32 * 1024, sectorEraseMs: 4 };
/** Under the SFRs, the RAM and the boot ROM, at the ends of banks, and beyond 16 MB. */
const PLACES = [0, 0x1ffc, 0x49ff8, 0x3fe100, 0x3ffffc, 0xfffff8, 0x1400000, 0x1fffff0];

function largeBench(settings = {}, places = PLACES) {
  const bench = new FlashingBench('usb', { ...LARGE, ...settings });
  for (const place of places) bench.fill(place, noise(16, place + 1));
  return bench;
}

describe('a backup', () => {
  test('has all of a 32 MB part, sends no blank stretch, and writes back', () => {
    const bench = largeBench();
    bench.fill(0xffff00, Uint8Array.of(0x00, 0x00, 0xf0, 0x00));
    bench.fill(0xf00000, Uint8Array.of(0x68, 0xfe));
    const { outcome, address, bytes } = bench.read();
    expect([outcome, address, Buffer.from(bytes).equals(bench.cells)]).toEqual(['done', 0, true]);
    expect(bench.sent.filter((text) => /^Read \w+H/.test(text)).length).toBeLessThan(2 * PLACES.length);

    const other = largeBench({}, [0x100, 0x800000, 0x1400008]);
    expect(other.download({ segments: [{ address: 0, bytes }] }), other.messages).toBe('done');
    expect(Buffer.from(bytes).equals(other.cells)).toBe(true);
    other.machine.runMs(2);
    expect(other.machine.chip.cpu.pc).toBe(0xf00000);
  }, 120_000);

  test('of a small part starts at its offset 0, and a dump of another size is refused', () => {
    const bench = new FlashingBench('usb');
    bench.fill(0, noise(300));
    const { bytes } = bench.read();
    expect(Buffer.from(bytes).equals(bench.cells)).toBe(true);
    expect(bench.download(imageOf([0, new Uint8Array(0x20000)]))).toBe('bad-image');
    expect(bench.messages).toContain('the image has 128 KB, but the flash has 64 KB');
  });

  test('names a stretch that never reads the same twice, and saves nothing', () => {
    const bench = new FlashingBench('usb');
    let count = 0;
    bench.fill(0x2000, noise(8));
    const flicker = (cable) => {
      const send = cable.send.bind(cable);
      cable.send = (bytes) => (bench.fill(0x2000, Uint8Array.of(count++)), send(bytes));
    };
    bench.tamper = flicker;
    expect(bench.read()).toEqual({ outcome: 'unreadable' });
    expect(bench.messages).toContain('FF2000H-FF20FFH cannot be read');
  });

  test('is made before the first change, if that is the answer', () => {
    const bench = new FlashingBench('usb');
    bench.fill(0, noise(300));
    const before = Buffer.from(bench.cells);
    let saved;
    const image = imageOf([0xff0000, [1, 2]]);
    const failing = () => {
      throw new Error('the disk is full');
    };
    expect([bench.download(image, { confirm: () => failing }), before.equals(bench.cells)]).toEqual([
      'not-saved',
      true,
    ]);
    expect(bench.download(image, { confirm: () => (segment) => ((saved = segment.bytes), 'backup.bin') })).toBe('done');
    expect([before.equals(saved), bench.cells[0]]).toEqual([true, 1]);
  });
});

describe('where a bank cannot be reached', () => {
  test('with EA24 open, a backup says so, and a write erases nothing', () => {
    const bench = largeBench({ sizeKB: 16 * 1024, cfi: { '27h': 25, '2Dh': 0xff } }, [0x400000]);
    expect(bench.read().outcome).toBe('unreadable');
    expect(bench.messages).toContain('1000000H-1FFFFFFH may not have been read');
    expect(bench.download(imageOf([0x1400000, noise(40)]))).toBe('unsupported-flash');
    expect([...bench.contents(0x400000, 16)]).toEqual([...noise(16, 0x400001)]);
  }, 60_000);

  test('with the bank registers elsewhere, it says so, and follows a correction', () => {
    const corrections = { addresses: { LOCALRZ: 0x896, LOCALWZ: 0x89e } };
    const bench = new FlashingBench('usb', { type: 'nor-flash' }, 10e6, { corrections });
    for (const place of [0x100, 0x50000]) bench.fill(place, noise(16));
    expect(bench.read().outcome).toBe('unreadable');
    expect(bench.messages).toContain('000000H-3FFFFFH could not be read');
    bench.reset();
    expect([...bench.read({ address: 0x100, length: 16 }, { corrections }).bytes]).toEqual([...noise(16)]);
  }, 60_000);
});

test('a banked program goes to its offsets, those that the internal memory hides too', () => {
  const bench = largeBench({}, []);
  expect(bench.download(imageOf([0x1400000, [1, 2]], [HIDDEN_FLASH + 0x3000, [3, 4]]))).toBe('done');
  expect([0x1400000, 0x3000].map((offset) => [...bench.contents(offset, 2)])).toEqual([
    [1, 2],
    [3, 4],
  ]);
  expect(bench.download(imageOf([0x3002, [5]]), { offsets: true })).toBe('done');
  expect(bench.cells[0x3002]).toBe(5);
});

test('a range is erased, and the rest of its sectors is kept', () => {
  const bench = largeBench();
  const expected = Buffer.from(bench.cells).fill(0xff, 0x1ffe, 0x49ffa);
  const erase = (range) => bench.run((cable, onEvent) => eraseFlash(range, cable, { confirm: () => true, onEvent }));
  expect([erase({ address: 0x1ffe, length: 0x49ffa - 0x1ffe }), expected.equals(bench.cells)]).toEqual([
    undefined,
    true,
  ]);
  expect(erase({ address: 32 * MB - 1, length: 2 })).toBe('bad-image');
  expect(bench.messages).toContain('2000000H lies past the end');
});

test('the whole part is erased, but only after a yes', () => {
  const bench = new FlashingBench('usb', SMALL_FLASH);
  bench.fill(0x0ff0, noise(0x20));
  const erase = (isYes: boolean) => bench.run((cable) => eraseFlash(undefined, cable, { confirm: () => isYes }));
  expect([erase(false), bench.cells[0x1000]]).toEqual(['declined', noise(0x20)[0x10]]);
  expect([erase(true), bench.cells.every((byte) => byte === 0xff)]).toEqual([undefined, true]);
});

test('verifying changes nothing, and names the first byte that differs', () => {
  const bench = largeBench({}, []);
  const bytes = noise(5000);
  const verify = () => bench.run((cable, onEvent) => verifyFlash(imageOf([0x1800000, bytes]), cable, { onEvent }));
  bench.fill(0x1800000, bytes);
  expect(verify()).toBeUndefined();
  bytes[0x1234] ^= 1;
  expect([verify(), bench.sent.filter((text) => /^(Erase|Program)/.test(text))]).toEqual(['differs', []]);
  expect(bench.messages).toContain('first at 1801234H');
});
