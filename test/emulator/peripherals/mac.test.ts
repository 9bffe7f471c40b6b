import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scaled } from '../../support/seed';
import { firmware, idleMachine } from '../../support/system';

test.each([
  [0x08, 0x02468acf, 0x41fdb975],
  [0x0d, 0xfdb97531, 0x2468acf1],
  [0x0a, 0x02468ace, 0xdb97530f],
])('MACCR = %i with the operands of p.632', (control, high, low) => {
  const machine = firmware(`\tld (MACCR),${control}
	ld xwa,33333333h
	ld (MACORL),xwa
	ld xwa,11111111h
	ld (MACMA),xwa
	ld xwa,22222222h
	ld (MACMB),xwa
	ld xhl,(MACORH)
	ld xde,(MACORL)
done:	jr done`).runTo('done');
  expect([machine.register('XHL') >>> 0, machine.register('XDE') >>> 0]).toEqual([high, low]);
});

test('results and overflow agree with BigInt', () => {
  const machine = idleMachine();
  const long = fc.oneof(fc.constantFrom(0, 1, 0x7fffffff, 0x80000000, 0xffffffff), fc.nat(0xffffffff));
  const agrees = fc.property(long, long, long, long, fc.nat(2), fc.boolean(), (a, b, low, high, mode, signed) => {
    const as = signed ? BigInt.asIntN : BigInt.asUintN;
    const product = as(32, BigInt(a)) * as(32, BigInt(b));
    const before = as(64, (BigInt(high) << 32n) | BigInt(low));
    const exact = [before + product, before - product, product - before][mode];
    machine.write({ MACCR: 0x20, MACMA: a, MACMB: b, MACORL: low, MACORH: high });
    machine.write({ MACCR: 0x60 | (Number(signed) << 2) | mode });
    const result = (BigInt(machine.read('MACORH')) << 32n) | BigInt(machine.read('MACORL'));
    expect([result, machine.read('MACCR') >= 0x80]).toEqual([BigInt.asUintN(64, exact), as(64, exact) !== exact]);
  });
  fc.assert(agrees, { numRuns: scaled(2000) });
});

test.each(['MACMA', 'MACMB', 'MACORL', 'MACORH'].map((name, code) => [name, code]))(
  'only a write to the lowest byte of %s starts it with MSTTG = %i',
  (name, code) => {
    const machine = idleMachine().write({ MACCR: 0x20, MACMA: 2, MACMB: 3 });
    const { sfrs } = machine.write({ MACCR: code << 3 }).chip;
    const { facts, value } = sfrs.register(name);
    sfrs.write(facts.address + 1, 1, 0);
    expect(machine.read('MACORL')).toBe(0);
    expect(machine.write({ [name]: value }).read('MACORL')).toBe(6);
  },
);

test('MOVF stays until it is written 0, and cannot be written 1', () => {
  const machine = idleMachine().write({ MACCR: 0x09, MACMA: 1, MACMB: 1 });
  expect([0x89, 0x09, 0x89].map((MACCR) => machine.write({ MACCR }).read('MACCR'))).toEqual([0x89, 0x09, 0x09]);
});
