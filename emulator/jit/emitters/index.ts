import type { Mnemonic } from '../../../chip/isa/forms';
import { flowOf, loadsStackPointer, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import type { InstructionEmitter } from '../codegen/instruction-builder';
import { arithmetic } from './arithmetic';
import { bits } from './bits';
import { control, popStatusRegister } from './control';
import { logic } from './logic';
import { moves } from './moves';
import { transfers } from './transfers';

const EMITTERS: Partial<Record<Mnemonic, InstructionEmitter>> = {
  ...arithmetic,
  ...logic,
  ...bits,
  ...moves,
  ...transfers,
  ...control,
};
const USES_STACK = new Set<Mnemonic>(['push', 'pop', 'link', 'unlk']);

const steps = ({ kind, mode }: Operand) => kind === 'memory' && (mode === 'increment' || mode === 'decrement');

/** Undefined for the rare instructions that are left to the interpreter. */
export function emitterFor(instruction: Instruction): InstructionEmitter | undefined {
  const { mnemonic, first, second } = instruction;
  if (mnemonic === 'pop' && first.kind === 'SR') return popStatusRegister;
  const changesStackPointer = (first.kind === 'register' || steps(first)) && first.register >= REG.XSP;
  const isRare =
    loadsStackPointer(instruction) ||
    second.kind === "F'" ||
    (USES_STACK.has(mnemonic) && changesStackPointer) ||
    (flowOf(instruction) !== 'next' && steps(second)) ||
    ((mnemonic === 'rl' || mnemonic === 'rr') && first.kind === 'register');
  return isRare ? undefined : EMITTERS[mnemonic];
}
