import { CONDITION_DOCS } from '../../../chip/isa/docs';
import { FORMS, type Form, type Slot } from '../../../chip/isa/forms';
import {
  CONDITIONS,
  CONTROL_REGISTERS,
  CPU_REGISTERS,
  fieldOfCode,
  registerNamed,
  type CpuRegister,
} from '../../../chip/isa/registers';
import { SPELLINGS, type Spelling } from '../../../toolchain/assembler/syntax/mnemonics';
import { closingBracket } from '../../../toolchain/assembler/syntax/split-line';
import type { Dialect } from '../../../toolchain/expressions/dialect';

/** What can be written in a slot. */
export interface SlotContents {
  /** How a signature shows it. */
  readonly label: string;
  /** Registers and conditions, in upper case. */
  readonly names: readonly string[];
  readonly takes?: 'constant' | 'memory' | 'address';
}

const namesOf = (registers: readonly CpuRegister[], size: number) =>
  registers.filter((register) => register.size === size).map(({ name }) => name);
const MAIN_REGISTERS = CPU_REGISTERS.filter(({ code, size }) => fieldOfCode(code, size) !== undefined);
const CONDITION_NAMES = CONDITIONS.flat();

function contentsOf(slot: Slot, size: number): SlotContents {
  switch (slot) {
    case 'r':
    case 'R':
      return { label: 'r', names: namesOf(slot === 'r' ? CPU_REGISTERS : MAIN_REGISTERS, size) };
    case 'rr':
    case 'RR':
      return { label: 'rr', names: namesOf(slot === 'rr' ? CPU_REGISTERS : MAIN_REGISTERS, 2 * size) };
    case 'cr':
      return { label: 'cr', names: namesOf(CONTROL_REGISTERS, size) };
    case 'cc':
      return { label: 'cc', names: CONDITION_NAMES };
    case 'accumulator':
      return size === 1 ? { label: 'A', names: ['A'] } : { label: 'WA', names: ['WA'] };
    case 'A':
    case 'F':
    case "F'":
    case 'SR':
      return { label: slot, names: [slot] };
    case 'mem':
    case '(#8)':
    case '(#16)':
      return { label: '(mem)', names: [], takes: 'memory' };
    case 'pointer':
    case 'destination':
      return { label: slot === 'pointer' ? '(src)' : '(dst)', names: [], takes: 'memory' };
    case 'address':
      return { label: 'address', names: namesOf(MAIN_REGISTERS, 4), takes: 'address' };
    case 'abs16':
    case 'abs24':
    case 'rel8':
    case 'rel16':
      return { label: 'address', names: [], takes: 'address' };
    case '#':
      return { label: 'value', names: [], takes: 'constant' };
    case '#0-7':
    case '#1-8':
    case 'bit':
    case 'count':
      return { label: 'n', names: [], takes: 'constant' };
    default:
      return { label: slot, names: [], takes: 'constant' };
  }
}

/** What a condition tests, by its name in upper case. */
export function conditionDoc(name: string): string | undefined {
  return CONDITION_DOCS[CONDITIONS.findIndex((names) => names.includes(name))];
}

export function spellingOf(word: string, dialect: Dialect): Spelling | undefined {
  return SPELLINGS[dialect].get(word.toLowerCase().replace(/^!/, ''));
}

const STANDS_FOR = { di: 'ei', j: 'jr', cal: 'call' } as const;

/** The instruction that documents a spelling. */
export function mnemonicOf({ mnemonic }: Spelling): Form['mnemonic'] {
  return mnemonic in STANDS_FOR ? STANDS_FOR[mnemonic as keyof typeof STANDS_FOR] : (mnemonic as Form['mnemonic']);
}

/** Every list of operands that a mnemonic takes. */
export function operandListsOf(spelling: Spelling): SlotContents[][] {
  if (spelling.mnemonic === 'di') return [[]];
  const mnemonic = spelling.mnemonic === 'ldar' ? 'lda' : mnemonicOf(spelling);
  return FORMS.filter(
    (form) => form.mnemonic === mnemonic && (!spelling.size || !form.size || form.size === spelling.size),
  ).flatMap(({ slots, size }) => {
    // LD and CP have a short encoding for small values, which is no other way of writing them.
    const written = slots.map((slot, i) => contentsOf(slot === '#0-7' && i > 0 ? '#' : slot, size));
    const optional =
      (slots[0] === 'cc' && mnemonic !== 'scc') || mnemonic === 'djnz' || mnemonic === 'inc' || mnemonic === 'dec';
    return optional ? [written, written.slice(1)] : [written];
  });
}

function fits(text: string, { names, takes }: SlotContents): boolean {
  if (names.includes(text.toUpperCase().replace('`', "'"))) return true;
  if (text.startsWith('(') && closingBracket(text, 0) === text.length - 1)
    return takes === 'memory' || takes === 'address';
  return takes !== undefined && takes !== 'memory' && !registerNamed(text) && !/^(?:f|sr)$/i.test(text);
}

/** True if the operands written so far can start the list, and it has room for one more. */
export function continues(list: readonly SlotContents[], written: readonly string[]): boolean {
  return list.length > written.length && written.every((text, i) => fits(text, list[i]));
}
