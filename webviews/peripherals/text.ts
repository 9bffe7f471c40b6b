import { addressH, hex0x } from '../../base/hex';
import { withBasis, type Basis } from '../../chip/basis';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { accessMask, codeOf, fieldBits, fieldInUse, fieldValue, type Sfr, type SfrField } from '../../chip/sfr/table';
import type { Readings } from './readings';

export const RADIX_LABELS = { hex: 'Hex', decimal: 'Dec', binary: 'Bin' } as const;
export type DisplayRadix = keyof typeof RADIX_LABELS;

/** As the debugger's expressions take it. A single bit is 0 or 1 in any radix. */
export function formatNumber(value: number, bits: number, radix: DisplayRadix): string {
  if (radix === 'decimal' || bits === 1) return String(value);
  return radix === 'hex' ? hex0x(value, Math.ceil(bits / 4)) : `0b${value.toString(2).padStart(bits, '0')}`;
}

export function accessOf(sfr: Sfr): string {
  if (accessMask(sfr, 'W', 'RW') === 0) return 'read-only';
  return accessMask(sfr, 'R', 'RW') === 0 ? 'write-only, shown as last written' : 'read/write';
}

/** What a field's value means now; `basis` is that of this meaning. */
export function meaningOf(
  sfr: Sfr,
  field: SfrField,
  registerValue: number,
): { text: string; basis: Basis } | undefined {
  if (!fieldInUse(sfr, field, registerValue)) return { text: 'not used in this mode', basis: field.basis };
  const value = fieldValue(field, registerValue);
  const code = codeOf(field, value);
  if (code) return { text: code.meaning, basis: code.basis };
  return field.reserved.includes(value) ? { text: 'reserved', basis: field.basis } : undefined;
}

/** Descriptions of one bit that do not state what holds while it is 1. */
const NO_STATEMENT = /\b[01]\b|level|latch|\bbit\b|edge|establish|^Adds/i;

/** What stands beside a field that has no named codes. A flag's description alone would read as if it were set. */
export function descriptionOf(field: SfrField, registerValue: number): string {
  const isClearFlag = field.width === 1 && field.access !== 'W' && fieldValue(field, registerValue) === 0;
  return isClearFlag && !NO_STATEMENT.test(field.doc) ? `Clear. If set: ${field.doc}` : field.doc;
}

function registerLines(sfr: Sfr, value: number | undefined, radix: DisplayRadix): string[] {
  const shown = value === undefined ? '' : ` = ${formatNumber(value, 8 * sfr.size, radix)}`;
  const head = withBasis(`  ${sfr.name} (${addressH(sfr.address)})${shown}  ${sfr.title}`, sfr.basis);
  if (value === undefined) return [head];
  const fields = sfr.fields.map((field) => {
    const meaning = meaningOf(sfr, field, value);
    const number = formatNumber(fieldValue(field, value), field.width, radix);
    const words = meaning ? `  ${meaning.text}` : '';
    return withBasis(
      `    ${fieldBits(field).padStart(5)} ${field.name} = ${number}${words}`,
      meaning?.basis ?? field.basis,
    );
  });
  return [head, ...fields];
}

/** Every block, register and field, for a bug report or a diff. */
export function asText({ sfrs, values, descriptions }: Readings, radix: DisplayRadix): string {
  const lines = Object.entries(BLOCK_TITLES).flatMap(([block, title]) => [
    `${block}: ${title}`,
    ...(descriptions.get(block) ?? []).filter(Boolean).map((line) => `  ; ${line}`),
    ...sfrs.filter((sfr) => sfr.block === block).flatMap((sfr) => registerLines(sfr, values.get(sfr.name), radix)),
    '',
  ]);
  return lines.join('\n');
}
