import { Emitter } from '../../../base/emitter';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Session } from './session';

/** What follows the HALT of firmware/c/start/stop.asm: a jump back, and the word "exit". */
const EXIT_MARK = [0x68, 0xfb, 0x65, 0x78, 0x69, 0x74];

/** What `abort` and a failed `assert` end a program with. */
export const ABORT_CODE = 134;

/** Tells of the status with which a C program ends. It goes by the code, so it needs no symbols. */
export function watchExit(session: Session): Emitter<number> {
  const { cpu, bus } = session.machine.chip;
  const exited = new Emitter<number>();
  cpu.halted.on(() => {
    const after = cpu.instructionAddress + 1;
    if (session.searching || EXIT_MARK.some((byte, index) => bus.peekValue(after + index, 1) !== byte)) return;
    exited.emit(namedRegister('XHL')!.get(cpu) | 0);
  });
  return exited;
}
