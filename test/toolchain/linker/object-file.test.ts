import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../base/diagnostics';
import { MAIN_FILE } from '../../support/assemble';
import { letter, libraryOf, moduleOf } from '../../support/object-modules';
import { buildLines, bytesOf, expectSound, FUZZ, messagesOf } from '../assembler/support';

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
