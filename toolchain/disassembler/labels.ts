import { hexDigits } from '../../chip/hex';
import { CONDITIONS, CONTROL_REGISTERS, registerNamed } from '../../chip/isa/registers';
import { sfrNamed } from '../../chip/sfr/table';
import { DIRECTIVES } from '../assembler/directive-list';
import { segmentAt } from '../images/segments';
import type { Program } from '../program';
import { USE, type Survey } from './survey';

const LONGEST_LABEL = 64;
const RESERVED = [...CONDITIONS.flat(), ...[...CONTROL_REGISTERS, ...DIRECTIVES.as].map(({ name }) => name), 'SR'];

/** Names for the addresses where a line can start: the program's own where it has them. */
export function labelsFor(program: Program, survey: Survey): Map<number, string> {
  const labels = new Map<number, string>();
  const taken = new Set(RESERVED.map((name) => name.toUpperCase()));
  const add = (address: number, wanted: string) => {
    if (labels.has(address) || !segmentAt(program, address) || survey.useOf(address) === USE.inside) return;
    // Names from other tools' files may hold anything.
    let name = wanted
      .slice(0, LONGEST_LABEL)
      .replace(/\W/g, '_')
      .replace(/^(?=\d|$)/, '_');
    while (taken.has(name.toUpperCase()) || registerNamed(name) || sfrNamed(name)) name += `_${hexDigits(address, 6)}`;
    taken.add(name.toUpperCase());
    labels.set(address, name);
  };
  for (const { name, value, kind } of program.symbols) if (kind !== 'constant') add(value, name);
  if (program.entry !== undefined) add(program.entry, 'start');
  for (const [address, role] of survey.references) add(address, `${role}_${hexDigits(address, 6)}`);
  return labels;
}
