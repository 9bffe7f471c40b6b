import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatListing } from '../../../toolchain/build/listing';
import { loadProgram } from '../../../toolchain/build/load';
import { writeIntelHex } from '../../../toolchain/images/formats/intel-hex';
import { readSymbolFile, withEntry, withHints } from '../../../toolchain/images/listings/symbol-file';
import { assembleText, buildText } from '../../support/assemble';
import { refusalOf } from '../../support/input-error';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';

const IMAGE = { segments: [{ address: 0xff0000, bytes: new Uint8Array(0x100) }] };
const read = (text) => readSymbolFile(text, '/a.sym', IMAGE);

it('reads names in the usual spellings, and tells routines from variables and constants', () => {
  const { symbols, hints } = read(
    'draw equ 0FF0010h\r\ncount: EQU 0x4000 ; of frames\nLIMIT = 9\nfont equ $FF0020 ; data 16\n; code 3000h stored 0FF0040h\n; code is next',
  );
  expect(symbols.map(({ name, value, kind }) => [name, value, kind])).toEqual([
    ['draw', 0xff0010, 'code'],
    ['count', 0x4000, 'data'],
    ['LIMIT', 9, 'constant'],
    ['font', 0xff0020, 'data'],
  ]);
  expect(hints).toEqual([
    { kind: 'data', address: 0xff0020, length: 16 },
    { kind: 'code', address: 0x3000, storedAt: 0xff0040 },
  ]);
});

it.each([
  ['a equ 1\nb 2', '/a.sym:2:1: error: expected "name equ address"'],
  ['a equ b+1', '"b+1" is not a number'],
  ['; code 12G', '"12G" is not a number below'],
  ['; tlcs900 symbols 2', 'version 2: update tlcs900'],
])('refuses %j', (text, message) => {
  expect(refusalOf(() => read(text))).toContain(message);
});

it('renames in place, keeps remarks and line ends, and stays a source that assembles', () => {
  let text = '; mine\r\nold equ 0FF0010h ; code waits for a key\r\n';
  text = withEntry(text, { name: 'get_key', address: 0xff0010 }, '/a.sym');
  text = withHints(
    text,
    [0xff0010, 0xff0020].map((address) => ({ kind: 'code', address })),
    '/a.sym',
  );
  expect(text).toBe('; mine\r\nget_key\tequ\t0FF0010h\t; code ; waits for a key\r\n; code 0FF0020h\r\n');
  expect([...assembleText('\tinclude "a.sym"\n\tdd get_key', { 'a.sym': text }).segments[0].bytes]).toEqual([
    0x10, 0, 0xff, 0,
  ]);
  expect(refusalOf(() => withEntry(text, { name: 'GET_KEY', address: 1 }, '/a.sym'))).toContain(
    'already the name of 0FF0010h',
  );
  expect(refusalOf(() => withEntry(text, { name: 'x\n\tdb 1', address: 1 }, '/a.sym'))).toContain('a name has letters');
});

it('gives a refusal or whole numbers for any text', () => {
  const word = fc.constantFrom(
    'a',
    'equ',
    '=',
    ';',
    'code',
    'data',
    'stored',
    '1',
    '-1',
    '0FFh',
    '$',
    '9'.repeat(20),
    '\n',
    ':',
  );
  const property = fc.property(fc.array(word), (words) => {
    refusalOf(() => {
      const { symbols, hints } = read(words.join(' '));
      expect(
        [...symbols.map(({ value }) => value), ...hints!.map(({ address }) => address)].every(Number.isSafeInteger),
      ).toBe(true);
    });
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(500) });
});

it('takes symbols from our own listing', () => {
  const result = buildText('N equ 2\n\torg 3000h\nstart:\tnop\n.next:\tjr .next\ntext:\tdb "Symbols"');
  const files = memoryFiles({ '/m.hex': writeIntelHex(result.program), '/out/m.lst': formatListing(result) });
  expect(loadProgram('/m.hex', { symbols: '/out/m.lst' }, files).program.symbols).toEqual([
    { name: 'N', value: 2, kind: 'constant' },
    { name: 'start', value: 0x3000, kind: 'code' },
    { name: 'start.next', value: 0x3001, kind: 'code', local: true },
    { name: 'text', value: 0x3003, kind: 'data' },
  ]);
});
