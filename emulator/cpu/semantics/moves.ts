import { isRepeat, type Instruction } from '../../../chip/isa/instruction';
import { FLAG, REG } from '../../../chip/isa/registers';
import { STEP } from '../../time/trace';
import type { Cpu } from '../cpu';
import { subtractionFlags } from '../flags';
import { setFlags, type Operations, type Semantics } from './operation';

const { Z, H, V, N, C } = FLAG;

const load: Semantics = (cpu, { first, second }) => cpu.write(first, cpu.read(second));
const loadAddress: Semantics = (cpu, { first, second }) => cpu.write(first, cpu.addressOf(second));

/** XSP falls before the operand is read, so `PUSH XSP` stores the lowered value. */
const push: Semantics = (cpu, { first, size }) => {
  cpu.stackPointer -= size;
  cpu.bus.write(cpu.stackPointer, size, cpu.read(first));
};

/** XSP rises after the operand is written, so `POP XSP` leaves the popped value + 4. */
const pop: Semantics = (cpu, { first, size }) => {
  cpu.write(first, cpu.bus.read(cpu.stackPointer, size));
  cpu.stackPointer += size;
};

/** A repeat does one element at a time and leaves PC on itself, so that interrupts and DMA get in between. */
function finishElement(cpu: Cpu, instruction: Instruction, found: boolean): void {
  const left = (cpu.register(REG.XBC, 2) - 1) & 0xffff;
  cpu.setRegister(REG.XBC, 2, left);
  setFlags(cpu, V, left === 0 ? 0 : V);
  cpu.repeating = left !== 0 && !found && isRepeat(instruction);
  if (!cpu.repeating) return;
  cpu.pc = instruction.address;
  cpu.extraStates--;
  cpu.step = STEP.repeated;
}

const blockMove: Semantics = (cpu, instruction) => {
  const { first, second, size } = instruction;
  const value = cpu.bus.read(cpu.resolve(second), size);
  cpu.bus.write(cpu.resolve(first), size, value);
  setFlags(cpu, H | N, 0);
  finishElement(cpu, instruction, false);
};

const blockCompare: Semantics = (cpu, instruction) => {
  const { first, second, size } = instruction;
  const wanted = cpu.read(first);
  const value = cpu.bus.read(cpu.resolve(second), size);
  setFlags(cpu, ~C, subtractionFlags(wanted, value, wanted - value, size));
  finishElement(cpu, instruction, (cpu.flags & Z) !== 0);
};

export const moves = {
  ld: load,
  ldc: load,
  lda: loadAddress,
  ldar: loadAddress,
  push,
  pop,
  ldi: blockMove,
  ldir: blockMove,
  ldd: blockMove,
  lddr: blockMove,
  cpi: blockCompare,
  cpir: blockCompare,
  cpd: blockCompare,
  cpdr: blockCompare,

  ex(cpu, { first, second }) {
    const value = cpu.read(first);
    cpu.write(first, cpu.read(second));
    cpu.write(second, value);
  },

  link(cpu, instruction) {
    push(cpu, instruction);
    cpu.write(instruction.first, cpu.stackPointer);
    cpu.stackPointer += instruction.second.value;
  },

  unlk(cpu, instruction) {
    cpu.stackPointer = cpu.read(instruction.first);
    pop(cpu, instruction);
  },
} satisfies Operations;
