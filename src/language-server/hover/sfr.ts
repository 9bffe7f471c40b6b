import { hexH } from '../../../base/hex';
import { paragraphs, plain, table } from '../../../base/markdown';
import { counted } from '../../../base/numbers';
import { weakestBasis, type Basis } from '../../../chip/basis';
import type { RegisterShare } from '../../../chip/sfr/access-checks';
import {
  accessMask,
  codeOf,
  fieldBits,
  fieldInUse,
  fieldMask,
  fieldValue,
  type Sfr,
  type SfrField,
} from '../../../chip/sfr/table';
import { basisLegend, basisMark } from './basis';

const MAX_CODE_LIST_LENGTH = 100;
const ACCESS = { R: 'R', W: 'W', RW: 'R/W' };

const binary = (value: number, width: number) => value.toString(2).padStart(width, '0');
const codeText = ({ width }: SfrField, value: number) =>
  `\`${width <= 4 ? binary(value, width) : hexH(value, Math.ceil(width / 4))}\``;

function restrictionsOf(sfr: Sfr): string[] {
  const { rmw, accessSizes, fixedBits, fields } = sfr;
  const bitsFixedAt = (level: number) => {
    const bits = [7, 6, 5, 4, 3, 2, 1, 0].filter(
      (bit) => fixedBits && (fixedBits.mask >> bit) & 1 && ((fixedBits.value >> bit) & 1) === level,
    );
    return bits.length > 0 && `Write ${level} to bit${bits.length > 1 ? 's' : ''} ${bits.join(', ')}`;
  };
  return [
    fields.length > 0 && accessMask(sfr, 'W', 'RW') === 0 && 'Read-only',
    fields.length > 0 && accessMask(sfr, 'R', 'RW') === 0 && 'Write-only',
    !rmw && 'No read-modify-write',
    accessSizes?.length === 1 && `${accessSizes[0]}-byte accesses only`,
    bitsFixedAt(0),
    bitsFixedAt(1),
  ].filter((restriction) => restriction !== false);
}

function sourceOf({ basis, page }: Sfr): string {
  if (basis === 'documented') return `Data book p.${page}`;
  return `register${basisMark(basis)}${page === undefined ? '' : ` · see data book p.${page}`}`;
}

/** A field's row: `cells`, then its meaning. Codes too long to run on in one cell get a row each. */
function rowsOf(field: SfrField, ...cells: string[]): string[][] {
  const codes = field.codes.map(
    ({ value, meaning, basis }) =>
      `${codeText(field, value)}&nbsp;${plain(meaning)}${basis === field.basis ? '' : markOrDocumented(basis)}`,
  );
  const doc = plain(field.doc.replace(/\.$/, '')) + (codes.length > 0 ? ':' : '');
  const runsOn = field.codes.map(({ meaning }) => meaning).join().length <= MAX_CODE_LIST_LENGTH;
  if (runsOn) return [[...cells, `${doc} ${codes.join(' · ')}`]];
  return [[...cells, doc], ...codes.map((code) => [...cells.map(() => ''), code])];
}

/** Where the facts around it are weaker, a documented one has to say so. */
function markOrDocumented(basis: Basis): string {
  return basisMark(basis) || ' *(documented)*';
}

function factsOf(sfr: Sfr): string {
  const { address, size, reset, resetBasis, note } = sfr;
  const resetText =
    reset === undefined
      ? 'reset value undefined or not known'
      : `reset \`${hexH(reset, 2 * size)}\`${basisMark(resetBasis)}`;
  const restrictions = restrictionsOf(sfr);
  return paragraphs(
    [`\`${hexH(address, 4)}\``, counted(size, 'byte'), resetText, sourceOf(sfr)].join(' · '),
    restrictions.length > 0 && `**${restrictions.join(' · ')}**`,
    note && plain(note),
  );
}

const basesOf = (fields: readonly SfrField[]) =>
  fields.flatMap((field) => [field, ...field.codes].map(({ basis }) => basis));

