import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDirectives } from '../../../adapter/firmware-tests/directives';
import { assembleText } from '../../support/assemble';
import { scaled, seedOr } from '../../support/seed';

const WORDS = ['assert', 'fail', 'uart', 'lcd', 'input', 'input after', 'mark', 'states', 'timeout', 'until', 'x', ''];
const PIECES = [...' "\\=,()<;é', 'A', '5', '1e9', ' ms', 'uart', 'key', 'down', '\\x', 'a.png', 'constructor'];

it('makes an order or a problem of any comment in a test file', () => {
  const [annotation] = assembleText('\t; @mark').annotations;
  const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 });
  const property = fc.property(fc.constantFrom(...WORDS), pieces, (word, rest) => {
    const at = { ...annotation, file: '/main.test.asm', text: `@${word} ${rest.join('')}` };
    const { directives, problems } = readDirectives([at]);
    expect([...directives, ...problems]).toMatchObject([{ at }]);
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(1000) });
});
