import { addTo, getOrAdd } from '../../../base/collections';
import { fixedTargetOf, isBranch, type Instruction } from '../../../chip/isa/instruction';
import { functionsOf } from '../../../toolchain/debug-info/function-index';
import { decodeStored } from '../../../toolchain/debug-info/line-code';
import { placeOf, type Place } from '../../../toolchain/debug-info/place';
import type { LineRecord, Program } from '../../../toolchain/object/program';
import type { Firmware } from '../session/firmware';

const SHIFTS = ['sll', 'srl', 'sla', 'sra'];

function* branchesIn(program: Program, record: LineRecord): Generator<Place> {
  const at = (offset: number): Instruction | undefined =>
    decodeStored(program, { address: record.address + offset, storedAt: placeOf(record) + offset });
  for (
    let offset = 0, instruction;
    offset < record.length && (instruction = at(offset));
    offset += instruction.length
  ) {
    if (!isBranch(instruction)) continue;
    // The CPU takes a count of 0 for 16, so the compiler jumps over the shift. That is no branch of the source.
    const next = at(offset + instruction.length);
    const afterNext = record.address + offset + instruction.length + (next?.length ?? 0);
    const skipsShift =
      next &&
      SHIFTS.includes(next.mnemonic) &&
      (next.first.kind === 'register' || next.first.value === 16) &&
      fixedTargetOf(instruction) === afterNext;
    if (!skipsShift) yield placeOf(record) + offset;
  }
}

/** By `line:file`: the conditional jumps of each copy of a line of C. Inlining and headers make copies. */
export function jumpsOfC({ lines, program }: Firmware): Map<string, Place[][]> {
  const copies = new Map<string, Map<string, Place[]>>();
  for (const record of lines.records) {
    const code = record.kind === 'code' && !lines.isLibrary(record) && functionsOf(program).at(placeOf(record));
    if (!code) continue;
    const copy = JSON.stringify([code.function.storedAt ?? code.function.start, record.expandedFrom]);
    for (const place of branchesIn(program, record))
      addTo(
        getOrAdd(copies, `${record.line}:${record.file}`, () => new Map<string, Place[]>()),
        copy,
        place,
      );
  }
  return new Map([...copies].map(([line, byCopy]) => [line, [...byCopy.values()]]));
}
