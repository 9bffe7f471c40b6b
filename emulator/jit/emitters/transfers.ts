import { conditionOf, lastOperand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { CALL_STACK, FRAME, MAX_CALL_DEPTH } from '../../cpu/call-stack';
import { MEMORY_LAYOUT } from '../../state/linear-memory';
import { STEP } from '../../time/trace';
import type { InstructionBuilder, InstructionEmitter } from '../codegen/instruction-builder';
import { add, and, eq, le_s, load, mul, ne, store, sub, when, type WasmValue } from '../codegen/wasm';
import { conditionValue } from './flags';

const DEPTH = MEMORY_LAYOUT.callStack + CALL_STACK.depth;
const STOP_DEPTH = MEMORY_LAYOUT.callStack + CALL_STACK.stopDepth;
const FRAMES = MEMORY_LAYOUT.callStack + CALL_STACK.frames;

/** `taken` does the transfer's work and returns its target. The instruction goes on to the next one otherwise. */
function transferIf(
  builder: InstructionBuilder,
  condition: WasmValue,
  step: number,
  taken: (arm: InstructionBuilder) => WasmValue,
): void {
  const { fn, exits, instruction } = builder;
  const arm = fn.capture(() => {
    const armWriter = builder.forBranch();
    const target = taken(armWriter);
    armWriter.finish(step, instruction.takenStates);
    fn.emit(exits.goTo(target, step === STEP.returned));
  });
  fn.emit(when(condition, arm));
}

const conditional =
  (step: number, taken: (arm: InstructionBuilder) => WasmValue): InstructionEmitter =>
  (builder) =>
    transferIf(builder, conditionValue(builder.fn, conditionOf(builder.instruction)), step, taken);

function targetOf(builder: InstructionBuilder): WasmValue {
  return builder.fn.hold(and(builder.addressOf(lastOperand(builder.instruction)), ADDRESS_MASK));
}

const jump = conditional(STEP.jumped, targetOf);

const decrementAndJump: InstructionEmitter = (builder) => {
  const [counter] = builder.operands('modify');
  const left = builder.fn.hold(sub(counter.read(), 1));
  counter.write(left);
  transferIf(builder, left, STEP.jumped, targetOf);
};

// Only a call or return that simply adds or ends one frame of the call stack is done here.

const call = conditional(STEP.called, (builder) => {
  const { fn, site } = builder;
  const target = targetOf(builder);
  const top = fn.hold(sub(fn.register(REG.XSP, 4), 4));
  const stack = builder.memory(top, 4, 'write');
  const returnAddressAt = fn.hold(and(top, ADDRESS_MASK));
  const depth = fn.hold(load(4, DEPTH));
  const caller = fn.hold(mul(depth, FRAME.size));
  builder.sideExitIf(le_s(load(4, caller, FRAMES + FRAME.returnAddressAt), returnAddressAt));
  builder.sideExitIf(eq(depth, MAX_CALL_DEPTH));
  builder.commit();
  stack.write(site.next);
  fn.setRegister(REG.XSP, 4, top);
  const record = (field: number, value: WasmValue) => store(4, caller, value, FRAMES + FRAME.size + field);
  fn.emit(
    record(FRAME.returnAddressAt, returnAddressAt),
    record(FRAME.from, site.address),
    record(FRAME.target, target),
    record(FRAME.returnAddress, site.next),
    store(4, DEPTH, add(depth, 1)),
  );
  return target;
});

const returnToCaller = conditional(STEP.returned, (builder) => {
  const { fn, site, instruction } = builder;
  const top = fn.hold(fn.register(REG.XSP, 4));
  const stack = builder.memory(top, 4, 'read');
  const depth = fn.hold(load(4, DEPTH));
  builder.sideExitIf(ne(load(4, mul(depth, FRAME.size), FRAMES + FRAME.returnAddressAt), and(top, ADDRESS_MASK)));
  builder.sideExitIf(le_s(depth, load(4, STOP_DEPTH)));
  builder.commit();
  fn.emit(store(4, DEPTH, sub(depth, 1)));
  fn.setRegister(
    REG.XSP,
    4,
    add(add(top, 4), instruction.mnemonic === 'retd' ? site.constantOf(instruction.first) : 0),
  );
  return fn.hold(and(stack.read(), ADDRESS_MASK));
});

export const transfers = {
  jp: jump,
  jr: jump,
  jrl: jump,
  djnz: decrementAndJump,
  call,
  calr: call,
  ret: returnToCaller,
  retd: returnToCaller,
};
