import { decode } from '../../../chip/isa/decode';
import { REG } from '../../../chip/isa/registers';
import type { Machine } from '../../../emulator/machine';
import { backtrace, RETURN_ADDRESS_BYTES } from '../../debug/core/frames';
import { targetOf } from '../session/emulator-target';
import type { StackProfile } from './profile';

/** Finds the most bytes that XSP has been below the top of its stack. */
export class StackGauge {
  /** `see` needs to be called only for an XSP outside these two. */
  top: number;
  floor: number;
  deepest: StackProfile | undefined;

  constructor(private readonly machine: Machine) {
    const outermost = backtrace(targetOf(machine)).at(-1);
    this.top = this.floor = outermost
      ? outermost.returnAddressAt + RETURN_ADDRESS_BYTES
      : targetOf(machine).stackPointer;
  }

  /** `instruction` is the address of the one that has just run, if it was one. */
  see(stackPointer: number, instruction: number | undefined, pathOf: () => string[]): void {
    if (stackPointer > this.top || (instruction !== undefined && this.loadsStackPointer(instruction))) {
      this.top = stackPointer;
    } else {
      this.deepest = { bytes: this.top - stackPointer, address: stackPointer, path: pathOf() };
    }
    this.floor = this.top - (this.deepest?.bytes ?? 0);
  }

  /** Loading XSP switches to another stack, and does not deepen this one. */
  private loadsStackPointer(address: number): boolean {
    const instruction = decode((at) => this.machine.chip.bus.peek(at, 'fetch'), address);
    if (instruction.mnemonic !== 'ld' && instruction.mnemonic !== 'lda') return false;
    const { mnemonic, first, second } = instruction;
    const makesRoom = mnemonic === 'lda' && second.mode !== 'absolute' && second.register === REG.XSP;
    return first.kind === 'register' && first.register === REG.XSP && !makesRoom;
  }
}
