import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readAbs } from '../../../toolchain/images/formats/abs';
import { readAsCode } from '../../../toolchain/images/formats/as-code';
import { writeBinary } from '../../../toolchain/images/formats/binary';
import { formatOf } from '../../../toolchain/images/formats/detect';
import { readIntelHex, writeIntelHex } from '../../../toolchain/images/formats/intel-hex';
import { readSRecords, writeSRecords } from '../../../toolchain/images/formats/s-records';
import { readAsListing } from '../../../toolchain/images/listings/as-listing';
import { AS_SAMPLE, sampleText } from '../../support/as-sample';
import { refusalOf } from '../../support/input-error';
import { seedOr } from '../../support/seed';
import { ASM900_LISTING, buildAbs, TOSHIBA_CODE, TULINK_MAP } from '../../support/toshiba-build';

const segment = (address: number, ...bytes: number[]) => ({ address, bytes: Uint8Array.from(bytes) });
const BIN = AS_SAMPLE['main.bin'];
const SAMPLE = {
  segments: [segment(0x3000, ...BIN.subarray(0, 0x4a)), segment(0x10000, ...BIN.subarray(0xd000))],
  entry: 0x300f,
};

describe("AS's sample", () => {
  it('is the same image in every format', () => {
    expect(readIntelHex(sampleText('main.hex'), 'f')).toEqual(SAMPLE);
    expect(readSRecords(sampleText('main.s24'), 'f')).toEqual(SAMPLE);
    expect(readAsCode(AS_SAMPLE['main.p'], 'f')).toEqual(SAMPLE);
    expect(readAsListing(sampleText('main.lst'), 'f').image.segments).toEqual(SAMPLE.segments);
  });

  it('is written as p2hex and p2bin wrote it', () => {
    expect(writeSRecords(SAMPLE)).toBe(sampleText('main.s24'));
    expect(Buffer.compare(writeBinary(SAMPLE), BIN)).toBe(0);
  });
});

describe('Intel HEX', () => {
  it('starts a new record and base at a 64 KB boundary', () => {
    expect(writeIntelHex({ segments: [segment(0xffff, 1, 2)], entry: 0xffff }).split('\n')).toEqual([
      ':01FFFF000100',
      ':020000040001F9',
      ':0100000002FD',
      ':040000050000FFFFF9',
      ':00000001FF',
      '',
    ]);
  });

  it('takes the entry from the end record, as p2hex -F Intel writes it', () => {
    expect(readIntelHex(':0130000000CF\n:00300F01C0', 'f').entry).toBe(0x300f);
  });

  it('reads joined files whole', () => {
    const joined = ':020000040001F9\n:0100000002FD\n:00000001FF\n:0130000000CF\n:00000001FF\n';
    expect(readIntelHex(joined, 'f').segments).toEqual([segment(0x3000, 0), segment(0x10000, 2)]);
  });

  it.each([
    ['\n:0130000000CE', 'f:2:1: error: wrong checksum: the record has CEH, but its bytes give CFH'],
    [':0130000000', 'f:1:1: error: the record is cut off'],
    [':01300000O0CF', '"O" is not a hex digit'],
    ['0130000000CF', 'must start with ":"'],
    [':0130000000CF\n', 'f:1:1: error: the file is cut off: it has no end record'],
    [':00000006FA', 'no record type 06'],
    [':0100000400FB', 'takes 2 bytes, not 1'],
    [':020000042000DA\n:0100000002FD', 'f:2:1: error: data at 20000000H goes past the end of the largest flash'],
    [':0130000000CF\n:0130000001CE', 'f:2:1: error: address 003000H is given twice, as 00H and 01H'],
  ])('refuses %j', (text, message) => {
    expect(refusalOf(() => readIntelHex(text, 'f'))).toContain(message);
  });
});

describe('S-records', () => {
  it.each([
    ['a count before its block, as p2hex writes', 'S5030001FB\nS104300007C4\nS9030000FC'],
    ['a count in place of the end record, as srec_cat writes', 'S104300007C4\nS5030001FB'],
    ['32-bit addresses', 'S3060000300007C2\nS70500000000FA'],
    ["tuconv's entry of 0", 'S20500300007C3\nS804000000FB'],
  ])('reads %s', (_, text) => {
    expect(readSRecords(text, 'f')).toEqual({ segments: [segment(0x3000, 7)] });
  });

  it.each([
    ['S104300007C4', 'cut off'],
    ['S104300007C4\nS5030002FA\nS9030000FC', 'f:3:1: error: the file should have 2 data records, but it has 1'],
    ['S4030000FC', 'must start with S0'],
    ['S3030000FC', 'too short'],
  ])('refuses %j', (text, message) => {
    expect(refusalOf(() => readSRecords(text, 'f'))).toContain(message);
  });
});

