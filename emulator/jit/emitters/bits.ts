import { FLAG } from '../../../chip/isa/registers';
import type { FlagName, FunctionBuilder } from '../codegen/function-builder';
import type { InstructionEmitter } from '../codegen/instruction-builder';
import { and, clz, ctz, eqz, ne, not, or, select, shl, shr_u, sub, xor, type WasmValue } from '../codegen/wasm';
import { conditionValue, signFrom } from './flags';

const bitOperation =
  (
    tests: boolean,
    change?: (value: WasmValue, mask: WasmValue, fn: FunctionBuilder) => WasmValue,
  ): InstructionEmitter =>
  (builder) => {
    const { fn } = builder;
    const [number, operand] = builder.operands('read', change ? 'modify' : 'read');
    const mask = fn.hold(shl(1, and(number.read(), 15)));
    const value = fn.hold(operand.read());
    if (tests) fn.setFlags({ Z: and(value, mask), H: FLAG.H, N: 0 });
    if (change) operand.write(change(value, mask, fn));
  };

const withBitCleared = (value: WasmValue, mask: WasmValue) => and(value, not(mask));

const carryOperation =
  (combine: (carry: WasmValue, bit: WasmValue) => WasmValue): InstructionEmitter =>
  (builder) => {
    const [number, operand] = builder.operands('read');
    const bit = and(shr_u(operand.read(), and(number.read(), 15)), 1);
    builder.fn.setFlags({ C: combine(builder.fn.flag('C'), bit) });
  };

const bitSearch =
  (find: (value: WasmValue) => WasmValue): InstructionEmitter =>
  (builder) => {
    const [a, source] = builder.operands('modify');
    const value = builder.fn.hold(source.read());
    builder.fn.setFlags({ V: signFrom(eqz(value)) });
    a.write(select(value, find(value), a.read()));
  };

const flagOperation =
  (flags: (fn: FunctionBuilder) => Partial<Record<FlagName, WasmValue>>): InstructionEmitter =>
  ({ fn }) =>
    fn.setFlags(flags(fn));

const setOnCondition: InstructionEmitter = (builder) => {
  const [, operand] = builder.operands('read', 'write');
  operand.write(conditionValue(builder.fn, builder.instruction.first.value));
};

export const bits = {
  bit: bitOperation(true),
  tset: bitOperation(true, or),
  set: bitOperation(false, or),
  res: bitOperation(false, withBitCleared),
  chg: bitOperation(false, xor),
  stcf: bitOperation(false, (value, mask, fn) => select(fn.flag('C'), or(value, mask), withBitCleared(value, mask))),
  andcf: carryOperation(and),
  orcf: carryOperation(or),
  xorcf: carryOperation(xor),
  ldcf: carryOperation((_, bit) => bit),
  bs1f: bitSearch(ctz),
  bs1b: bitSearch((value) => sub(31, clz(value))),
  rcf: flagOperation(() => ({ H: 0, N: 0, C: 0 })),
  scf: flagOperation(() => ({ H: 0, N: 0, C: 1 })),
  ccf: flagOperation((fn) => ({ N: 0, C: xor(fn.flag('C'), 1) })),
  zcf: flagOperation((fn) => ({ N: 0, C: ne(fn.flag('Z'), 0) })),
  scc: setOnCondition,
};
