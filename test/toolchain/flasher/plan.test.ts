import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DownloadError } from '../../../toolchain/flasher/common/failure';
import { clockFor } from '../../../toolchain/flasher/loader/baud-rates';
import { partFrom, type Writing } from '../../../toolchain/flasher/nor/flash-part';
import { planDownload, prepareJob } from '../../../toolchain/flasher/plan/plan';
import { assembleFile } from '../../support/assemble';
import { imageOf } from '../../support/flashing';
import { bytesOf, hexOf, noise } from '../../support/hex-bytes';
import '../../support/seed';

test('gaps are padded, and a jump goes before an entry that is not the lowest address', () => {
  const { block, plan } = prepareJob({ ...imageOf([0x4000, [1]], [0x4003, [2]]), entry: 0x4003 }, 'uart');
  expect([block!.address, hexOf(block!.bytes)]).toEqual([0x3ffc, '1B 03 40 00 01 FF FF 02']);
  expect(plan.ranges.map(({ holds }) => holds)).toEqual(['jump', 'program', 'padding', 'program']);
});

test('a last record of zeros gets a byte that SUM would miss', () => {
  const { block } = prepareJob(imageOf([0x3000, [...noise(200), ...new Uint8Array(300)]]), 'uart');
  expect(hexOf(block!.bytes.slice(499))).toBe('00 FF');
});

test('the plan warns past what is safe under every reading', () => {
  const warns = (end: number, link) => planDownload(imageOf([end - 1, [1]]), link).warnings.length > 0;
  expect([warns(0x10000, 'uart'), warns(0x10001, 'uart'), warns(0x5800, 'usb'), warns(0x5801, 'usb')]).toEqual([
    false,
    true,
    false,
    true,
  ]);
});

test('what the ROM cannot take goes through the loader', () => {
  const large = imageOf([0x3000, noise(0x10000)]);
  const full = { ...imageOf([0x3000, [1]], [0x497ff, [1]]), entry: 0x497ff };
  const plans = [planDownload(large, 'uart'), planDownload(large, 'usb'), planDownload(full, 'uart')];
  expect(plans.map(({ usesLoader }) => usesLoader)).toEqual([false, true, true]);
  expect(planDownload(imageOf([0xffff00, [0, 0, 0xff, 0]]), 'uart')).toMatchObject({
    usesLoader: true,
    entry: 0xff0000,
  });
  expect(() => planDownload(imageOf(), 'uart')).toThrow('no bytes');
});

test("the loader's divisors give their rates by the formula of p.318", () => {
  for (const crystalHz of [6e6, 8e6, 9e6, 10e6]) {
    for (const baud of [38400, 57600, 115200]) {
      const { BR0CR, BR0ADD, SYSCR1, pll } = clockFor(baud, crystalHz)!;
      const divisor = (BR0CR & 15 || 16) + (BR0CR & 0x40 ? (16 - BR0ADD) / 16 : 0);
      const actual = (crystalHz * (pll ? 6 : 1)) / 2 ** SYSCR1 / 4 / divisor / 16;
      expect(Math.abs(actual / baud - 1)).toBeLessThan(0.01);
    }
  }
  expect(clockFor(921600, 6e6)).toBeUndefined();
});

/** A 2 MB boot-sector part, from CFI address 10H on. Version 1.0 of AMD's table does not say which end is which. */
const OLD_PART = `51 52 59 02 00 40 00 00 00 00 00 27 36 00 00 04 00 0A 00 05 00 04 00 15 02 00 00 00
  04 00 00 40 00 01 00 20 00 00 00 80 00 1E 00 00 01 00 00 00 50 52 49 31 30`;

function partWith(table: string, changes: [number, number][] = [], ids = [1, 0x2249]) {
  const cfi = new Uint8Array(128);
  cfi.set(bytesOf(table), 0x10);
  for (const [at, value] of changes) cfi[at] = value;
  return partFrom({ width: 2, stride: 2, unlock: [0xaaa, 0x554], ids, cfi: [...cfi] })!;
}

test('boot sectors that may be at either end are erased as one, at both', () => {
  const { base, writing } = partWith(OLD_PART);
  const { sectors, bufferUnits } = writing as Writing;
  expect([sectors.length, base, bufferUnits]).toEqual([32, 0xe00000, 0]);
  expect([sectors[0], sectors[1], sectors[31]]).toEqual([
    { address: 0xe00000, length: 0x10000, eraseAt: [0xe00000, 0xe04000, 0xe06000, 0xe08000] },
    { address: 0xe10000, length: 0x10000, eraseAt: [0xe10000] },
    { address: 0xff0000, length: 0x10000, eraseAt: [0xff0000, 0xff8000, 0xffa000, 0xffc000] },
  ]);
});

test('with another command set, or a table that does not add up, a part can only be read', () => {
  expect(partWith(OLD_PART.replace('59 02', '59 04')).writing).toContain('0004H');
  expect(partWith(OLD_PART.replace('1E', '1D')).writing).toContain('add up');
});

test('whatever a CFI table holds, the part is refused or its sectors tile it', () => {
  const change = fc.tuple(fc.integer({ min: 0x13, max: 0x50 }), fc.integer({ min: 0, max: 255 }));
  const ids = fc.constantFrom([1, 0x2249], [0xbf, 0x234b], [0x1f, 0xc0], [1, 0x227e, 0x221a, 0x2200], []);
  fc.assert(
    fc.property(fc.array(change, { maxLength: 4 }), ids, (changes, someIds) => {
      let part;
      try {
        part = partWith(OLD_PART, changes, someIds);
      } catch (error) {
        return error instanceof DownloadError;
      }
      if (typeof part.writing === 'string') return true;
      const end = part.writing.sectors.reduce(
        (at, { address, length }) => (address === at ? at + length : NaN),
        part.base,
      );
      return end === part.base + part.size;
    }),
  );
});

test('the template of a new project is a few dozen bytes, and wide gaps are never sent', () => {
  const { ranges, usesLoader } = planDownload(assembleFile('media/template/main.asm'), 'uart');
  expect([ranges.reduce((sum, { length }) => sum + length, 0) < 48, usesLoader]).toEqual([true, false]);
  expect(planDownload(imageOf([0x3000, [1]], [0x10000, [2]]), 'uart').ranges.map(({ length }) => length)).toEqual([
    1, 1,
  ]);
});
