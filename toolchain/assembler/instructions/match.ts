import { addTo } from '../../../base/collections';
import { FORMS, type Form, type Mnemonic, type Slot } from '../../../chip/isa/forms';
import { fieldOfCode, REG } from '../../../chip/isa/registers';
import type { Argument } from './argument';

/** Rules to overlook, to find out which one an instruction breaks. */
export interface Leniency {
  readonly anySize?: boolean;
  readonly anyRegister?: boolean;
}

const NAMED_SLOTS: readonly Slot[] = ['F', "F'", 'SR'];

/** `ld r,3` and `cp r,3` have a short form that holds only for small constants. */
export const isShortImmediate = ({ slots }: Form) => slots[1] === '#0-7';

function rank(form: Form): number {
  if (form.slots.some((slot) => NAMED_SLOTS.includes(slot))) return 0;
  return isShortImmediate(form) ? 1 : 2;
}

const byMnemonic = new Map<Mnemonic, Form[]>();
for (const form of FORMS.toSorted((a, b) => rank(a) - rank(b))) addTo(byMnemonic, form.mnemonic, form);

/** In the order of preference: the table's, but with special registers and short constants first. */
export function formsOf(mnemonic: Mnemonic): readonly Form[] {
  return byMnemonic.get(mnemonic) ?? [];
}

/** LDD, LDDR, CPD and CPDR have bit 1 of the opcode set. */
export const countsDown = ({ opcode }: Form) => (opcode & 2) !== 0;

function fitsSlot(slot: Slot, argument: Argument, form: Form, { anySize, anyRegister }: Leniency): boolean {
  const { register, address } = argument;
  const { size } = form;
  const hasSize = (wanted: number) => register !== undefined && (anySize === true || register.size === wanted);
  const hasField = () =>
    anyRegister === true || fieldOfCode(register!.code, anySize ? register!.size : size) !== undefined;
  const isConstant = argument.value !== undefined && address === undefined;
  const isAbsolute = address?.mode === 'absolute';
  switch (slot) {
    case 'r':
      return hasSize(size);
    case 'rr':
      return hasSize(2 * size);
    case 'R':
      return hasSize(size) && hasField();
    case 'RR':
      return hasSize(2 * size) && hasField();
    case 'A':
      return register?.code === REG.A && register.size === 1;
    case 'accumulator':
      return register?.code === REG.A && hasSize(size);
    case 'mem':
    case 'address':
      return address !== undefined && address.mode !== 'blockDown';
    case 'pointer':
    case 'destination':
      return address?.mode === (countsDown(form) ? 'blockDown' : 'increment') && !address.hasStep;
    case '(#8)':
    case '(#16)':
    case 'abs16':
    case 'abs24':
      return isAbsolute;
    case 'cc':
      return argument.condition !== undefined;
    case 'cr':
      return argument.control !== undefined && (anySize === true || argument.control.size === size);
    case 'F':
    case "F'":
    case 'SR':
      return argument.special === slot;
    case '#':
      return isConstant;
    default:
      // Where no form takes memory, brackets only group.
      return isConstant || (isAbsolute && address.width === undefined && !isShortImmediate(form));
  }
}

/** A form may have fewer slots than there are arguments: it then takes the last ones. */
export function fitsForm(form: Form, given: readonly Argument[], leniency: Leniency = {}): boolean {
  const skipped = given.length - form.slots.length;
  return form.slots.every((slot, index) => fitsSlot(slot, given[index + skipped], form, leniency));
}
