import type { Instruction } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { STEP } from '../../trace';
import {
  admitsRequest,
  bankIn,
  interruptMaskIn,
  setBank,
  setInterruptMask,
  setStatusRegister,
} from '../status-register';
import type { StepWriter, Template } from '../step-writer';
import { add, differs, when, type Value } from '../wasm';

/** Such an instruction ends its block. */
export function maySwitchBank({ mnemonic, first }: Instruction): boolean {
  return mnemonic === 'pop' ? first.kind === 'SR' : mnemonic === 'ldf' || mnemonic === 'incf' || mnemonic === 'decf';
}

/** A region serves one bank, so the code that follows in another is reached through a link. */
function leaveIfSwitched(writer: StepWriter, bank: Value): void {
  const { frame, exits, decoded } = writer;
  const leave = frame.capture(() => {
    writer.finish(STEP.plain);
    frame.emit(exits.goToComputed(decoded.next, false));
  });
  frame.emit(when(differs(bank, frame.bank), leave));
}

const switchBank =
  (bankAfter: (bank: number, operand: number) => number): Template =>
  (writer) => {
    const bank = bankAfter(writer.frame.bank, writer.instruction.first.value) & 3;
    setBank(writer.frame, bank);
    leaveIfSwitched(writer, bank);
  };

const enableInterrupts: Template = (writer) => {
  const mask = writer.instruction.first.value;
  writer.retreatIf(admitsRequest(mask));
  setInterruptMask(writer.frame, mask);
};

export const popStatusRegister: Template = (writer) => {
  const { frame, instruction } = writer;
  const top = frame.hold(frame.register(REG.XSP, 4));
  const status = frame.hold(writer.memory(top, instruction.size, 'read', 'stack').read());
  writer.retreatIf(admitsRequest(interruptMaskIn(status)));
  writer.commit();
  setStatusRegister(frame, status);
  frame.setRegister(REG.XSP, 4, add(top, instruction.size));
  leaveIfSwitched(writer, bankIn(status));
};

export const control = {
  ei: enableInterrupts,
  ldf: switchBank((_, operand) => operand),
  incf: switchBank((bank) => bank + 1),
  decf: switchBank((bank) => bank - 1),
};
