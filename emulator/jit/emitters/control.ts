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
import { add, and, ne, sub, when, type WasmValue } from '../codegen/wasm';

/** Such an instruction ends its block. */
export function maySwitchBank({ mnemonic, first }: Instruction): boolean {
  return mnemonic === 'pop' ? first.kind === 'SR' : mnemonic === 'ldf' || mnemonic === 'incf' || mnemonic === 'decf';
}

/** Records and regions serve one bank, so the code that follows in another is looked up. */
function leaveIfSwitched(builder: InstructionBuilder, before: WasmValue, bank: WasmValue): void {
  const { fn, exits } = builder;
  const leave = fn.capture(() => {
    builder.finish(STEP.plain);
    fn.emit(exits.changeBank());
  });
  fn.emit(when(ne(bank, before), leave));
}

const switchBank =
  (bankAfter: (bank: WasmValue, builder: InstructionBuilder) => WasmValue): InstructionEmitter =>
  (builder) => {
    const { fn } = builder;
    const before = fn.hold(fn.bank);
    const bank = fn.hold(and(bankAfter(before, builder), 3));
    setBank(fn, bank);
    leaveIfSwitched(builder, before, bank);
  };

const enableInterrupts: InstructionEmitter = (builder) => {
  const mask = builder.site.constantOf(builder.instruction.first);
  builder.sideExitIf(admitsRequest(mask));
  setInterruptMask(builder.fn, mask);
};

export const popStatusRegister: InstructionEmitter = (builder) => {
  const { fn, instruction } = builder;
  const top = fn.hold(fn.register(REG.XSP, 4));
  const status = fn.hold(builder.memory(top, instruction.size, 'read').read());
  builder.sideExitIf(admitsRequest(interruptMaskIn(status)));
  builder.commit();
  const before = fn.hold(fn.bank);
  setStatusRegister(fn, status);
  fn.setRegister(REG.XSP, 4, add(top, instruction.size));
  leaveIfSwitched(builder, before, bankIn(status));
};

export const control = {
  ei: enableInterrupts,
  ldf: switchBank((_, { site, instruction }) => site.constantOf(instruction.first)),
  incf: switchBank((bank) => add(bank, 1)),
  decf: switchBank((bank) => sub(bank, 1)),
};
