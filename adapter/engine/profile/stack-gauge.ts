import { decode } from '../../../chip/isa/decode';
import { REG } from '../../../chip/isa/registers';
import type { Machine } from '../../../emulator/machine';
import { RETURN_ADDRESS_BYTES, liveCalls, stackPointerOf } from '../frames';
import type { StackProfile } from './profile';

/** Finds the most bytes that XSP has been below the top of its stack. */
export class StackGauge {
  /** Only an XSP outside these two is news. */
  top: number;
  floor: number;
  deepest: StackProfile | undefined;

  constructor(private readonly machine: Machine) {
    const outermost = liveCalls(machine).at(-1);
    this.top = this.floor = outermost ? outermost.slot + RETURN_ADDRESS_BYTES : stackPointerOf(machine);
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

  /** That is another stack, not more of this one. */
  private loadsStackPointer(address: number): boolean {
    const instruction = decode((at) => this.machine.chip.bus.peek(at, 'fetch'), address);
    if (instruction.mnemonic !== 'ld' && instruction.mnemonic !== 'lda') return false;
    const { mnemonic, first, second } = instruction;
    const makesRoom = mnemonic === 'lda' && second.mode !== 'absolute' && second.register === REG.XSP;
    return first.kind === 'register' && first.register === REG.XSP && !makesRoom;
  }
}
