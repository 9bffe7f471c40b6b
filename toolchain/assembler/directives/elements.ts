import { SourceError, type Span } from '../../errors/source-error';
import type { Integer } from '../../expressions/values';
import type { ByteBuffer } from '../../object/byte-buffer';
import type { Problems } from '../module/problems';

/** How a data directive stores one value. */
export interface Element {
  readonly size: number;
  check(value: Integer, span: Span, problems: Problems): void;
  putInteger(value: Integer, out: ByteBuffer): void;
  /** Absent where the directive takes only integers. */
  putFloat?(value: number, out: ByteBuffer, span: Span): void;
}

const floatBytes = new Uint8Array(8);
const floatView = new DataView(floatBytes.buffer);

const integers = (size: number): Element => ({
  size,
  check: (value, span, problems) => problems.checkFits(value, size, span),
  putInteger: (value, out) => out.put(Number(value), size),
});

export const BYTE = integers(1);
export const WORD = integers(2);
export const POINTER = integers(3);

export const LONG: Element = {
  ...integers(4),
  putFloat(value, out, span) {
    if (!Number.isFinite(Math.fround(value)))
      throw new SourceError('value-out-of-range', 'this is too large for a single-precision float', span);
    floatView.setFloat32(0, value, true);
    out.append(floatBytes, 4);
  },
};

function put64(value: Integer, out: ByteBuffer): void {
  const isWide = typeof value === 'bigint';
  out.put(isWide ? Number(BigInt.asUintN(32, value)) : value, 4);
  out.put(isWide ? Number(value >> 32n) : Math.floor(value / 2 ** 32), 4);
}

export const QUAD: Element = {
  size: 8,
  check() {},
  putInteger: put64,
  putFloat(value, out) {
    floatView.setFloat64(0, value, true);
    out.append(floatBytes);
  },
};

/** A byte each, until `dn` packs them. */
export const NIBBLE: Element = {
  ...BYTE,
  check: (value, span, problems) => void problems.checkRange(Number(value), -8, 15, 'a value of 4 bits', span),
};

const BCD_DIGITS = 18;
const DOUBLE = { fractionBits: 52n, bias: 1023 };
const EXTENDED_BIAS = 16383;
const EXTENDED_SIGN = 0x8000;

const digitsOf = (value: Integer) => String(value < 0 ? -value : value);

/** The 8087's formats: packed BCD, and a float whose 64-bit significand has its leading 1 written out. */
export const TEN_BYTES: Element = {
  size: 10,
  check(value, span, problems) {
    if (digitsOf(value).length > BCD_DIGITS)
      problems.error('value-out-of-range', `packed BCD has ${BCD_DIGITS} digits at most`, span);
  },
  putInteger(value, out) {
    const digits = digitsOf(value).padStart(BCD_DIGITS, '0');
    for (let done = 0; done < BCD_DIGITS; done += 2)
      out.put(parseInt(digits.slice(-done - 2, digits.length - done), 16));
    out.put(value < 0 ? 0x80 : 0);
  },
  putFloat(value, out, span) {
    if (!Number.isFinite(value)) throw new SourceError('value-out-of-range', 'this is too large for a float', span);
    floatView.setFloat64(0, Math.abs(value));
    const bits = floatView.getBigUint64(0);
    const exponent = Number(bits >> DOUBLE.fractionBits);
    const fraction = BigInt.asUintN(Number(DOUBLE.fractionBits), bits);
    // A subnormal double has no leading 1, but is a normal number here.
    const significand = exponent === 0 ? fraction << 1n : fraction | (1n << DOUBLE.fractionBits);
    const width = significand.toString(2).length;
    const power = exponent - DOUBLE.bias + width - 1 - Number(DOUBLE.fractionBits);
    put64(significand << BigInt(64 - width), out);
    out.put((value === 0 ? 0 : power + EXTENDED_BIAS) | (value < 0 || Object.is(value, -0) ? EXTENDED_SIGN : 0), 2);
  },
};
