import { addressH } from '../../../base/hex';
import { memoryUseOf } from '../../../chip/isa/instruction';
import type { Rule } from './rule';

/** A member or an element of a null pointer is taken to lie below this. */
const NULL_REACH = 0x100;
/** The first port is at 04H. */
const FIRST_SFR = 4;

/** C may well pass the address of a port around, so it counts only where the pointer itself is 0 or no port is hit. */
export const nullWrite: Rule = {
  id: 'null-write',
  summary: 'A write through a null pointer, which lands among the ports',
  watch({ machine, chip, firmware, report }) {
    if (!firmware.program.debug) return;
    chip.bus.sfrAccessed.on(({ address, size, write, master }) => {
      const instruction =
        write && master === 'CPU' && address < NULL_REACH && machine.instructionAt(chip.cpu.instructionAddress);
      if (!instruction) return;
      const operand = [instruction.first, instruction.second].find((each) =>
        /write|modify/.test(memoryUseOf(instruction, each)),
      );
      if (!operand) return;
      const sfrs = Array.from({ length: size }, (_, index) => chip.facts.sfrAt(address + index, 'write'));
      const isBaseNull = operand.mode === 'based' && operand.value === address;
      if (address >= FIRST_SFR && !isBaseNull && (operand.mode === 'absolute' || sfrs.every(Boolean))) return;
      const port = sfrs.find(Boolean)?.name;
      report(`This writes through a null pointer, to ${addressH(address)}${port ? `, which is ${port}` : ''}`);
    });
  },
};
