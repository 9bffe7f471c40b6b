import { FORMS, MNEMONICS, type Mnemonic } from '../../../chip/isa/forms';
import type { Size } from '../../../chip/isa/registers';
import type { Dialect } from '../../expressions/dialect';
import type { Line } from './line';

/** What a mnemonic as written stands for. DI is `EI 7`; asm900's J and CAL choose a jump or call by its reach. */
export interface Spelling {
  readonly mnemonic: Mnemonic | 'di' | 'j' | 'cal';
  /** From a `b`, `w` or `l` suffix. */
  readonly size?: Size;
}

/** In AS, `set` with one operand is no instruction. */
export const setsVariable = (name: string, line: Line, dialect: Dialect) =>
  name === 'set' && dialect === 'as' && line.operands.length === 1;

const SUFFIXES = [
  ['b', 1],
  ['w', 2],
  ['l', 4],
] as const;

function spellingsOf(plain: readonly Spelling['mnemonic'][], suffixed: readonly Mnemonic[]): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>(plain.map((mnemonic) => [mnemonic, { mnemonic }]));
  for (const mnemonic of suffixed) {
    for (const [suffix, size] of SUFFIXES)
      if (!spellings.has(mnemonic + suffix)) spellings.set(mnemonic + suffix, { mnemonic, size });
  }
  return spellings;
}

const SIZED = MNEMONICS.filter((name) => FORMS.some(({ mnemonic, size }) => mnemonic === name && size !== 0));

/** By lower-case name. `cpl` is listed as the complement; with two operands it is compare long. */
export const SPELLINGS: Record<Dialect, ReadonlyMap<string, Spelling>> = {
  as: spellingsOf([...MNEMONICS, 'di'], SIZED),
  asm900: spellingsOf([...MNEMONICS, 'di', 'j', 'cal'], MNEMONICS),
};
