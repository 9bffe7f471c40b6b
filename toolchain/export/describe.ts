import { hexH } from '../../base/hex';
import { BASES, BASIS_MEANING, withBasis } from '../../chip/basis';
import type { CorrectedChip } from '../../chip/corrections/corrected-chip';
import type { Sfr, SfrCode, SfrField } from '../../chip/sfr/table';

export const INTRODUCTION = [
  "Special function registers of Toshiba's TMP92CZ26A. Pages are those of its data book, Rev 0.2.",
  'Nothing here has been tried on a real chip. Facts that are not in the data book are marked:',
  ...BASES.slice(1).map((basis) => `[${basis}] ${BASIS_MEANING[basis]}`),
];

/** On one line, and in ASCII, which every assembler and compiler accepts in a comment. */
const plain = (text: string) =>
  text
    .replace(/\s+/g, ' ')
    .replaceAll('µ', 'u')
    .replace(/[^ -~]/g, '?')
    .trim();

export function describeSfr(sfr: Sfr): string {
  const facts = [
    withBasis(sfr.title, sfr.basis),
    sfr.reset !== undefined && withBasis(`reset ${hexH(sfr.reset, 2 * Math.min(sfr.size, 4))}`, sfr.resetBasis),
    !sfr.rmw && 'no read-modify-write',
    sfr.page !== undefined && `p.${sfr.page}`,
  ];
  return plain(facts.filter(Boolean).join('; '));
}

export function describeField({ doc, name, access, basis }: SfrField): string {
  return plain(withBasis(`${doc || name}${{ R: ' (read only)', W: ' (write only)', RW: '' }[access]}`, basis));
}

export function describeCode({ meaning, basis }: SfrCode): string {
  return plain(withBasis(meaning, basis));
}

export function identifier(name: string): string {
  return name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
}

/** A register's named fields. Where two share a name, their lowest bit tells them apart. */
export function namedFields({ fields }: Sfr): (SfrField & { readonly id: string })[] {
  const named = fields.filter(({ name }) => /[a-z]/i.test(name));
  const key = ({ name }: SfrField) => identifier(name).toUpperCase();
  return named.map((field) => {
    const isShared = named.some((other) => other !== field && key(other) === key(field));
    return { ...field, id: identifier(field.name) + (isShared ? `_${field.shift}` : '') };
  });
}

export function sfrsByBlock(chip: CorrectedChip): [block: string, sfrs: Sfr[]][] {
  const blocks = new Set(chip.sfrs.map(({ block }) => block));
  return [...blocks].map((block) => [block, chip.sfrs.filter((sfr) => sfr.block === block)]);
}
