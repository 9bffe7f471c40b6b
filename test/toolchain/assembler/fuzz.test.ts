import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DIRECTIVES } from '../../../toolchain/assembler/syntax/directive-list';
import { SPELLINGS } from '../../../toolchain/assembler/syntax/mnemonics';
import { formatListing } from '../../../toolchain/build/listing';
import { DIALECTS, type Dialect } from '../../../toolchain/expressions/dialect';
import { buildText } from '../../support/assemble';
import { DIRECTIVES as DIRECTIVE_CASES, LABELS, MACROS, VALUES } from './as-cases';
import { damaged, expectSound, FUZZ, lines } from './support';

// prettier-ignore
const TOKENS = [
  'a', 'wa', 'xix', 'xhl', "f'", 'c', 't', 'dmas0', 'k', 'm', '.x', '$$y', 'k.x', 'P1', '$', '0', '1', '7', '255', '0FFFFh', '0x10', '1.5', '1e99',
  '"s"', "'c'", '"\\{k}"', '"é"', '"', "'", '(', ')', '(xix)', '(k)', '(xhl+)', ',', ',', ',', '+', '-', '*', '/', '#', '%', '^', '<<', '><', '~', '=', ':', ':8', '?',
  ' dup ', '{', '}', '[]', '\\', ';', '; @x', '/*', '*/', ' ', 'on', 'code', 'abs=', 'large ', 'val(', 'defined(', 'sizeof(', 'substr(', 'int(', 'ALLARGS', 'constructor',
];

function sources(dialect: Dialect): fc.Arbitrary<string> {
  const operation = fc.oneof(
    fc.constantFrom(...DIRECTIVES[dialect].map(({ name }) => name)),
    fc.constantFrom(...SPELLINGS[dialect].keys()),
    fc.constantFrom('ld', 'db', 'equ', 'macro', 'endm', 'if', 'endif', 'section', 'm', 'k', ''),
  );
  const label = fc.constantFrom('', '', '', 'k', 'm', 'k:', '.x:', '-', '+', '$$y');
  const line = fc.tuple(label, operation, fc.array(fc.constantFrom(...TOKENS), { maxLength: 5 }));
  return fc
    .array(line, { maxLength: 12 })
    .map((rows) => rows.map(([name, op, rest]) => `${name} ${op} ${rest.join('')}`).join('\n'));
}

function check(source: string | Uint8Array, dialect: Dialect): void {
  const result = buildText(source, { k: ' nop' }, { dialect });
  expectSound(result);
  expect(formatListing(result)).toContain('Symbols');
}

// A loop that never ends costs the whole work limit, and has its own test.
const ends = (source: string) => !/while/.test(source);

test.each(DIALECTS)(
  'random %s statements give diagnostics, never an exception',
  (dialect) => {
    fc.assert(
      fc.property(sources(dialect).filter(ends), (source) => check(source, dialect)),
      FUZZ,
    );
  },
  0,
);

test.each(DIALECTS)(
  'random bytes, read as %s, give diagnostics, never an exception',
  (dialect) => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => check(bytes, dialect)),
      FUZZ,
    );
  },
  0,
);

test('damaged programs give diagnostics, never an exception', () => {
  const programs = [...LABELS, ...VALUES, ...DIRECTIVE_CASES, ...MACROS]
    .map(([, source]) => lines(source))
    .filter(ends);
  fc.assert(
    fc.property(damaged(programs, TOKENS), (source) => check(source, 'as')),
    FUZZ,
  );
}, 0);
