import { hexDigits } from '../../base/hex';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { fieldMask } from '../../chip/sfr/table';
import { describeField, describeSfr, identifier, INTRODUCTION, namedFields, sfrsByBlock } from './describe';

const define = (name: string, value: string, comment: string) =>
  `${name.padEnd(31)} equ ${value.padEnd(10)} ; ${comment}`;
// Both AS and asm900 read this form.
const hex = (value: number, digits: number) => `0${hexDigits(value, digits)}h`;

/** An include file for assemblers that do not know this chip. */
export function exportInc(chip = new CorrectedChip()): string {
  const lines = [
    ...INTRODUCTION,
    'REGISTER_FIELD is the number of its lowest bit, and REGISTER_FIELD_MASK its mask.',
  ].map((line) => `; ${line}`);
  for (const [block, sfrs] of sfrsByBlock(chip)) {
    lines.push('', `; ---- ${block} ----`);
    for (const sfr of sfrs) {
      const name = identifier(sfr.name);
      lines.push('', define(name, hex(sfr.address, 4), describeSfr(sfr)));
      for (const alias of sfr.aliases)
        lines.push(define(identifier(alias), hex(sfr.address, 4), `the same as ${name}`));
      for (const field of namedFields(sfr)) {
        lines.push(define(`${name}_${field.id}`, String(field.shift), describeField(field)));
        lines.push(`${`${name}_${field.id}_MASK`.padEnd(31)} equ ${hex(fieldMask(field), 2)}`);
      }
    }
  }
  return `${lines.join('\n')}\n`;
}
