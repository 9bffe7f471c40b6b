import { describe, expect, test } from 'vitest';
import { assembleText } from '../../support/assemble';
import { FlashingBench, imageOf, SMALL_FLASH } from '../../support/flashing';
import { hexOf, noise } from '../../support/hex-bytes';

const BASE = 0xff0000;
const OLD = noise(0x10000, 7);
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;
const erasesOf = (bench: FlashingBench) =>
  bench.sent.filter((text) => text.startsWith('Erase')).map((text) => text.slice(-7));

function usedBench(link: 'uart' | 'usb', settings = {}, crystalHz?: number) {
  const bench = new FlashingBench(link, { ...SMALL_FLASH, ...settings }, crystalHz);
  bench.fill(BASE, OLD);
  return bench;
}

function overOld(...images) {
  const expected = OLD.slice();
  for (const { address, bytes } of images.flatMap(({ segments }) => segments))
    expected.set(bytes, address % OLD.length);
  return expected;
}

test.each([
  ['uart', {}, ['FF1000H', 'FF2000H', 'FFF000H']],
  ['usb', { writeBufferBytes: 0, bootSectors: { at: 'top', sizesKB: [1, 1, 2] } }, ['FF1000H', 'FF2000H', 'FFFC00H']],
] as const)('over %s only the sectors needed are erased, and their rest is kept', (link, settings, erased) => {
  const bench = usedBench(link, settings);
  // The first piece is there already, and the second is named by another copy of the flash.
  const image = imageOf([0x800010, OLD.slice(0x10, 0x20)], [0xa01f01, noise(0x302)], [0xfffe01, noise(3)]);
  let question;
  expect(bench.download(image, { confirm: (asked) => Boolean((question = asked)) })).toBe('done');
  expect([erasesOf(bench), question.sectors.length]).toEqual([erased, 3]);
  expect(same(bench.contents(BASE, OLD.length), overOld(image))).toBe(true);
  expect(bench.keptStore.all.size).toBe(0);

  expect(bench.download(image, { confirm: () => false })).toBe('done');
  expect(bench.messages).toContain('already');
});

test('blank cells are written without an erase, also beside a used byte of their word', () => {
  const bench = new FlashingBench('usb');
  bench.fill(BASE, Uint8Array.of(0x12, 0xff, 0xff, 0x34));
  expect(bench.download(imageOf([BASE + 1, [0xc0, 0xdb]]))).toBe('done');
  expect([hexOf(bench.contents(BASE, 5)), erasesOf(bench)]).toEqual(['12 C0 DB 34 FF', []]);
});

test('without a yes nothing changes, and the flash can be read back', () => {
  const bench = usedBench('uart');
  expect(bench.download(imageOf([BASE, [1]]), { confirm: undefined })).toBe('declined');
  const read = bench.read({ address: BASE + 1, length: 3000 });
  expect(same(read.bytes, OLD.slice(1, 3001))).toBe(true);
});

test.each([
  [6e6, 115200],
  [8e6, 230400],
  [9e6, 57600],
])('with a crystal of %d Hz it goes up to %d bps', (crystalHz, loaderBaud) => {
  const bench = new FlashingBench('uart', SMALL_FLASH, crystalHz);
  expect(bench.download(imageOf([BASE, noise(100)]), { loaderBaud })).toBe('done');
  expect(bench.messages).toContain(`Loader at ${loaderBaud} bps, with a crystal of ${crystalHz / 1e6} MHz`);
});

test('a wrong crystal costs only speed', () => {
  const bench = new FlashingBench('uart');
  expect(bench.download(imageOf([BASE, noise(100)]), { crystalHz: 6e6 })).toBe('done');
  expect(bench.messages).toContain('Loader at 19200 bps');
});

test('a RAM image too large for one USB transfer goes through the loader, and starts', () => {
  const bench = new FlashingBench('usb', null);
  const image = imageOf([0x3000, [0x68, 0xfe, ...noise(0x11000)]]);
  expect(bench.download(image)).toBe('done');
  bench.machine.runMs(1);
  expect(bench.machine.chip.cpu.pc).toBe(0x3000);
  expect(same(bench.machine.chip.bus.peekInto(new Uint8Array(0x11002), 0x3000), image.segments[0].bytes)).toBe(true);
});

