import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CompiledC } from '../../../adapter/debug/c/conditions';
import { ExpressionError } from '../../../adapter/debug/expressions/parse';
import { startMachine } from '../../../adapter/simulation/launch/launch';
import { Session } from '../../../adapter/simulation/session/session';
import { buildProject } from '../../support/c-build';
import { scaled, seedOr } from '../../support/seed';

const SOURCE = `
#define LIMIT 3
enum colour { RED } colour;
struct node { int bits : 3; double weight; struct node *next; char name[4]; } nodes[2] = { { 1, 2.5, nodes } }, *p = nodes;
long long big = -1;
int main(void) {
  static int calls;
  for (;;) calls += p->bits + colour + big;
}`;
const OPERANDS = `p nodes big colour RED LIMIT main *p p->next p->name nodes[1].bits p->weight TA01MOD TA01MOD.TA0CLK
  main::calls 'main.c'::big 0 1 64 -1 0x7fffffffffffffff 1e308 'a' "s" nothing`.split(/\s+/);
const PREFIXES = [
  '*',
  '&',
  '-',
  '!',
  '~',
  '++',
  'sizeof',
  '(char)',
  '(float)',
  '(void)',
  '(void *)',
  '(struct node *)',
];
const INFIXES = '+ - * / % << >> < == && || & = , -> . ? : :: ( ) [ ] { }'.split(' ');

it('gives any jumble of C a value or an error of its own', () => {
  const firmware = buildProject({ 'main.c': SOURCE }, { c: { optimize: 0 } });
  const session = new Session(firmware, startMachine(firmware, {}), { historyBytes: 0 });
  session.machine.run({ untilStates: 50_000 });
  const operand = fc
    .tuple(fc.array(fc.constantFrom(...PREFIXES), { maxLength: 2 }), fc.constantFrom(...OPERANDS))
    .map((words) => words.flat().join(' '));
  const rest = fc.array(fc.tuple(fc.constantFrom(...INFIXES), operand), { maxLength: 2 });
  let values = 0;
  const property = fc.property(operand, rest, (...words) => {
    try {
      new CompiledC(session, words.flat(2).join(' '), session.target.pc, false).format();
      values++;
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
    }
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(1500) });
  expect(values).toBeGreaterThan(scaled(150));
});
