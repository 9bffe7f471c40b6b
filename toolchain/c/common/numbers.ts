import type { FloatType, IntegerType, PointerType } from './types';

export const bitsOf = (type: IntegerType | PointerType) => (type.kind === 'integer' && type.bits) || 8 * type.size;

/** The value that the type holds when it is given `value`'s low bits. */
export function wrap(value: bigint, type: IntegerType | PointerType): bigint {
  const bits = bitsOf(type);
  return type.kind === 'integer' && type.isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export function maxOf(type: IntegerType): bigint {
  return type.name === '_Bool' ? 1n : (1n << BigInt(bitsOf(type) - Number(type.isSigned))) - 1n;
}

export const minOf = (type: IntegerType): bigint => (type.isSigned ? -maxOf(type) - 1n : 0n);

export const fits = (value: bigint, type: IntegerType) => wrap(value, type) === value;

export const bitLength = (value: bigint) => (value === 0n ? 0 : value.toString(2).length);

export const roundTo = (value: number, type: FloatType) => (type.size === 4 ? Math.fround(value) : value);

/** The nearest value of the type to a positive fraction, ties to even. Going through a double would round twice. */
export function roundFraction(numerator: bigint, denominator: bigint, type: FloatType): number {
  if (numerator === 0n) return 0;
  const [precision, minExponent] = type.size === 4 ? [24, -149] : [53, -1074];
  const scaled = (exponent: number) =>
    exponent < 0 ? [numerator << BigInt(-exponent), denominator] : [numerator, denominator << BigInt(exponent)];
  let exponent = Math.max(bitLength(numerator) - bitLength(denominator) - precision, minExponent);
  let [top, bottom] = scaled(exponent);
  if (bitLength(top / bottom) > precision) [top, bottom] = scaled(++exponent);
  const quotient = top / bottom;
  const excess = 2n * (top % bottom) - bottom;
  const roundsUp = excess > 0n || (excess === 0n && quotient % 2n === 1n);
  return roundTo(Number(roundsUp ? quotient + 1n : quotient) * powerOfTwo(exponent), type);
}

const scratch = new DataView(new ArrayBuffer(8));

/** Built from its bits, since `**` need not be exact. */
function powerOfTwo(exponent: number): number {
  if (exponent > 1023) return Infinity;
  scratch.setBigUint64(0, exponent < -1022 ? 1n << BigInt(exponent + 1074) : BigInt(exponent + 1023) << 52n);
  return scratch.getFloat64(0);
}

export function integerToFloat(value: bigint, type: FloatType): number {
  if (type.size !== 4) return Number(value);
  return value < 0n ? -roundFraction(-value, 1n, type) : roundFraction(value, 1n, type);
}

/** Out of range it saturates, as GCC's constants do. */
export function floatToInteger(value: number, type: IntegerType): bigint {
  if (Number.isNaN(value)) return 0n;
  if (value >= maxOf(type)) return maxOf(type);
  return value <= minOf(type) ? minOf(type) : BigInt(Math.trunc(value));
}

export function floatToBits(value: number, type: FloatType): bigint {
  if (Number.isNaN(value)) return type.size === 4 ? 0x7fc00000n : 0x7ff8000000000000n;
  if (type.size === 4) scratch.setFloat32(0, value);
  else scratch.setFloat64(0, value);
  return type.size === 4 ? BigInt(scratch.getUint32(0)) : scratch.getBigUint64(0);
}

export function bitsToFloat(bits: bigint, type: FloatType): number {
  scratch.setBigUint64(0, BigInt.asUintN(64, bits));
  return type.size === 4 ? scratch.getFloat32(4) : scratch.getFloat64(0);
}

export function readBits(bytes: Uint8Array, offset: number, size: number): bigint {
  let bits = 0n;
  for (let i = size - 1; i >= 0; i--) bits = (bits << 8n) | BigInt(bytes[offset + i] ?? 0);
  return bits;
}

export function writeBits(bytes: Uint8Array, offset: number, size: number, bits: bigint): void {
  for (let i = 0; i < size; i++, bits >>= 8n) bytes[offset + i] = Number(bits & 0xffn);
}

/** `unit` with `width` bits from `shift` up replaced by those of `value`. */
export function withField(unit: bigint, { shift, width }: { shift: number; width: number }, value: bigint): bigint {
  const mask = BigInt.asUintN(width, -1n) << BigInt(shift);
  return (unit & ~mask) | ((value << BigInt(shift)) & mask);
}
