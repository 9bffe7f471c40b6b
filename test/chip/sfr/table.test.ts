import { describe, expect, it } from 'vitest';
import { BASES } from '../../../chip/basis';
import { codeOf, fieldMask, fieldNamed, sfrAt, sfrNamed, SFRS } from '../../../chip/sfr/table';

const field = (sfr, name) => fieldNamed(sfrNamed(sfr), name);

describe('the SFR table', () => {
  it('has 459 registers, each found by its name and aliases', () => {
    expect(SFRS).toHaveLength(459);
    for (const sfr of SFRS) for (const name of [sfr.name, ...sfr.aliases]) expect(sfrNamed(name), name).toBe(sfr);
  });

  it('has no overlap but the two views of 1243H', () => {
    const sorted = SFRS.toSorted((a, b) => a.address - b.address);
    const overlaps = sorted.slice(1).flatMap((sfr, i) => {
      const before = sorted[i];
      return before.address + before.size > sfr.address ? [[before.name, sfr.name]] : [];
    });
    expect(overlaps).toEqual([['SBICR2', 'SBISR']]);
    expect(sfrAt(0x1243, 'read').name).toBe('SBISR');
    expect(sfrAt(0x1243, 'write').name).toBe('SBICR2');
  });

  it('keeps fields apart and inside their register, and codes inside their field', () => {
    for (const sfr of SFRS) {
      let used = 0;
      for (const { name, shift, width, codes, reserved, usedWhen } of sfr.fields) {
        const where = `${sfr.name}.${name}`;
        const mask = fieldMask({ shift, width });
        expect(used & mask, where).toBe(0);
        used |= mask;
        expect(shift + width, where).toBeLessThanOrEqual(8 * sfr.size);
        expect(Math.max(0, ...codes.map(({ value }) => value), ...reserved), where).toBeLessThan(2 ** width);
        if (usedWhen) expect(fieldNamed(sfr, usedWhen.field), where).toBeDefined();
      }
    }
  });

  it('gives every fact a known basis, and a page to every documented register', () => {
    const bases = SFRS.flatMap(({ basis, resetBasis, fields }) => [
      basis,
      resetBasis,
      ...fields.flatMap((each) => [each.basis, ...each.codes.map((code) => code.basis)]),
    ]);
    expect(new Set(bases)).toEqual(new Set(BASES.filter((basis) => basis !== 'measured')));
    expect(SFRS.filter(({ basis, page }) => basis === 'documented' && page === undefined)).toEqual([]);
  });

  it.each([
    ['WDMOD', { address: 0x1300, reset: 0x80, rmw: true, page: 618 }],
    ['WDCR', { address: 0x1301, reset: undefined, rmw: false }],
    ['SYSCR1', { address: 0x10e1, reset: 0x04 }],
    ['TA01MOD', { address: 0x1104, size: 1, page: 276 }],
    ['HDMAS5', { address: 0x950, size: 3 }],
    ['LCDMODE0', { address: 0x280, reset: 0x30 }],
    ['PMCCTL', { address: 0x2f0 }],
  ])('has %s as the data book does', (name, facts) => {
    expect(sfrNamed(name)).toMatchObject({ ...facts, basis: 'documented' });
  });

  it('never shows a guess as documented', () => {
    expect(sfrNamed('BROMCR').basis).toBe('unverified');
    expect(sfrNamed('PMEMCR')).toMatchObject({ basis: 'documented', resetBasis: 'unverified' });
    expect(codeOf(field('LCDSIZE', 'SEG'), 5).basis).toBe('unverified');
    expect(codeOf(field('LCDMODE0', 'MODE'), 12).basis).toBe('unverified');
    expect(codeOf(field('TA01MOD', 'TA1CLK'), 3).basis).toBe('sibling');
  });

  it('keeps a documented fact documented among weaker ones', () => {
    expect(codeOf(field('LCDMODE0', 'MODE'), 1).basis).toBe('documented');
    expect(codeOf(field('SYSCR2', 'HALTM'), 2).basis).toBe('documented');
    expect(field('PLLCR1', 'PLL0').basis).toBe('documented');
  });
});
