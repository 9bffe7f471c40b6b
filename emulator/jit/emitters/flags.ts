import { FLAG } from '../../../chip/isa/registers';
import type { FunctionBuilder } from '../codegen/function-builder';
import { and, eqz, lt_s, lt_u, ne, not, or, popcnt, shl, shr_u, xor, type WasmValue } from '../codegen/wasm';

/** Moves an operand's sign to bit 31, and drops what lies above the operand. */
function atTop(value: WasmValue, size: number): WasmValue {
  return shl(value, 32 - 8 * size);
}

export function logicFlags(result: WasmValue, size: number) {
  const top = atTop(result, size);
  return { S: top, Z: top, V: shl(not(popcnt(top)), 31), N: 0 };
}

/** All but C. The operands are zero-extended. */
export function arithmeticFlags(subtracts: boolean, a: WasmValue, b: WasmValue, result: WasmValue, size: number) {
  const top = atTop(result, size);
  const overflow = and(xor(a, result), xor(b, subtracts ? a : result));
  return { S: top, Z: top, H: xor(xor(a, result), b), V: atTop(overflow, size), N: subtracts ? FLAG.N : 0 };
}

export function carryOut(
  subtracts: boolean,
  withCarry: boolean,
  a: WasmValue,
  b: WasmValue,
  result: WasmValue,
  size: number,
): WasmValue {
  if (size < 4) return and(shr_u(result, 8 * size), 1);
  if (!withCarry) return subtracts ? lt_u(a, b) : lt_u(result, a);
  const [first, last] = subtracts ? [not(a), result] : [a, not(result)];
  return shr_u(or(and(first, b), and(or(first, b), last)), 31);
}

/** A flag that is set when negative, from 0 or 1. */
export function signFrom(condition: WasmValue): WasmValue {
  return shl(condition, 31);
}

/** 0 or 1. */
export function conditionValue(fn: FunctionBuilder, condition: number): WasmValue {
  if (condition % 8 === 0) return condition >> 3;
  if (condition === 14) return ne(fn.flag('Z'), 0);
  const zero = () => eqz(fn.flag('Z'));
  const lessThan = () => lt_s(xor(fn.flag('S'), fn.flag('V')), 0);
  const holds = [
    lessThan,
    () => or(lessThan(), zero()),
    () => or(fn.flag('C'), zero()),
    () => lt_s(fn.flag('V'), 0),
    () => lt_s(fn.flag('S'), 0),
    zero,
    () => fn.flag('C'),
  ][(condition & 7) - 1]();
  return condition < 8 ? holds : eqz(holds);
}