describe('failures have names', () => {
  test('no flash, and an image that does not fit', () => {
    expect(new FlashingBench('usb', null).download(imageOf([BASE, [1]]))).toBe('no-flash');
    expect(usedBench('usb').download(imageOf([BASE - 0x10000, [1]], [BASE, [2]]))).toBe('bad-image');
  });

  test.each([
    ['cells that do not take their data', (bytes) => bytes.length < 4096 && bytes[0] === OLD[64], 'program-failed'],
    ['a sector that stays as it is', (bytes) => bytes.length === 4096, 'program-failed'],
  ])('%s', (_, isLost, code) => {
    const bench = usedBench('usb');
    const { cells } = bench.flash as unknown as { cells: { store(offset: number, bytes: Uint8Array): void } };
    const store = cells.store.bind(cells);
    cells.store = (offset, bytes) => isLost(bytes) || store(offset, bytes);
    expect(bench.download(imageOf([BASE, noise(16)]))).toBe(code);
    expect(bench.keptStore.all.size).toBe(1);
  });
});

describe('an interrupted job', () => {
  const image = imageOf([BASE + 0x1c00, noise(0x800)]);
  const at = (text: string) => (event) => event.kind === 'log' && event.text.startsWith(text);

  test.each([
    ['uart', 'Read FF1000H', false],
    ['uart', 'Program FF1400H', false],
    ['uart', 'Erase the sector at FF2000H', true],
    ['usb', 'Read FF1000H', false],
    ['usb', 'Program FF1000H', true],
    ['usb', 'Program FF2800H', false],
  ] as const)('over %s at "%s" is completed by running it again (reset: %s)', (link, text, resets) => {
    const bench = usedBench(link);
    expect(bench.download(image, {}, at(text))).toBe('killed');
    bench.machine.runMs(3);
    if (resets) bench.reset();
    else if (link === 'usb')
      for (const endpoint of [1, 2]) bench.machine.input({ kind: 'usb', action: 'cancel', endpoint });
    expect(bench.download(image), bench.messages).toBe('done');
    expect(same(bench.contents(BASE, OLD.length), overOld(image))).toBe(true);
    expect(bench.keptStore.all.size).toBe(0);
  });

  test('gets its kept data back from any later job, but another board does not get it', () => {
    const bench = usedBench('usb');
    bench.download(image, {}, at('Program FF1400H'));
    bench.reset();
    const other = new FlashingBench('usb');
    other.fill(BASE, noise(0x2000, 9));
    expect(other.download(image, { keptStore: bench.keptStore })).toBe('kept-data');
    expect(erasesOf(other)).toEqual([]);

    expect(bench.download(imageOf([BASE + 0x8000, [0]]))).toBe('done');
    expect(same(bench.contents(BASE, 0x1c00), OLD.slice(0, 0x1c00))).toBe(true);
  });
});

// Over the UART one block in 32 holds data, to keep this quick: `npm run bench -- flashing` writes them all.
test.each([
  ['uart', 32],
  ['usb', 1],
] as const)('1 MB goes into flash over %s, and boots from reset', (link, every) => {
  const bytes = noise(0x100000).map((byte, index) => ((index >> 10) % every === 0 ? byte : 0xff));
  const { segments } = assembleText(`
	org	0F00000h
reset:	ld	xwa,(0F80000h)
	halt
	org	0FFFF00h
	dd	reset`);
  for (const segment of segments) bytes.set(segment.bytes, segment.address - 0xf00000);
  const bench = new FlashingBench(link, { type: 'nor-flash', sectorEraseMs: 20 });
  bench.fill(0xf40000, noise(16, 3));
  expect(bench.download(imageOf([0xf00000, bytes]), { start: false })).toBe('done');
  expect(erasesOf(bench)).toEqual(['F40000H']);
  bench.reset('MULTI');
  bench.machine.runMs(1);
  expect(bench.machine.register('XWA')).toBe(Buffer.from(bytes).readUInt32LE(0x80000));
  expect(same(bench.machine.chip.bus.peekInto(new Uint8Array(bytes.length), 0xf00000), bytes)).toBe(true);
});
