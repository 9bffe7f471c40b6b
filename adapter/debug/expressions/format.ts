import { hex0x } from '../../../base/hex';
import type { CompiledExpression } from './compile';

export const RADIXES = ['hex', 'decimal', 'binary'] as const;
export type Radix = (typeof RADIXES)[number];

/** With all the digits of its width, where it has one. */
export function formatValue(value: number, bits: number | undefined, radix: Radix = 'hex'): string {
  if (radix === 'decimal' || !Number.isFinite(value)) return String(value);
  if (value < 0)
    return value >= -(2 ** 31) ? formatValue(value >>> 0, 32, radix) : `-${formatValue(-value, bits, radix)}`;
  if (radix === 'binary') {
    const digits = value.toString(2).padStart(bits ?? 1, '0');
    return `0b${digits.replace(/\B(?=(\d{4})+$)/g, '_')}`;
  }
  return value < 2 ** 32 ? hex0x(value, Math.ceil((bits ?? 1) / 4)) : `0x${value.toString(16).toUpperCase()}`;
}

/** `0x2A (42)`: in hexadecimal, and in decimal too where that says more. */
export function formatBoth(value: number, bits: number | undefined): string {
  return value >= 0 && value < 10 ? formatValue(value, bits) : `${formatValue(value, bits)} (${value})`;
}

/** `A = 0x05, (count) = 0x2A (42)`. */
export function formatParts({ parts }: CompiledExpression): string {
  return [...parts].map(([text, { get, bits }]) => `${text} = ${formatBoth(get(), bits)}`).join(', ');
}

/** Takes `,x`, `,h`, `,d` or `,b` off the end of an expression. */
export function splitRadix(written: string): { text: string; radix?: Radix } {
  const match = /,\s*([xhdb])\s*$/i.exec(written);
  if (!match) return { text: written };
  const letter = match[1].toLowerCase().replace('x', 'h');
  return { text: written.slice(0, match.index), radix: RADIXES.find((radix) => radix.startsWith(letter)) };
}
