import { describe, expect, test } from 'vitest';
import { FlashingBench, imageOf, SMALL_FLASH } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';
import { NOR_PARTS } from '../../support/nor-parts';

const TOP = 0x1000000;
const erasesOf = (bench: FlashingBench) => bench.sent.filter((text) => text.startsWith('Erase'));

/** With a few bytes in every 4 KB of the last 128 KB, so that an erase which reaches too far shows. */
function usedBench(settings: object) {
  const bench = new FlashingBench('usb', settings);
  const span = Math.min(0x20000, bench.flash.size);
  for (let at = TOP - span; at < TOP; at += 0x1000) bench.fill(at, noise(6, at));
  return bench;
}

test.each(Object.entries(NOR_PARTS))('%s is written, keeps the rest, and is read back', (_, settings) => {
  const bench = usedBench(settings);
  const expected = Buffer.from(bench.cells);
  const image = imageOf([TOP - 0x3ffd, noise(301, 2)], [TOP - 0x40001, noise(70, 3)]);
  for (const { address, bytes } of image.segments) expected.set(bytes, address % expected.length);
  expect(bench.download({ segments: image.segments.toReversed() }), bench.messages).toBe('done');
  expect(erasesOf(bench).length).toBeGreaterThan(0);
  expect([expected.equals(bench.cells), bench.keptStore.all.size]).toEqual([true, 0]);
  expect(bench.messages).not.toContain('write buffer');
  const { bytes } = bench.read({ address: TOP - 0x41001, length: 0x41001 });
  expect(expected.subarray(-0x41001).equals(bytes)).toBe(true);
});

describe('before anything is erased', () => {
  const image = imageOf([TOP - 0xffe, noise(200, 2)]);

  test.each([
    ['lacks the buffer', { writeBufferBytes: 0, cfi: { '20h': 9, '2Ah': 6 } }],
    ['has a smaller buffer', { writeBufferBytes: 32, cfi: { '2Ah': 7 } }],
    [
      "has Intel's commands, and lacks the buffer",
      { commandSet: 'intel', writeBufferBytes: 0, cfi: { '20h': 9, '2Ah': 6 } },
    ],
  ])('a part that %s that it claims is programmed by words', (_, settings) => {
    const bench = usedBench({ ...SMALL_FLASH, ...settings });
    const expected = Buffer.from(bench.cells);
    expected.set(image.segments[0].bytes, 0xf002);
    expect(bench.download(image), bench.messages).toBe('done');
    expect(expected.equals(bench.cells)).toBe(true);
  });

  test('a part that cannot be programmed is left whole', () => {
    const bench = usedBench(SMALL_FLASH);
    const before = Buffer.from(bench.cells);
    const { cells } = bench.flash as unknown as { cells: { store(offset: number, bytes: Uint8Array): void } };
    const store = cells.store.bind(cells);
    cells.store = (offset, bytes) => bytes.length === 4096 && store(offset, bytes);
    expect([bench.download(image), erasesOf(bench), before.equals(bench.cells)]).toEqual(['program-failed', [], true]);
    expect(bench.messages).toContain('nothing was erased');
  });

  test.each([
    [
      'an unknown ID',
      { query: 'none', manufacturerId: 0x7f, deviceId: [0x1234] },
      'unsupported-flash',
      'maker 007F, device 1234',
    ],
    [
      'an unknown ID in byte mode',
      { query: 'none', dataBits: 8, manufacturerId: 0x7f, deviceId: [0x34] },
      'unsupported-flash',
      'maker 007F, device 0034',
    ],
    ['another command set', { cfi: { '13h': 0x04 } }, 'unsupported-flash', 'maker 0001, device 227E 2221 2201'],
    ['sectors that do not add up', { cfi: { '2Dh': 3 } }, 'unsupported-flash', 'do not add up'],
    ['a protected sector', { lockedSectors: [15] }, 'protected', 'FFF000H-FFFFFFH is protected'],
  ])('%s is refused, untouched', (_, settings, code, text) => {
    const bench = usedBench({ ...SMALL_FLASH, ...settings });
    const before = Buffer.from(bench.cells);
    const wider = imageOf([TOP - 0x2000, [1, 2]], [TOP - 0xffe, noise(200, 2)]);
    expect([bench.download(wider), before.equals(bench.cells)]).toEqual([code, true]);
    expect(bench.messages).toContain(text);
  });
});

describe("Intel's block locks", () => {
  const command = (bench: FlashingBench, offset: number, ...codes: number[]) =>
    codes.forEach((code) => bench.flash.write(offset, 2, code));

  function lockedBlocks(bench: FlashingBench) {
    command(bench, 0, 0x90);
    const blocks = Array.from({ length: 16 }, (_, block) => block).filter(
      (block) => bench.flash.peek(block * 0x1000 + 4) & 1,
    );
    command(bench, 0, 0xff);
    return blocks;
  }

  test.each([{ lockedSectors: [0, 3, 15] }, { locks: 'volatile' }])('are as they were afterwards (%j)', (settings) => {
    const bench = usedBench({ ...SMALL_FLASH, commandSet: 'intel', ...settings });
    const before = lockedBlocks(bench);
    expect(before).toContain(15);
    expect([bench.download(imageOf([TOP - 0x1000, noise(9)])), lockedBlocks(bench)]).toEqual(['done', before]);
  });

  test('a block that is locked down is named, and nothing changes', () => {
    const bench = usedBench({ ...SMALL_FLASH, commandSet: 'intel', locks: 'volatile' });
    command(bench, 0xf000, 0x60, 0x2f, 0xff);
    const before = Buffer.from(bench.cells);
    expect(bench.download(imageOf([TOP - 0x2000, noise(0x1100)]))).toBe('protected');
    expect([before.equals(bench.cells), lockedBlocks(bench).length]).toEqual([true, 16]);
    expect(bench.messages).toContain('FFF000H-FFFFFFH is protected');
  });
});
