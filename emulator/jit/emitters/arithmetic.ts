import { moduloStep } from '../../../chip/isa/forms';
import { sizeMask } from '../codegen/function-builder';
import { signExtended, type InstructionEmitter } from '../codegen/instruction-builder';
import { add, and, div_s, div_u, eq, eqz, mul, ne, or, rem_u, select, shl, sub, type WasmValue } from '../codegen/wasm';
import { arithmeticFlags, carryOut, signFrom } from './flags';

const addOrSubtract =
  (subtracts: boolean, withCarry: boolean, stores = true): InstructionEmitter =>
  (builder) => {
    const { fn, instruction } = builder;
    const [first, second] = builder.operands(stores ? 'modify' : 'read');
    const [a, b] = [fn.hold(first.read()), fn.hold(second.read())];
    const combine = subtracts ? sub : add;
    const result = fn.hold(combine(combine(a, b), withCarry ? fn.flag('C') : 0));
    fn.setFlags({
      ...arithmeticFlags(subtracts, a, b, result, instruction.size),
      C: carryOut(subtracts, withCarry, a, b, result, instruction.size),
    });
    if (stores) first.write(result);
  };

const count =
  (subtracts: boolean): InstructionEmitter =>
  (builder) => {
    const { fn } = builder;
    const { first, second, size } = builder.instruction;
    const [, counter] = builder.operands('read', 'modify');
    const value = fn.hold(counter.read());
    const step = fn.hold(builder.site.constantOf(first));
    const result = fn.hold((subtracts ? sub : add)(value, step));
    if (size === 1 || second.kind === 'memory') fn.setFlags(arithmeticFlags(subtracts, value, step, result, size));
    counter.write(result);
  };

const multiplication =
  (signed: boolean): InstructionEmitter =>
  (builder) => {
    const { first, size } = builder.instruction;
    const [product, factor] = builder.operands('modify');
    const factors = [builder.fn.register(builder.site.registerOf(first), size), factor.read()];
    product.write(factors.map((value) => (signed ? signExtended(value, size) : value)).reduce(mul));
  };

const division =
  (signed: boolean): InstructionEmitter =>
  (builder) => {
    const { fn } = builder;
    const { first, second, size } = builder.instruction;
    const [wide, narrow] = [builder.place(first, 'modify'), builder.place(second, 'read')];
    const divisor = fn.hold(signed ? signExtended(narrow.read(), size) : narrow.read());
    // WebAssembly traps on a divisor of 0, and can on -1.
    builder.sideExitIf(or(eqz(divisor), eq(divisor, -1)));
    builder.commit();
    const dividend = fn.hold(signed ? signExtended(wide.read(), 2 * size) : wide.read());
    const quotient = fn.hold((signed ? div_s : div_u)(dividend, divisor));
    const cut = and(quotient, sizeMask(size));
    wide.write(or(shl(sub(dividend, mul(quotient, divisor)), 8 * size), cut));
    fn.setFlags({ V: signFrom(ne(quotient, signed ? signExtended(quotient, size) : cut)) });
  };

const modulo =
  (sign: 1 | -1): InstructionEmitter =>
  (builder) => {
    const { mnemonic, first } = builder.instruction;
    const step = moduloStep(mnemonic);
    const modulus = builder.site.constantOf(first);
    const span = sub(modulus, step);
    const [, counter] = builder.operands('read', 'modify');
    const value = builder.fn.hold(counter.read());
    const wraps = eq(rem_u(value, modulus), sign > 0 ? span : 0);
    counter.write(add(value, select(wraps, mul(span, -sign), sign * step)));
  };

const negation: InstructionEmitter = (builder) => {
  const { fn, instruction } = builder;
  const [operand] = builder.operands('modify');
  const value = fn.hold(operand.read());
  const result = fn.hold(sub(0, value));
  fn.setFlags({ ...arithmeticFlags(true, 0, value, result, instruction.size), C: ne(value, 0) });
  operand.write(result);
};

const rewrite =
  (change: (value: WasmValue, size: number) => WasmValue): InstructionEmitter =>
  (builder) => {
    const [operand] = builder.operands('modify');
    operand.write(change(operand.read(), builder.instruction.size));
  };

export const arithmetic = {
  add: addOrSubtract(false, false),
  adc: addOrSubtract(false, true),
  sub: addOrSubtract(true, false),
  sbc: addOrSubtract(true, true),
  cp: addOrSubtract(true, false, false),
  inc: count(false),
  dec: count(true),
  neg: negation,
  mul: multiplication(false),
  muls: multiplication(true),
  div: division(false),
  divs: division(true),
  minc1: modulo(1),
  minc2: modulo(1),
  minc4: modulo(1),
  mdec1: modulo(-1),
  mdec2: modulo(-1),
  mdec4: modulo(-1),
  extz: rewrite((value, size) => and(value, sizeMask(size / 2))),
  exts: rewrite((value, size) => signExtended(value, size / 2)),
  paa: rewrite((value) => and(add(value, 1), ~1)),
};
