import { describe, expect, it } from 'vitest';
import { correctionsSchema } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { exportHeader } from '../../toolchain/export/header';

const problemsOf = (corrections) =>
  correctionsSchema.safeParse(corrections).error?.issues.map(({ message }) => message);

describe('corrections that cannot hold', () => {
  it.each([
    [{ states: { fast: 1 } }, 'there is no time called fast'],
    [{ states: { simple: 0 } }, 'simple takes at least 1'],
    [{ states: { callIndirect: 4, callIndirectTaken: 3 } }, 'callIndirectTaken takes at least 4'],
    [{ states: { interruptEntry: [1, 2, 3] } }, 'interruptEntry is one number'],
    [{ addresses: { NOPE: 4 } }, 'there is no register NOPE'],
    [{ addresses: { BROMCR: '166h' } }, 'PMEMCR is at 0166H'],
    [{ addresses: { BROMCR: '2000h' } }, 'an SFR lies from'],
    [{ fields: { 'BROMCR.VACE': 1 } }, 'BROMCR.ROMLESS has some of these bits too'],
    [{ fields: { 'BROMCR.VACE': 8 } }, 'BROMCR has only 8 bits'],
    [{ codes: { 'LCDSIZE.SEG': { 15: { meaning: 'wide', setting: 'wide' } } } }, 'with a setting such as'],
    [{ measured: ['INTTA1'] }, 'INTTA1 is not among the corrected'],
  ])('%j', (corrections, message) => expect(problemsOf(corrections)).toEqual([expect.stringContaining(message)]));
});

it('the header follows a moved register and a moved field', () => {
  const header = exportHeader(new CorrectedChip({ addresses: { BROMCR: 0x16e }, fields: { 'BROMCR.VACE': 5 } }));
  expect(header).toMatch(/BROMCR_ADDRESS +0x016E/);
  expect(header).toMatch(/BROMCR_VACE_MASK +0x20u/);
});
