import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatDiagnostic } from '../../../base/diagnostics';
import type { PathRules } from '../../../base/files';
import { writeSRecords } from '../../../toolchain/images/formats/s-records';
import { loadImage, type ImageOptions } from '../../../toolchain/images/load-image';
import { AS_SAMPLE, sampleIn, sampleText } from '../../support/as-sample';
import { refusalOf } from '../../support/input-error';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';
import { ASM900_LISTING, buildAbs, TOSHIBA_CODE, TOSHIBA_SOURCES, TULINK_MAP } from '../../support/toshiba-build';

type Disk = Record<string, string | Uint8Array>;

function load(file: string, disk: Disk, options: ImageOptions = {}, rules: PathRules = path.posix) {
  const files = memoryFiles(disk, rules);
  const { program, warnings } = loadImage(file, files.readFile(file)!, options, files);
  return {
    ...program,
    warnings: warnings.map(formatDiagnostic),
    lineAt: (address: number) => program.lines.find((line) => line.address === address && line.length > 0),
    symbol: (name: string) => program.symbols.find((symbol) => symbol.name === name),
  };
}

const SOURCES = sampleIn('/p/', 'main.asm', 'util.inc');
const toshibaSources = (folder: string) =>
  Object.fromEntries(Object.entries(TOSHIBA_SOURCES).map(([name, text]) => [folder + name, text]));
const TOSHIBA: Disk = {
  ...toshibaSources('/p/'),
  '/p/fw.s24': writeSRecords({ segments: [{ address: 0x3000, bytes: Uint8Array.from(TOSHIBA_CODE) }] }),
  '/p/FW.MAP': TULINK_MAP,
  '/p/start.lst': ASM900_LISTING,
};

describe('a build by AS', () => {
  it.each(['main.map', 'main.lst'])('gets lines and symbols from the %s beside it', (name) => {
    const program = load('/p/main.p', { ...SOURCES, ...sampleIn('/p/', 'main.p', name) });
    expect(program.warnings).toEqual([]);
    expect(program.lineAt(0x3004)).toMatchObject({ file: '/p/util.inc', line: 18, length: 3 });
    expect(program.lineAt(0x3019)).toMatchObject({ file: '/p/main.asm', line: 15, length: 5 });
    expect(program.lineAt(0x3038)).toMatchObject({ line: 24, length: 18, kind: 'data' });
    expect(program.symbol('sum_words.next')).toMatchObject({ value: 0x3004, kind: 'code', local: true });
    expect(program.symbol('table')).toMatchObject({ value: 0x10000, kind: 'data', elementSize: 2, count: 6 });
    expect(program.symbol('result')).toMatchObject({ value: 0x304c, kind: 'data', elementSize: 4 });
    expect(program.symbol('STACK')).toMatchObject({ value: 0x49800, kind: 'constant', definedAt: { line: 7 } });
    expect(program.symbols).toHaveLength(11);
  });

  it('keeps the symbols, and says so, when the sources are gone', () => {
    const program = load('/p/main.hex', sampleIn('/p/', 'main.hex', 'main.map'));
    expect(program.lines).toEqual([]);
    expect(program.symbol('DONE')?.value).toBe(0x3036);
    expect(program.warnings).toEqual([expect.stringContaining('cannot find the source main.asm and 1 more')]);
  });

  it('finds an include file that the listing names without its folder', () => {
    const disk = {
      ...sampleIn('/p/', 'main.asm'),
      ...sampleIn('/p/inc/', 'util.inc'),
      ...sampleIn('/p/build/', 'main.lst'),
    };
    expect(load('/p/build/main.lst', disk).lineAt(0x3004)?.file).toBe('/p/inc/util.inc');
  });
});

