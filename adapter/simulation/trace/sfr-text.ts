import { hexH } from '../../../base/hex';
import { weakestBasis, withBasis } from '../../../chip/basis';
import { codeOf, fieldInUse, fieldMask, fieldValue, type Sfr } from '../../../chip/sfr/table';

/** The fields that lie wholly in `mask`, as `WDTE=0 (disable)`. What is not documented is marked. */
export function fieldsText(sfr: Sfr, value: number, mask: number, use: 'read' | 'write'): string {
  const unused = use === 'read' ? 'W' : 'R';
  return sfr.fields
    .filter((field) => (fieldMask(field) & ~mask) === 0 && field.access !== unused && fieldInUse(sfr, field, value))
    .filter(({ name }) => !name.startsWith('RESERVED'))
    .map((field) => {
      const bits = fieldValue(field, value);
      const code = codeOf(field, bits);
      const text = `${field.name}=${bits < 10 ? bits : hexH(bits)}${code ? ` (${code.meaning})` : ''}`;
      return withBasis(text, weakestBasis(field.basis, code?.basis ?? field.basis));
    })
    .join(', ');
}
