import { describe, expect, it } from 'vitest';
import { checkAccess, describeViolation } from '../../../chip/sfr/access-checks';
import { sfrNamed } from '../../../chip/sfr/table';

const check = (use, name, size, value?, offset = 0) =>
  checkAccess({ use, address: sfrNamed(name).address + offset, size, value });

describe('access checks', () => {
  it.each([
    ['no-rmw', 'modify', 'P1CR', 1],
    ['no-rmw', 'modify', 'SBISR', 1],
    ['read-only', 'write', 'ADREG0H', 1, 0],
    ['read-only', 'modify', 'ADREG0H', 1],
    ['write-only', 'read', 'TA0REG', 1],
    ['unnamed-sfr', 'read', 'TA01RUN', 1, undefined, 1],
    ['access-size', 'write', 'TA01RUN', 2, 0],
    ['access-size', 'read', 'PG', 1],
    ['access-size', 'write', 'I2S0BUF', 2, 0],
    ['access-size', 'read', 'NDECCRD0', 4],
    ['reserved-code', 'write', 'SYSCR1', 1, 5],
    ['reserved-code', 'write', 'TA01MOD', 1, 0xc1],
    ['reserved-code', 'write', 'I2S0C', 2, 0x3202],
    ['reserved-code', 'write', 'SYSCR0', 2, 0x0740],
    ['fixed-bits', 'write', 'WDMOD', 1, 0x81],
    ['fixed-bits', 'write', 'USBCR1', 1, 0x81],
  ])('reports %s for a %s of %s, size %i', (rule, ...access) => {
    expect(check(...access).map((finding) => finding.rule)).toEqual([rule]);
  });

  it.each([
    ['a PWM period of 0 outside PWM mode (p.290)', 'write', 'TA01MOD', 1, 0x81],
    ['a word over two neighbours', 'write', 'TA0REG', 2, 0x1234],
    ['half of a word register', 'write', 'I2S0C', 1, 0x32, 1],
    ['a long store to a 24-bit register', 'write', 'HDMAS0', 4, 0x2000],
    ['a long store to three address bytes', 'write', 'LSAML', 4, 0x10000],
    ['a word read of port G (p.143)', 'read', 'PG', 2],
    ['reading the status side of 1243H', 'read', 'SBICR2', 1],
    ['writing the control side of 1243H', 'write', 'SBISR', 1, 0xf8],
    ['a bit operation on a run register', 'modify', 'TA01RUN', 1],
    ['the descriptor RAM', 'write', 'DESCRIPTOR_RAM', 4, 0, 17],
    ['RAM', 'modify', 'P1', 4, 0, 0x2000],
  ])('accepts %s', (_, ...access) => {
    expect(check(...access)).toEqual([]);
  });

  it('names the page, and the basis when it is weaker', () => {
    expect(describeViolation(check('modify', 'WDCR', 1)[0])).toBe(
      'WDCR does not allow read-modify-write instructions (data book p.741)',
    );
    expect(describeViolation(check('write', 'LCDSIZE', 1, 0x79)[0])).toBe(
      '9 is a reserved code of LCDSIZE.SEG (basis: unverified; see data book p.669)',
    );
    expect(check('write', 'LCDMODE0', 1, 3)[0].basis).toBe('documented');
    expect(check('write', 'LCDMODE0', 1, 9)[0].basis).toBe('unverified');
  });
});
