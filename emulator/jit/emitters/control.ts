import type { Instruction } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { STEP } from '../../time/trace';
import type { InstructionBuilder, InstructionEmitter } from '../codegen/instruction-builder';
import {
  admitsRequest,
  bankIn,
  interruptMaskIn,
  setBank,
  setInterruptMask,
  setStatusRegister,
} from '../codegen/status-register';
import { add, ne, when, type WasmValue } from '../codegen/wasm';

/** Such an instruction ends its block. */
export function maySwitchBank({ mnemonic, first }: Instruction): boolean {
  return mnemonic === 'pop' ? first.kind === 'SR' : mnemonic === 'ldf' || mnemonic === 'incf' || mnemonic === 'decf';
}

/** A region serves one bank, so the code that follows in another is reached through a link. */
function leaveIfSwitched(builder: InstructionBuilder, bank: WasmValue): void {
  const { fn, exits, decoded } = builder;
  const leave = fn.capture(() => {
    builder.finish(STEP.plain);
    fn.emit(exits.goToComputed(decoded.next, false));
  });
  fn.emit(when(ne(bank, fn.bank), leave));
}

const switchBank =
  (bankAfter: (bank: number, operand: number) => number): InstructionEmitter =>
  (builder) => {
    const bank = bankAfter(builder.fn.bank, builder.instruction.first.value) & 3;
    setBank(builder.fn, bank);
    leaveIfSwitched(builder, bank);
  };

const enableInterrupts: InstructionEmitter = (builder) => {
  const mask = builder.instruction.first.value;
  builder.sideExitIf(admitsRequest(mask));
  setInterruptMask(builder.fn, mask);
};

export const popStatusRegister: InstructionEmitter = (builder) => {
  const { fn, instruction } = builder;
  const top = fn.hold(fn.register(REG.XSP, 4));
  const status = fn.hold(builder.memory(top, instruction.size, 'read', 'stack').read());
  builder.sideExitIf(admitsRequest(interruptMaskIn(status)));
  builder.commit();
  setStatusRegister(fn, status);
  fn.setRegister(REG.XSP, 4, add(top, instruction.size));
  leaveIfSwitched(builder, bankIn(status));
};

export const control = {
  ei: enableInterrupts,
  ldf: switchBank((_, operand) => operand),
  incf: switchBank((bank) => bank + 1),
  decf: switchBank((bank) => bank - 1),
};
