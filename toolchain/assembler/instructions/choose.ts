import type { Form } from '../../../chip/isa/forms';
import { fieldOfCode } from '../../../chip/isa/registers';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import type { Relocation } from '../../object/sections';
import type { Module } from '../module/module';
import type { Argument } from './argument';
import { isShortImmediate } from './match';
import type { InstructionPlan } from './plan';

/** An argument with its value in this pass. */
export interface Evaluated {
  readonly argument: Argument;
  readonly value: number;
  /** The value is a stand-in, so nothing about it is an error. */
  readonly unknown: boolean;
  readonly relocation: Relocation | undefined;
}

/** In bytes. AS gives FFFFH 24 bits. A relocatable address has the width of its declaration. */
export function addressWidth({ argument, value, relocation }: Evaluated, { dialect }: Module): number {
  const most16 = dialect === 'as' ? 0xfffe : 0xffff;
  return argument.address?.width ?? (relocation?.width || (value <= 0xff ? 1 : value <= most16 ? 2 : 3));
}

/** The program counter wraps at 24 bits. */
export function distanceTo(target: number, from: number): number {
  return target >= 0 && target < ADDRESS_SPACE ? ((target - from) << 8) >> 8 : target - from;
}

export const fitsSigned = (value: number, bytes: number) =>
  value >= -(1 << (8 * bytes - 1)) && value < 1 << (8 * bytes - 1);

/** J and CAL are relative within their section, if that reaches. */
function reaches(target: Evaluated, bytes: number, module: Module): boolean {
  const { pc, section } = module.location;
  const isFixed = section?.absolute !== undefined && !target.relocation?.width;
  const isNear = target.unknown || isFixed || (section !== undefined && target.relocation?.section === section);
  return isNear && module.jumps.allows(bytes) && fitsSigned(distanceTo(target.value, pc + 1 + bytes), bytes);
}

const fits16 = (side: Evaluated) =>
  (side.argument.address!.width ?? side.relocation?.width) !== 3 && side.value <= 0xffff;

function suits(form: Form, plan: InstructionPlan, values: readonly Evaluated[], module: Module): boolean {
  const first = values[0];
  const last = values[values.length - 1];
  if (isShortImmediate(form)) {
    if (last.argument.isShort !== undefined) return last.argument.isShort;
    const isPlainByteLoad =
      form.mnemonic === 'ld' && form.size === 1 && fieldOfCode(first.argument.register!.code, 1) !== undefined;
    return (
      last.value >= 0 &&
      last.value <= 7 &&
      !last.unknown &&
      !last.relocation?.width &&
      !(isPlainByteLoad && module.dialect === 'asm900')
    );
  }
  if (form.slots[0] === '(#16)') {
    // Where both sides are absolute, the source goes in the prefix only if it needs 8 or 24 bits.
    return (
      fits16(first) && (last.argument.address!.mode !== 'absolute' || addressWidth(last, module) === 1 || !fits16(last))
    );
  }
  if (form.slots[0] === '(#8)') return addressWidth(first, module) === 1;
  switch (form.slots[form.slots.length - 1]) {
    case 'abs16':
      return addressWidth(last, module) === 2;
    case 'abs24':
      return addressWidth(last, module) === 3;
    case 'rel8':
      return plan.mnemonic !== 'j' || reaches(last, 1, module);
    case 'rel16':
      return (plan.mnemonic !== 'j' && plan.mnemonic !== 'cal') || reaches(last, 2, module);
    default:
      return true;
  }
}

/** The first form that the values suit; else the most general, whose encoding reports the fault. */
export function chooseForm(plan: InstructionPlan, values: readonly Evaluated[], module: Module): Form {
  const { forms } = plan;
  let index = 0;
  while (index < forms.length - 1 && !suits(forms[index], plan, values, module)) index++;
  if (plan.mnemonic === 'j' || plan.mnemonic === 'cal') module.jumps.took(forms[index]);
  return forms[index];
}
