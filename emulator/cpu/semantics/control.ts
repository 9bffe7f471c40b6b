import { conditionOf, lastOperand, type Instruction } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { STEP } from '../../time/trace';
import type { Cpu } from '../cpu';
import { conditionHolds } from '../flags';
import type { Operations, Semantics } from './operation';

function isTaken(cpu: Cpu, instruction: Instruction): boolean {
  if (!conditionHolds(conditionOf(instruction), cpu.flags)) return false;
  cpu.extraStates += instruction.takenStates;
  return true;
}

function jumpToOperand(cpu: Cpu, instruction: Instruction): void {
  cpu.pc = cpu.addressOf(lastOperand(instruction)) & ADDRESS_MASK;
  cpu.step = STEP.jumped;
}

const jump: Semantics = (cpu, instruction) => {
  if (isTaken(cpu, instruction)) jumpToOperand(cpu, instruction);
};

const call: Semantics = (cpu, instruction) => {
  if (isTaken(cpu, instruction)) cpu.call(cpu.addressOf(lastOperand(instruction)));
};

export const control = {
  jp: jump,
  jr: jump,
  jrl: jump,
  call,
  calr: call,

  djnz(cpu, instruction) {
    const left = cpu.read(instruction.first) - 1;
    cpu.write(instruction.first, left);
    if (left !== 0) jumpToOperand(cpu, instruction);
  },

  ret(cpu, instruction) {
    if (isTaken(cpu, instruction)) cpu.returnToCaller();
  },

  retd(cpu, { first }) {
    cpu.returnToCaller();
    cpu.stackPointer += first.value;
  },

  reti(cpu) {
    cpu.sr = cpu.pop(2);
    cpu.returnToCaller();
    cpu.addToNesting(-1);
  },

  swi: (cpu, { first }) => cpu.enterHandler(4 * first.value),
  ei: (cpu, { first }) => cpu.setInterruptMask(first.value),
  halt: (cpu) => cpu.halted.emit(),
  nop() {},
  ldf: (cpu, { first }) => void (cpu.bank = first.value & 3),
  incf: (cpu) => void (cpu.bank = (cpu.bank + 1) & 3),
  decf: (cpu) => void (cpu.bank = (cpu.bank - 1) & 3),
} satisfies Operations;
