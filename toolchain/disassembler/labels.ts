import { hexDigits } from '../../base/hex';
import { CONDITIONS, CONTROL_REGISTERS, registerNamed } from '../../chip/isa/registers';
import { sfrNamed } from '../../chip/sfr/table';
import { DIRECTIVES } from '../assembler/syntax/directive-list';
import type { Program } from '../object/program';
import { segmentAt } from '../object/segments';
import { USE, type CodeDiscovery } from './code-discovery';

const MAX_LABEL_LENGTH = 64;
const RESERVED = [...CONDITIONS.flat(), ...[...CONTROL_REGISTERS, ...DIRECTIVES.as].map(({ name }) => name), 'SR'];

/** Names for the addresses where a line can start: the program's own where it has them. */
export function labelsFor(program: Program, discoverCode: CodeDiscovery): Map<number, string> {
  const labels = new Map<number, string>();
  const taken = new Set(RESERVED.map((name) => name.toUpperCase()));
  const add = (address: number, wanted: string) => {
    if (labels.has(address) || !segmentAt(program, address) || discoverCode.useOf(address) === USE.inside) return;
    // Names from other tools' files may hold anything.
    let name = wanted
      .slice(0, MAX_LABEL_LENGTH)
      .replace(/\W/g, '_')
      .replace(/^(?=\d|$)/, '_');
    while (taken.has(name.toUpperCase()) || registerNamed(name) || sfrNamed(name)) name += `_${hexDigits(address, 6)}`;
    taken.add(name.toUpperCase());
    labels.set(address, name);
  };
  for (const { name, value, kind } of program.symbols) if (kind !== 'constant') add(value, name);
  if (program.entry !== undefined) add(program.entry, 'start');
  for (const [address, role] of discoverCode.references) add(address, `${role}_${hexDigits(address, 6)}`);
  return labels;
}
