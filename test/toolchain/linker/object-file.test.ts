import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../base/diagnostics';
import { MAIN_FILE } from '../../support/assemble';
import { buildLines, bytesOf, expectSound, FUZZ, messagesOf } from '../assembler/support';

const name = (text: string) => [text.length, ...new TextEncoder().encode(text)];
const offset = (value: number) => [0x82, value >> 8, value & 0xff];
const letter = (text: string) => text.charCodeAt(0) + 0x80;

/** An IEEE-695 module with one code section, which starts with the public symbol. */
function moduleOf(symbol: string, size: number, data: number[], external = 'unused'): number[] {
  const head = [0xe0, ...name('T900'), ...name(`${symbol}_module`), 0xec, 8, 3, letter('L'), 0xe2, letter('W'), 2];
  // prettier-ignore
  return [
    ...head, ...offset(head.length + 3),
    0xe6, 1, letter('C'), letter('P'), ...name('text'), 0xe7, 1, 1, 0xe2, letter('S'), 1, size,
    0xe8, 32, ...name(symbol), 0xe2, letter('I'), 32, letter('R'), 1, 0, 0xa5,
    0xe9, 12, ...name(external),
    0xe5, 1, 0xe2, letter('P'), 1, letter('R'), 1, ...data, 0xe1,
  ];
}

function libraryOf(...modules: number[][]): Uint8Array {
  const head = [0xe0, ...name('LIBRARY'), ...name('a.lib'), 0xec, 0, 0];
  const indexAt = head.length + 6 * modules.length;
  let moduleAt = indexAt + 11 * modules.length;
  const parts = modules.flatMap((_, i) => [0xe2, letter('W'), 2 + i, ...offset(indexAt + 11 * i)]);
  const index = modules.flatMap(({ length }) => [
    0xf8,
    0x14,
    11,
    0,
    ...offset((moduleAt += length) - length),
    ...offset(length),
    0xf9,
  ]);
  return Uint8Array.from([...head, ...parts, ...index, ...modules.flat()]);
}

const RET = moduleOf('leaf', 1, [0xe4, 1, 0x0e]);
// CALR leaf, as X - P - 2 in 16 bits; then the module's own address in 24.
// prettier-ignore
const CALLER = moduleOf('outer', 6, [0xe4, 1, 0x1e, 0xba, letter('X'), 12, letter('P'), 1, 0xa6, 2, 0xa6, 2, 0xbb, 0xbc, letter('R'), 1, 3, 0xbd], 'leaf');
const LIBRARY = libraryOf(moduleOf('spare', 1, [0xe4, 1, 0x05]), RET, CALLER);

const SOURCE = ' $maximum¶ extern outer,spare¶text section code¶ cal outer';
const withFile = (file: string, bytes: Uint8Array) =>
  [SOURCE, { [file]: bytes }, { sources: [MAIN_FILE, `/project/${file}`] }] as const;

test('a library gives the modules that are used, and those that they use, in its own order', () => {
  expect(bytesOf(...withFile('a.lib', LIBRARY))).toBe('1D 05 30 00 0E 1E FC FF 05 30 00');
});

test('a .rel module is linked whole, and its missing symbols are named', () => {
  expect(messagesOf(buildLines(...withFile('a.rel', Uint8Array.from(CALLER))))).toBe(
    "module 'outer_module': no module makes 'leaf' public",
  );
});

test('a cut-off library, or another kind of file, is an input error', () => {
  expect(() => buildLines(...withFile('a.lib', LIBRARY.subarray(0, -5)))).toThrow(/cut off/);
  expect(() => buildLines(...withFile('a.lib', Uint8Array.of(1, 2, 3)))).toThrow(/not a module or library/);
});

test('a damaged library is refused or linked, and nothing else is thrown', () => {
  const edits = fc.array(fc.tuple(fc.nat(LIBRARY.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(edits, (changes) => {
    const bytes = LIBRARY.slice();
    for (const [at, byte] of changes) bytes[at] = byte;
    try {
      expectSound(buildLines(...withFile('a.lib', bytes)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(property, FUZZ);
}, 0);
