import { hex0x } from '../../base/hex';
import { withBasis } from '../../chip/basis';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { fieldMask, type Sfr } from '../../chip/sfr/table';
import { describeField, describeSfr, identifier, INTRODUCTION, namedFields, sfrsByBlock } from './describe';

const OPENING = `#ifndef TMP92CZ26A_H
#define TMP92CZ26A_H

#include <limits.h>

/* Without stdint.h, which compilers of the chip's day lack. */
typedef volatile unsigned char sfr8_t;
typedef volatile unsigned short sfr16_t;
#if UINT_MAX >= 0xFFFFFFFFUL
typedef volatile unsigned int sfr32_t;
#else
typedef volatile unsigned long sfr32_t;
#endif`;

const comment = (text: string) => `/* ${text.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')} */`;
const define = (name: string, value: string) => `#define ${name.padEnd(31)} ${value}`;

/** A register of a size that C has no type for is an array of bytes. */
function accessTo({ size, fields }: Sfr, address: string): string {
  const qualifier = fields.length > 0 && fields.every(({ access }) => access === 'R') ? 'const ' : '';
  const isScalar = size === 1 || size === 2 || size === 4;
  return isScalar ? `(*(${qualifier}sfr${8 * size}_t *)${address})` : `(*(${qualifier}sfr8_t (*)[${size}])${address})`;
}

/** A header in C89. */
export function exportHeader(chip = new CorrectedChip()): string {
  const lines = [...INTRODUCTION.map(comment), '', OPENING];
  for (const [block, sfrs] of sfrsByBlock(chip)) {
    lines.push('', comment(`---- ${block} ----`));
    for (const sfr of sfrs) {
      const name = identifier(sfr.name);
      lines.push('', comment(describeSfr(sfr)), define(`${name}_ADDRESS`, hex0x(sfr.address, 4)));
      lines.push(define(name, accessTo(sfr, `${name}_ADDRESS`)));
      for (const alias of sfr.aliases) lines.push(define(identifier(alias), name));
      for (const field of namedFields(sfr)) {
        lines.push(`${define(`${name}_${field.id}_SHIFT`, String(field.shift))} ${comment(describeField(field))}`);
        lines.push(define(`${name}_${field.id}_MASK`, `${hex0x(fieldMask(field))}u`));
      }
    }
  }
  lines.push(
    '',
    comment('---- Interrupt sources: what INTCLR and DMAnV take. The vector is at 0xFFFF00 + 4 times that ----'),
    '',
  );
  for (const { name, vector, cause, basis } of chip.sources)
    lines.push(`${define(`${name}_VECTOR`, hex0x(vector / 4, 2))} ${comment(withBasis(cause, basis))}`);
  return `${lines.join('\n')}\n\n#endif\n`;
}