describe("a build by Toshiba's tools", () => {
  it.each([
    ['/p/', '/p/out/fw.abs', path.posix],
    ['d:\\新しい folder\\', 'd:\\新しい folder\\fw.abs', path.win32],
  ])('finds in %s the sources that were built under another path', (folder, abs, rules) => {
    const program = load(abs, { ...toshibaSources(folder), [abs]: buildAbs() }, {}, rules);
    expect(program.warnings).toEqual([]);
    expect(program.lineAt(0x3000)).toMatchObject({ file: `${folder}START.ASM`, line: 4, length: 4 });
    expect(program.lineAt(0x3006)).toMatchObject({ file: rules.resolve(folder, 'Inc/Table.inc'), kind: 'data' });
    expect(program.lineAt(0x3008)).toMatchObject({ file: `${folder}count.c`, line: 3, length: 2 });
  });

  it("ends a module's last line where a library without lines begins", () => {
    const program = load('/p/fw.abs', { ...toshibaSources('/p/'), '/p/fw.abs': buildAbs({ countHasLines: false }) });
    expect(program.lines.at(-1)).toMatchObject({ address: 0x3006, length: 2 });
  });

  it('prefers sourceMap to a file nearby, and a longer ending of the path to a shorter one', () => {
    const disk = { ...toshibaSources('/p/'), '/p/fw.abs': buildAbs(), '/p/table.inc': '', '/other/count.c': '' };
    const program = load('/p/fw.abs', disk, { sourceMap: { 'c:/my work/fw': '/other', 'C:\\My': '/p' } });
    expect(program.lineAt(0x3008)?.file).toBe('/other/count.c');
    expect(program.lineAt(0x3006)?.file).toBe('/p/Inc/Table.inc');
  });

  it('gets symbols from the link map, and lines from the listings of its modules', () => {
    const program = load('/p/fw.s24', TOSHIBA);
    expect(program.symbols).toMatchObject([
      { name: 'start', value: 0x3000, kind: 'code' },
      { name: 'a_rather_long_name', value: 0x4000, kind: 'data' },
      { name: 'LIMIT', value: 200, kind: 'constant' },
    ]);
    expect(program.lines).toEqual([
      { file: '/p/START.ASM', line: 4, address: 0x3000, length: 4, kind: 'code' },
      { file: '/p/START.ASM', line: 5, address: 0x3004, length: 2, kind: 'code' },
      { file: '/p/Inc/Table.inc', line: 1, address: 0x3006, length: 2, kind: 'data' },
    ]);
  });
});

describe('a file beside the image', () => {
  const withHex = (name: string, content: string | Uint8Array) => ({
    ...SOURCES,
    ...sampleIn('/p/', 'main.hex'),
    [name]: content,
  });

  it.each([
    ['/p/main.map', sampleText('main.map').slice(0, 200), 'ignored: expected a file name, then line:address pairs'],
    [
      '/p/main.map',
      sampleText('main.map').replaceAll(':00003', ':00007'),
      'most of its addresses are outside the image',
    ],
    ['/p/main.lst', sampleText('main.lst').replace('68 FE', '68 FD'), "its byte at 003037H is not the image's"],
    ['/p/main.lst', sampleText('main.lst').slice(0, 3000), 'cut off'],
    ['/p/main.abs', buildAbs(), 'from another build'],
  ])('is ignored with a warning when it is damaged or stale: %s (%#)', (name, content, message) => {
    const program = load('/p/main.hex', withHex(name, content));
    expect(program.warnings).toEqual([expect.stringContaining(message)]);
    expect([program.symbols, program.lines]).toEqual([[], []]);
  });

  it('is passed over in silence when it is of another kind, but refused when asked for', () => {
    const disk = withHex('/p/main.map', '\tdw 1,2,3\n');
    expect(load('/p/main.hex', disk).warnings).toEqual([]);
    expect(refusalOf(() => load('/p/main.hex', disk, { symbols: '/p/main.map' }))).toContain('not an AS map');
  });
});

