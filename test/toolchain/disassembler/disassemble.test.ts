import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { build } from '../../../toolchain/build/build';
import { loadProgram } from '../../../toolchain/build/load';
import { disassemble } from '../../../toolchain/disassembler/disassemble';
import type { Program } from '../../../toolchain/object/program';
import { sampleIn } from '../../support/as-sample';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';

const hex = (digits: string) => new Uint8Array(Buffer.from(digits.replaceAll(' ', ''), 'hex'));
const spelled = ({ segments, entry }: Program) => [
  entry,
  ...segments.map(({ address, bytes }) => `${address}: ${Buffer.from(bytes).toString('hex')}`),
];

/** The statements of the disassembly, once it is seen to assemble back to the same program. */
function roundTrip(parts: Partial<Program>): string[] {
  const program = { segments: [], symbols: [], lines: [], annotations: [], ...parts };
  const source = [...disassemble(program, path.posix)].join('');
  const result = build({ sources: ['/a.asm'] }, memoryFiles({ '/a.asm': source }));
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(spelled(result.program)).toEqual(spelled(program));
  return source.split('\n').map((line) =>
    line
      .replace(/\t; .*/, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );
}

it("writes every one of AS's encodings as an instruction", () => {
  const rows = readFileSync(path.join(import.meta.dirname, '../../data/assembler/encodings.tsv'), 'utf8')
    .trim()
    .split('\n');
  const segments = rows.map((row, i) => ({ address: 0x20000 + 16 * i, bytes: hex(row.split('\t')[2]) }));
  expect(roundTrip({ segments }).filter((line) => line.startsWith('db'))).toEqual([]);
});

it('gives any bytes back, also where addresses change their width or wrap around', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff, 0x1a, 0x1b, 0xf1, 0xf2, 0xc7, 0x41));
  const bytes = fc.array(byte, { minLength: 1, maxLength: 300, size: 'max' });
  const start = fc.constantFrom(0, 0xc0, 0x3000, 0xff00, 0xffc0, 0xfffed4);
  const property = fc.property(start, bytes, fc.option(fc.nat(300), { nil: undefined }), (address, values, offset) => {
    const entry = offset === undefined ? undefined : Math.min(address + offset, 0xffffff);
    roundTrip({ segments: [{ address, bytes: Uint8Array.from(values) }], entry });
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(200) });
});

it.each([
  ['a short jump to just under FFFFH', 0xfff8, '1A FE FF 1A FE FF 00 00'],
  ['a long jump to FFFFH', 0xfff7, '1B FF FF 00 1B FF FF 00 00'],
  ['a load from just under 100H', 0xf9, 'C0 FF 21 C0 FF 21 00 00'],
])('keeps the width of %s', (_, address, digits) => {
  expect(roundTrip({ segments: [{ address, bytes: hex(digits) }] }).join()).toMatch(/jp loc_|\(data_/);
});

it('writes an encoding that the assembler would not choose as bytes', () => {
  expect(roundTrip({ segments: [{ address: 0x3000, bytes: hex('C9 03 55 21 55') }] })).toEqual(
    expect.arrayContaining(['db 0C9h,3,55h', 'ld a,55h']),
  );
});

it('follows the vectors, and shows filler and text as data', () => {
  const code = Uint8Array.from([...Buffer.from('Copyright 2009 '), 0x68, 0xfe, ...Array(100).fill(0xff)]);
  const segments = [
    { address: 0xfe0000, bytes: code },
    { address: 0xffff00, bytes: hex('0F 00 FE 00') },
  ];
  expect(roundTrip({ segments })).toEqual(
    expect.arrayContaining(['db "Copyright 2009 "', 'jr sub_FE000F', 'db 100 dup (0FFh)', 'dd sub_FE000F']),
  );
});

it('shows a table that the code reads as data', () => {
  expect(roundTrip(loadProgram('/main.hex', {}, memoryFiles(sampleIn('/', 'main.hex'))).program)).toEqual(
    expect.arrayContaining(['lda xix,(data_010000)', 'db 1,0,2,0,30h,0,0,12h']),
  );
});

it("uses the names in AS's map", () => {
  const files = memoryFiles(sampleIn('/', 'main.hex', 'main.map', 'main.asm', 'util.inc'));
  expect(roundTrip(loadProgram('/main.hex', {}, files).program)).toEqual(
    expect.arrayContaining([
      'calr sum_words',
      'lda xix,(table)',
      'ld (WDCR),0B1h',
      'db "TMP92CZ26A sample"',
      'end start',
    ]),
  );
});

it('makes a harmless label of any name', () => {
  const names = ['a', 'NZ', 'WDCR', 'x', 'X', '9\n\tdb 1', '', 'nop', 'end', 'TRUE', 'macro', 'dmas0', 'f', 'dup'];
  const symbols = names.map((name, i) => ({ name, value: 0x3000 + 3 * i, kind: 'code' as const }));
  const bytes = Uint8Array.from(symbols.flatMap(({ value }) => [0x1c, value & 0xff, 0x30]));
  expect(roundTrip({ segments: [{ address: 0x3000, bytes }], symbols })).toContain('call x');
});

it('names a register where the corrections put it', () => {
  // LD (1104H),1 and LD (1120H),2. The data book has TA01MOD at 1104H.
  const program = { segments: [{ address: 0x3000, bytes: hex('F1 04 11 00 01 F1 20 11 00 02') }], entry: 0x3000 };
  const corrections = { addresses: { TA01MOD: 0x1120 } };
  const source = [...disassemble({ ...program, symbols: [], lines: [], annotations: [] }, path.posix, { corrections })];
  expect(source.join('')).toContain('(TA01MOD),2');
  const result = build({ sources: ['/a.asm'], corrections }, memoryFiles({ '/a.asm': source.join('') }));
  expect(spelled(result.program)).toEqual(spelled(program as Program));
});
