import { toLittleEndian } from '../../base/bytes';
import { decode } from '../isa/decode';
import { memoryUseOf, type Instruction, type Operand } from '../isa/instruction';
import { SFR_END } from '../memory-map';
import { sfrAt } from '../sfr/table';
import type { CorrectedChip } from './corrected-chip';
import { bitMover } from './sfrs';

/** Below this, a number in a register is not taken for the address of an SFR. */
const FIRST_SFR_POINTER = 0x100;

/** The operand by which an instruction names an SFR, or loads a pointer to one. */
export function sfrOperandOf({ first, second, mnemonic }: Instruction): Operand | undefined {
  const isPointer = ({ kind, size, value }: Operand) =>
    mnemonic === 'ld' && kind === 'immediate' && size === 4 && value >= FIRST_SFR_POINTER && sfrAt(value);
  return [first, second].find(
    (operand) =>
      (operand.kind === 'memory' && operand.mode === 'absolute' && operand.value < SFR_END) || isPointer(operand),
  );
}

/**
 * Makes code of ours, which was assembled for the table, follow a project's corrections. `offsets` are those of the
 * instructions that name an SFR. Gives the registers that it could not follow.
 */
export function followCorrections(bytes: Uint8Array, offsets: readonly number[], chip: CorrectedChip): string[] {
  const missed = new Set<string>();
  for (const offset of chip.correctedSfrs.length > 0 ? offsets : []) {
    const instruction = decode((at) => bytes[at], offset) as Instruction;
    const { mnemonic, first, second, length } = instruction;
    const operand = sfrOperandOf(instruction)!;
    const use = memoryUseOf(instruction, operand);
    const sfr = sfrAt(operand.value, use === 'write' ? 'write' : 'read')!;
    const corrected = chip.sfrNamed(sfr.name)!;
    const address = corrected.address + operand.value - sfr.address;
    const width = operand.width || operand.size;
    if (address < 256 ** width) bytes.set(toLittleEndian(address, width), offset + 1);
    else missed.add(sfr.name);

    const move = bitMover(sfr, corrected, '');
    const last = offset + length - 1;
    if (!move || use === 'none') continue;
    if (sfr.size === 1 && mnemonic === 'ld' && second.kind === 'immediate' && second.size === 1) {
      bytes[last] = move(second.value);
    } else if (sfr.size === 1 && ['bit', 'set', 'res'].includes(mnemonic) && move(1 << first.value) !== 0) {
      bytes[last] += Math.log2(move(1 << first.value)) - first.value;
    } else missed.add(sfr.name);
  }
  return [...missed];
}
