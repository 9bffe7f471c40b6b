import { expect, test } from 'vitest';
import { NandFlash } from '../../../emulator/board/parts/nand-flash/flash';
import { geometryOf } from '../../../toolchain/flasher/nand/nand-part';
import { nandBench, readNandOf } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';

test.each([
  [{ pageBytes: 512, pagesPerBlock: 32, blocks: 9, dataBits: 8 }, 0],
  [{ pageBytes: 2048, pagesPerBlock: 64, blocks: 2, dataBits: 16 }, 1],
  [{ pageBytes: 4096, pagesPerBlock: 16, blocks: 3, dataBits: 8 }, 0],
])('every page of %j is read, with its spare area', (layout, chipEnable) => {
  const geometry = { ...layout, spareBytes: layout.pageBytes / 32 };
  const bench = nandBench('usb', { ...geometry, chipEnable });
  const { storage, pages, pageSize } = bench.machine.board.first(NandFlash);
  const expected = Buffer.alloc(pages * pageSize, 0xff);
  for (const page of [0, 1, pages >> 1, pages - 1]) {
    expected.set(noise(pageSize, page + 1), page * pageSize);
    storage.write(page * pageSize, noise(pageSize, page + 1));
  }
  const { outcome, image } = readNandOf(bench, { chipEnable, geometry });
  expect([outcome, expected.equals(image)], bench.messages).toEqual(['done', true]);
});

test('a bit that reads differently once is outvoted, and its page is named', () => {
  const geometry = { pageBytes: 512, spareBytes: 16, pagesPerBlock: 32, blocks: 1, dataBits: 8 };
  const bench = nandBench('usb', geometry);
  const nand = bench.machine.board.first(NandFlash);
  nand.flip(3, 10, 0);
  let fetches = 0;
  const heal = (event) =>
    event.kind === 'log' && event.text.startsWith('Fetch') && ++fetches === 2 && !!nand.flip(3, 10, 0);
  const { image } = readNandOf(bench, { geometry }, heal);
  expect([image.length, image.every((byte) => byte === 0xff)]).toEqual([32 * 528, true]);
  expect(bench.messages).toContain('1 page read differently each time (3)');
});

test('a missing part and an unknown one are named', () => {
  const bench = nandBench('usb', { id: [0x2c, 0x48, 0x04] });
  expect([readNandOf(bench, { chipEnable: 1 }).outcome, readNandOf(bench, {}).outcome]).toEqual([
    'no-flash',
    'unsupported-flash',
  ]);
  expect(bench.messages).toContain('2C 48 04');
});

test.each([
  [
    'K9F1208U0',
    [0xec, 0x76, 0xa5, 0xc0],
    { dataBits: 8, pageBytes: 512, spareBytes: 16, pagesPerBlock: 32, blocks: 4096 },
  ],
  [
    'K9F1G08U0',
    [0xec, 0xf1, 0x00, 0x95],
    { dataBits: 8, pageBytes: 2048, spareBytes: 64, pagesPerBlock: 64, blocks: 1024 },
  ],
  [
    'MT29F2G16',
    [0x2c, 0xca, 0x90, 0xd5],
    { dataBits: 16, pageBytes: 2048, spareBytes: 64, pagesPerBlock: 64, blocks: 2048 },
  ],
])('the ID of a %s tells its layout', (_, id, geometry) => expect(geometryOf(id)).toEqual(geometry));