describe('a raw binary', () => {
  it('needs an address', () => {
    const disk = sampleIn('/p/', 'main.bin');
    expect(refusalOf(() => load('/p/main.bin', disk))).toContain('give --load-address');
    expect(load('/p/main.bin', disk, { loadAddress: 0x8000 }).segments[0].address).toBe(0x8000);
    expect(refusalOf(() => load('/p/main.bin', disk, { loadAddress: 0x10049f00 }))).toContain('the largest flash');
  });

  it('takes address and entry from a file of the same build, and no line takes in a gap', () => {
    const program = load('/p/main.bin', { ...SOURCES, ...sampleIn('/p/', 'main.bin', 'main.p', 'main.map') });
    expect([program.segments[0].address, program.entry]).toEqual([0x3000, 0x300f]);
    expect(program.lineAt(0x304c)).toBeUndefined();
  });
});

it.each([
  ['/p/main.map', AS_SAMPLE['main.map'], 'not a program'],
  ['/p/a.hex', '', 'the file is empty'],
  ['/p/a.hex', ':00000001FF', 'no code or data'],
  ['/p/a.elf', '\x7fELF\x01\x01', 'ELF files cannot be read'],
])('refuses %s as a program (%#)', (name, content, message) => {
  expect(refusalOf(() => load(name, { [name]: content }))).toContain(message);
});

const AS_BUILD = { ...SOURCES, ...sampleIn('/p/', 'main.hex', 'main.s24', 'main.p') };
const TEXT_CASES: [file: string, image: string, disk: Disk][] = [
  ['/p/main.hex', '/p/main.hex', AS_BUILD],
  ['/p/main.s24', '/p/main.s24', AS_BUILD],
  ['/p/main.map', '/p/main.p', { ...AS_BUILD, ...sampleIn('/p/', 'main.map') }],
  ['/p/main.lst', '/p/main.p', { ...AS_BUILD, ...sampleIn('/p/', 'main.lst') }],
  ['/p/FW.MAP', '/p/fw.s24', TOSHIBA],
  ['/p/start.lst', '/p/fw.s24', TOSHIBA],
];
const BINARY_CASES: typeof TEXT_CASES = [
  ['/p/main.p', '/p/main.p', AS_BUILD],
  ['/p/fw.abs', '/p/fw.abs', { ...toshibaSources('/p/'), '/p/fw.abs': buildAbs() }],
];

it.each(TEXT_CASES)('reads %s as people save it', (file, image, disk) => {
  const text = Buffer.from(disk[file]).toString();
  const result = (content: string | Uint8Array) => JSON.stringify(load(image, { ...disk, [file]: content }));
  const variants = [
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
    `${text.replaceAll('\n', '\r\n')}\x1a`,
    text.replaceAll('\n', '\r'),
    `\n${text.replaceAll('\n', ' \n\n')}`,
    text.trimEnd(),
    text.replace(/\b[\dA-F]*\d[\dA-F]*\b|^S\d\w+/gm, (digits) => digits.toLowerCase()),
  ];
  for (const variant of variants) expect(result(variant)).toBe(result(text));
});

describe.each([...TEXT_CASES, ...BINARY_CASES])('a damaged %s', (file, image, disk) => {
  const whole = Buffer.from(disk[file]);

  it('is loaded, or refused by name, and never crashes the reader', () => {
    const edit = fc.tuple(fc.nat(whole.length), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const bytes = edits.reduce((old, [at, gone, added]) => old.toSpliced(at, gone, ...added), [...whole]);
      const refusal = refusalOf(() => load(image, { ...disk, [file]: Uint8Array.from(bytes) }));
      if (refusal !== undefined) expect(refusal).toContain(image);
    });
    fc.assert(property, { seed: seedOr(1), numRuns: scaled(150) });
  });

  if (file !== image) return;
  it('is never half loaded, wherever it is cut', () => {
    const { segments } = load(image, disk);
    for (let length = 0; length < whole.length; length++) {
      refusalOf(() => expect(load(image, { ...disk, [file]: whole.subarray(0, length) }).segments).toEqual(segments));
    }
  });
});
