import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileExpression } from '../../../adapter/debug/expressions/compile';
import { truthOf } from '../../../adapter/debug/expressions/guards';
import { scopeOf } from '../../../adapter/debug/expressions/values';
import { scaled } from '../../support/seed';
import { TestSession } from '../../support/session';

const ROUNDS = 24;
const SOURCE = `
	org 2000h
value:	dd ?
table:	dw 0,1,0FFFFh,8000h
	org 3000h
start:	ld xix,table
	ld xwa,0FFFFFFFDh
	ld bc,${ROUNDS}
again:	rlc 3,xwa
	add xwa,xbc
	ld (value),xwa
	ld e,c
	and e,6
probe:	djnz bc,again
	halt
	end start`;

const TERMS = ['xwa', 'wa', 'w', 'bc', 'signed(a)', 'signed(xwa)', '(value)', 'word(xix+e)', 'byte(value+1)', 'F.C'];
const NUMBERS = ['0', '1', '3', '12', '33', '255', '80000000h', '0FFFFFFFFh'];
const OPERATORS = ['==', '!=', '<', '<=', '>', '>=', '&&', '||', '&', '|', '^', '+', '-', '*', '%', '<<', '>>'];

// A leading + keeps brackets from being read as an address.
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...TERMS, ...NUMBERS),
    fc
      .tuple(tie('expression'), fc.constantFrom(...OPERATORS), tie('expression'))
      .map((parts) => `(+${parts.join(' ')})`),
    fc.tuple(fc.constantFrom('-', '~', '!'), tie('expression')).map((parts) => `(+${parts.join('')})`),
  ),
}));

test('a guard never hides a hit whose condition holds or fails, and hides most that are false', () => {
  const session = new TestSession(SOURCE, { translate: 'handlers' });
  const { machine } = session;
  const start = machine.snapshot();
  const probe = session.firmware.symbols.named('probe').value;
  let [falseHits, reported] = [0, 0];
  fc.assert(
    fc.property(expression, (text: string) => {
      const { get, guarded } = compileExpression(text, scopeOf(session));
      const matters = () => {
        try {
          return get() !== 0;
        } catch {
          return true;
        }
      };
      const hitsWith = (guard) => {
        const hits = [];
        machine.restore(start);
        machine.hooks.breakpoint = () => void hits.push([machine.states, matters()]);
        machine.setBreakpoints([probe], new Map([[probe, guard]]));
        machine.run({ untilStates: 5000 });
        return hits;
      };
      const [all, some] = [hitsWith(undefined), hitsWith(truthOf(guarded))];
      expect(all).toHaveLength(ROUNDS);
      expect(some.filter(([, holds]) => holds)).toEqual(all.filter(([, holds]) => holds));
      falseHits += all.filter(([, holds]) => !holds).length;
      reported += some.filter(([, holds]) => !holds).length;
    }),
    { numRuns: scaled(300) },
  );
  expect(reported / falseHits).toBeLessThan(0.5);
});
