import { lastOperand } from '../../../chip/isa/instruction';
import { FLAG } from '../../../chip/isa/registers';
import { SHIFT_COUNT_PER_STATE_LOG2 } from '../../../chip/isa/timing';
import { sizeMask, type FunctionBuilder } from '../codegen/function-builder';
import { signExtended, type InstructionEmitter } from '../codegen/instruction-builder';
import {
  add,
  and,
  mul,
  not,
  or,
  rotl,
  rotr,
  setLocal,
  shl,
  shr_s,
  shr_u,
  sub,
  xor,
  type WasmValue,
} from '../codegen/wasm';
import { logicFlags } from './flags';

const bitwise =
  (combine: (a: WasmValue, b: WasmValue) => WasmValue, halfCarry: number): InstructionEmitter =>
  (builder) => {
    const [first, second] = builder.operands('modify');
    const result = builder.fn.hold(combine(first.read(), second.read()));
    builder.fn.setFlags({ ...logicFlags(result, builder.instruction.size), H: halfCarry, C: 0 });
    first.write(result);
  };

/** The last bit out is bit 0 of `carry`. */
type Shifter = (
  value: WasmValue,
  count: WasmValue,
  size: number,
  fn: FunctionBuilder,
) => { result: WasmValue; carry: WasmValue };

const shift =
  (shifter: Shifter): InstructionEmitter =>
  (builder) => {
    const { fn, site, instruction } = builder;
    const { first, size } = instruction;
    let count: WasmValue = 1;
    if (first.kind === 'immediate') count = fn.hold(site.constantOf(first));
    if (first.kind === 'register') {
      count = fn.hold(add(and(sub(fn.register(site.registerOf(first), 1), 1), 15), 1));
      fn.emit(setLocal(builder.extraStatesLocal(), shr_u(count, SHIFT_COUNT_PER_STATE_LOG2)));
      builder.checkExtraStates();
    }
    const operand = builder.place(lastOperand(instruction), 'modify');
    builder.commit();
    const shifted = shifter(fn.hold(operand.read()), count, size, fn);
    const result = fn.hold(shifted.result);
    fn.setFlags({ ...logicFlags(result, size), H: 0, C: and(shifted.carry, 1) });
    operand.write(result);
  };

const left: Shifter = (value, count, size) => ({
  result: shl(value, count),
  carry: shr_u(shl(value, sub(count, 1)), 8 * size - 1),
});

const right =
  (signed: boolean): Shifter =>
  (value, count, size) => {
    const by = (places: WasmValue) => (signed ? shr_s(signExtended(value, size), places) : shr_u(value, places));
    return { result: by(count), carry: by(sub(count, 1)) };
  };

/** With the operand repeated through 32 bits, a 32-bit rotation serves every size. */
const rotation =
  (leftwards: boolean): Shifter =>
  (value, count, size, fn) => {
    const repeated = mul(value, 0xffffffff / (sizeMask(size) >>> 0));
    const result = fn.hold((leftwards ? rotl : rotr)(repeated, count));
    return { result, carry: leftwards ? result : shr_u(result, 31) };
  };

/** For a constant count only, which is part of the shape. */
const rotationThroughCarry =
  (leftwards: boolean): Shifter =>
  (value, count, size, fn) => {
    const top = 8 * size - 1;
    let result = value;
    let carry = fn.flag('C');
    for (let done = 0; done < (count as number); done++) {
      const outgoing = fn.hold(and(shr_u(result, leftwards ? top : 0), 1));
      result = fn.hold(leftwards ? or(shl(result, 1), carry) : or(shr_u(result, 1), shl(carry, top)));
      carry = outgoing;
    }
    return { result, carry };
  };

const complement: InstructionEmitter = (builder) => {
  const [operand] = builder.operands('modify');
  operand.write(not(operand.read()));
  builder.fn.setFlags({ H: FLAG.H, N: FLAG.N });
};

export const logic = {
  and: bitwise(and, FLAG.H),
  or: bitwise(or, 0),
  xor: bitwise(xor, 0),
  cpl: complement,
  sla: shift(left),
  sll: shift(left),
  sra: shift(right(true)),
  srl: shift(right(false)),
  rlc: shift(rotation(true)),
  rrc: shift(rotation(false)),
  rl: shift(rotationThroughCarry(true)),
  rr: shift(rotationThroughCarry(false)),
};
