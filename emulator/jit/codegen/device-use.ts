import { memoryUseOf, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { SFR_END } from '../../../chip/memory-map';
import type { Chip } from '../../core/chip';
import { MEMORY_LAYOUT, READ_TRAPS, TRAP, trapsForSize, WRITE_TRAPS } from '../../state/linear-memory';

export type Use = 'read' | 'write' | 'modify';

/**
 * How an operand reaches an SFR that is more than memory. An `unchecked` access can break no rule of the data book.
 * A pointer that has led to such an SFR is `checked`, and may lead anywhere the next time.
 */
export const DEVICE_USE = { none: 0, checked: 1, unchecked: 2 } as const;

export function trapsOf(use: Use): number {
  return (use === 'write' ? 0 : READ_TRAPS) | (use === 'read' ? 0 : WRITE_TRAPS);
}

export function isDeviceAt(
  { linearMemory }: Chip,
  address: number,
  instruction: Instruction,
  operand: Operand,
): boolean {
  if (address + operand.size > SFR_END) return false;
  const use = memoryUseOf(instruction, operand);
  if (use === 'none') return false;
  const traps = trapsForSize(trapsOf(use) & (TRAP.device | TRAP.readOnly), operand.size);
  return (linearMemory.load(MEMORY_LAYOUT.traps + address, operand.size) & traps) !== 0;
}

/** Of an operand with an absolute address. */
export function deviceUseOf(chip: Chip, instruction: Instruction, operand: Operand): number {
  const { value: address, size } = operand;
  if (!isDeviceAt(chip, address, instruction, operand)) return DEVICE_USE.none;
  const { mnemonic, second } = instruction;
  const use = memoryUseOf(instruction, operand) as Use;
  const known = mnemonic === 'ld' && second.kind === 'immediate' ? { value: second.value } : {};
  return chip.sfrs.isStaticallyValid({ address, size, use, ...known }) ? DEVICE_USE.unchecked : DEVICE_USE.checked;
}