it('reads back whatever it writes', () => {
  const start = fc.oneof(fc.integer({ min: 1, max: 0xff0000 }), fc.constantFrom(0xfff0, 0xff0, 0xffff00));
  const bytes = fc.uint8Array({ minLength: 1, maxLength: 100, size: 'max' });
  const property = fc.property(start, bytes, bytes, (address, first, second) => {
    const segments = [segment(address, ...first), segment(address + first.length + 1, ...second)];
    const image = { segments, entry: address };
    expect(readIntelHex(writeIntelHex(image), 'f')).toEqual(image);
    expect(readSRecords(writeSRecords(image), 'f')).toEqual(image);
  });
  fc.assert(property, { seed: seedOr(1) });
});

describe('AS code files', () => {
  it('reads the short form, and lets later bytes win', () => {
    const file = Uint8Array.of(0x89, 0x14, 0x52, 0, 0x30, 0, 0, 2, 0, 1, 2, 0x52, 1, 0x30, 0, 0, 1, 0, 3, 0);
    expect(readAsCode(file, 'f').segments).toEqual([segment(0x3000, 1, 3)]);
  });

  it('refuses code for another processor', () => {
    expect(refusalOf(() => readAsCode(AS_SAMPLE['main.p'].with(3, 0x51), 'f'))).toContain('family 51H');
  });
});

describe('.abs files', () => {
  it("reads bytes, symbols and lines, and passes over a compiler's types and locals", () => {
    const { image, symbols, lines } = readAbs(buildAbs({ folder: '' }), 'f');
    expect(image).toEqual({ segments: [segment(0x3000, ...TOSHIBA_CODE)] });
    expect(symbols).toEqual([
      { name: 'start', value: 0x3000, kind: 'code' },
      { name: 'total', value: 0x4000, kind: 'data', elementSize: 2, count: 1 },
      { name: 'idle', value: 0x3004, kind: 'code' },
      { name: 'LIMIT', value: 200, kind: 'constant' },
      { name: 'calls', value: 0x4002, kind: 'data' },
      { name: 'count', value: 0x3008, kind: 'code' },
    ]);
    expect(lines.map(({ file, line, address }) => `${file}:${line}@${address.toString(16)}`).join(' ')).toBe(
      'start.asm:4@3000 start.asm:5@3004 inc\\table.inc:1@3006 count.c:2@3008 count.c:3@3008 count.c:4@300a',
    );
  });

  it('reads long names', () => {
    expect(readAbs(buildAbs({ folder: 'x'.repeat(200) }), 'f').lines[0].file).toHaveLength(209);
  });

  it('refuses an unlinked object file', () => {
    expect(refusalOf(() => readAbs(buildAbs({ linked: false }), 'f'))).toContain('unlinked');
  });
});

describe('formatOf', () => {
  const text = (content: string) => new TextEncoder().encode(content);

  it.each([
    ['intel-hex', AS_SAMPLE['main.hex']],
    ['s-records', AS_SAMPLE['main.s24']],
    ['as-code', AS_SAMPLE['main.p']],
    ['as-map', AS_SAMPLE['main.map']],
    ['as-listing', AS_SAMPLE['main.lst']],
    ['abs', buildAbs()],
    ['tulink-map', text(TULINK_MAP)],
    ['asm900-listing', text(ASM900_LISTING)],
  ])('knows %s by content', (format, bytes) => {
    for (const ending of ['', '.hex', '.map', '.bin']) expect(formatOf(bytes, ending)).toBe(format);
  });

  it('takes a long comment for text', () => {
    expect(formatOf(text('; '.repeat(2000)), '')).toBe('text');
  });

  it('does not take source or a raw binary for something else', () => {
    expect(formatOf(text('; Toshiba Unified Linker\nS1:\tnop\n'), '')).toBe('text');
    expect(formatOf(BIN, '.ic7')).toBe('binary');
    expect(formatOf(BIN.subarray(0x100), '.ic7')).toBe('binary');
    expect(formatOf(Uint8Array.of(0x89, 0x14, 0x04), '.bin')).toBe('binary');
    expect(formatOf(text(':;<'), '.bin')).toBe('binary');
  });
});

it('S-records go on after an end record, as srecord reads them, but a joined file must have its end', () => {
  const text = 'S208003000C9A9050050\nS804003000CB\nS2060040000707AB\n';
  const ranges = readSRecords(text, 'f').segments.map(({ address, bytes }) => [address, bytes.length]);
  expect(ranges).toEqual([
    [0x3000, 4],
    [0x4000, 2],
  ]);
  expect(() => readSRecords(`${text}S0030000FC\nS20600500007079B`, 'f')).toThrow('cut off');
});

it.each([
  [
    'wraps within a segment',
    ':020000021000EC',
    [
      [0x10000, 2],
      [0x1fffe, 2],
    ],
  ],
  ['runs on under a linear base', ':020000040001F9', [[0x1fffe, 4]]],
])('an Intel HEX record that passes FFFFH %s', (_, base, expected) => {
  const { segments } = readIntelHex(`${base}\n:04FFFE0001020304F5\n:00000001FF`, 'f');
  expect(segments.map(({ address, bytes }) => [address, bytes.length])).toEqual(expected);
});