/** Address, reset value, restrictions and the table of bits. */
export function sfrMarkdown(sfr: Sfr): string {
  const { name, title, reset, resetBasis, basis, fields } = sfr;
  const markOf = basis === 'documented' ? basisMark : markOrDocumented;
  const rows = fields.flatMap((field) =>
    rowsOf(field, fieldBits(field), `**${plain(field.name)}**${markOf(field.basis)}`, ACCESS[field.access]),
  );
  return paragraphs(
    `**${plain(name)}**: ${plain(title)}`,
    factsOf(sfr),
    rows.length > 0 && table(['Bits', 'Field', 'Access', 'Meaning'], rows),
    basisLegend([basis, ...(reset === undefined ? [] : [resetBasis]), ...basesOf(fields)]),
  );
}

/** For the narrow pane beside a completion list. */
export function sfrSummaryMarkdown(sfr: Sfr): string {
  const fields = sfr.fields.map(
    (field) => `\`${fieldBits(field)}\`&nbsp;${plain(field.name)}${basisMark(field.basis)}`,
  );
  return paragraphs(factsOf(sfr), fields.join(' · '));
}

function meaningOf(sfr: Sfr, field: SfrField, registerValue: number): string {
  const value = fieldValue(field, registerValue);
  // The first clause of the field's description.
  const topic = plain(field.doc.split(/[;.] | \(/)[0].replace(/\.$/, ''));
  if (!fieldInUse(sfr, field, registerValue)) return `${topic}: not used in this mode`;
  if (field.access === 'R') return `${topic}: read-only`;
  const code = codeOf(field, value);
  if (code) return `${topic}: **${plain(code.meaning)}**`;
  if (field.reserved.includes(value)) return `${topic}: **reserved**`;
  if (field.codes.length > 0) return `${topic}: **no known code**`;
  return field.width > 1 ? `${plain(field.doc)}: **${value}**` : plain(field.doc);
}

function decodedRow(sfr: Sfr, field: SfrField, registerValue: number): { cells: string[]; basis: Basis } {
  const value = fieldValue(field, registerValue);
  const code = codeOf(field, value);
  const basis = weakestBasis(field.basis, ...(code ? [code] : field.codes).map((each) => each.basis));
  const meaning = meaningOf(sfr, field, registerValue);
  return {
    cells: [fieldBits(field), `**${plain(field.name)}**`, codeText(field, value), meaning + basisMark(basis)],
    basis,
  };
}

/** A value, field by field. */
export function decodedMarkdown({ sfr, mask, value = 0 }: RegisterShare): string {
  const rows = sfr.fields
    .filter((field) => (fieldMask(field) & ~mask) === 0)
    .map((field) => decodedRow(sfr, field, value));
  const bits = sfr.size === 1 ? ` = \`${binary(value, 8)}B\`` : '';
  return paragraphs(
    `**${plain(sfr.name)}** ← \`${hexH(value, 2 * Math.min(sfr.size, 4))}\`${bits} · ${sourceOf(sfr)}`,
    rows.length > 0 &&
      table(
        ['Bits', 'Field', 'Value', 'Meaning'],
        rows.map(({ cells }) => cells),
      ),
    basisLegend([sfr.basis, ...rows.map(({ basis }) => basis)]),
  );
}

/** The fields that have some of the bits of a mask. */
export function maskedMarkdown(sfr: Sfr, mask: number, verb: string): string {
  const fields = sfr.fields.filter((field) => fieldMask(field) & mask);
  const rows = fields.flatMap((field) =>
    rowsOf(field, fieldBits(field), `**${plain(field.name)}**${basisMark(field.basis)}`),
  );
  return paragraphs(
    `${verb} \`${hexH(mask, 2 * Math.min(sfr.size, 4))}\` of **${plain(sfr.name)}** · ${sourceOf(sfr)}`,
    rows.length > 0 ? table(['Bits', 'Field', 'Meaning'], rows) : 'No known field has these bits.',
    basisLegend([sfr.basis, ...basesOf(fields)]),
  );
}
