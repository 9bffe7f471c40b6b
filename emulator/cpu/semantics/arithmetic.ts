import { moduloStep } from '../../../chip/isa/forms';
import { FLAG, FLAG_BITS, REG } from '../../../chip/isa/registers';
import { signExtend } from '../cpu';
import { additionFlags, logicFlags, subtractionFlags } from '../flags';
import { setFlags, type Operations, type Semantics } from './operation';

const { S, Z, H, V, N, C } = FLAG;

const addition =
  (carryMask: number): Semantics =>
  (cpu, { first, second, size }) => {
    const a = cpu.read(first);
    const b = cpu.read(second);
    const result = (a + b + (cpu.flags & carryMask)) | 0;
    cpu.flags = additionFlags(a, b, result, size);
    cpu.write(first, result);
  };

const subtraction =
  (carryMask: number, stores: boolean): Semantics =>
  (cpu, { first, second, size }) => {
    const a = cpu.read(first);
    const b = cpu.read(second);
    const result = (a - b - (cpu.flags & carryMask)) | 0;
    cpu.flags = subtractionFlags(a, b, result, size);
    if (stores) cpu.write(first, result);
  };

const count =
  (sign: 1 | -1, flagsOf: typeof additionFlags): Semantics =>
  (cpu, { first, second, size }) => {
    const value = cpu.read(second);
    const result = (value + sign * first.value) | 0;
    if (size === 1 || second.kind === 'memory') setFlags(cpu, ~C, flagsOf(value, first.value, result, size));
    cpu.write(second, result);
  };

const multiplication =
  (signed: boolean): Semantics =>
  (cpu, { first, second, size }) => {
    const a = cpu.register(first.register, size);
    const b = cpu.read(second);
    cpu.write(first, signed ? signExtend(a, size) * signExtend(b, size) : Math.imul(a, b));
  };

const division =
  (signed: boolean): Semantics =>
  (cpu, { first, second, size }) => {
    const bits = 8 * size;
    const halfMask = (1 << bits) - 1;
    const dividend = signed ? signExtend(cpu.read(first), 2 * size) : cpu.read(first) >>> 0;
    const divisor = signed ? signExtend(cpu.read(second), size) : cpu.read(second);
    if (divisor === 0) {
      cpu.write(first, (dividend << bits) | (~(dividend >>> bits) & halfMask));
      cpu.flags |= V;
      return;
    }
    const quotient = Math.trunc(dividend / divisor);
    const fits = quotient === (signed ? signExtend(quotient, size) : quotient & halfMask);
    cpu.write(first, ((dividend % divisor) << bits) | (quotient & halfMask));
    setFlags(cpu, V, fits ? 0 : V);
  };

const moduloIncrement: Semantics = (cpu, { mnemonic, first, second }) => {
  const step = moduloStep(mnemonic);
  const last = first.value - step;
  const value = cpu.read(second);
  cpu.write(second, value % first.value === last ? value - last : value + step);
};

const moduloDecrement: Semantics = (cpu, { mnemonic, first, second }) => {
  const step = moduloStep(mnemonic);
  const value = cpu.read(second);
  cpu.write(second, value % first.value === 0 ? value + first.value - step : value - step);
};

export const arithmetic = {
  add: addition(0),
  adc: addition(C),
  sub: subtraction(0, true),
  sbc: subtraction(C, true),
  cp: subtraction(0, false),
  inc: count(1, additionFlags),
  dec: count(-1, subtractionFlags),
  mul: multiplication(false),
  muls: multiplication(true),
  div: division(false),
  divs: division(true),
  minc1: moduloIncrement,
  minc2: moduloIncrement,
  minc4: moduloIncrement,
  mdec1: moduloDecrement,
  mdec2: moduloDecrement,
  mdec4: moduloDecrement,

  neg(cpu, { first, size }) {
    const value = cpu.read(first);
    cpu.flags = subtractionFlags(0, value, -value | 0, size);
    cpu.write(first, -value);
  },

  daa(cpu, { first }) {
    const value = cpu.read(first);
    const { flags } = cpu;
    const fix = (flags & H || (value & 15) > 9 ? 0x06 : 0) + (flags & C || value > 0x99 ? 0x60 : 0);
    const result = flags & N ? value - fix : value + fix;
    const carried = result < 0 || result > 0xff ? C : 0;
    setFlags(cpu, FLAG_BITS & ~N, logicFlags(result, 1) | ((value ^ result) & H) | (flags & C) | carried);
    cpu.write(first, result);
  },

  mula(cpu, { first }) {
    const signedWordAt = (pointer: number) => signExtend(cpu.bus.read(cpu.register(pointer, 4), 2), 2);
    const product = signedWordAt(REG.XDE) * signedWordAt(REG.XHL);
    const sum = cpu.read(first);
    const result = (sum + product) | 0;
    setFlags(cpu, S | Z | V, additionFlags(sum, product, result, 4));
    cpu.write(first, result);
    cpu.setRegister(REG.XHL, 4, cpu.register(REG.XHL, 4) - 2);
  },

  extz: (cpu, { first, size }) => cpu.write(first, cpu.register(first.register, size / 2)),
  exts: (cpu, { first, size }) => cpu.write(first, signExtend(cpu.read(first), size / 2)),
  paa: (cpu, { first }) => cpu.write(first, (cpu.read(first) + 1) & ~1),
} satisfies Operations;
