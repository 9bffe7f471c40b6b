/** Unverified: the chip's polynomials are unknown, so its codes differ from ours. This is x^10 + x^3 + 1. */
const FIELD_POLYNOMIAL = 0x409;
const SYMBOL_BITS = 10;
const ORDER = 2 ** SYMBOL_BITS - 1;
/** The generator's roots are the first this many powers of alpha, from alpha^0. */
const CHECK_SYMBOLS = 8;
const CODE_WORDS = 5;

export const CODE_BYTES = 2 * CODE_WORDS;
export const MAX_DATA_BYTES = 518;

const POWERS = new Uint16Array(ORDER);
const LOGARITHMS = new Uint16Array(ORDER + 1);
for (let exponent = 0, value = 1; exponent < ORDER; exponent++) {
  POWERS[exponent] = value;
  LOGARITHMS[value] = exponent;
  value = value << 1 > ORDER ? (value << 1) ^ FIELD_POLYNOMIAL : value << 1;
}

const power = (exponent: number) => POWERS[((exponent % ORDER) + ORDER) % ORDER];
const times = (a: number, b: number) => (a && b ? POWERS[(LOGARITHMS[a] + LOGARITHMS[b]) % ORDER] : 0);
const over = (a: number, b: number) => times(a, power(-LOGARITHMS[b]));

/** Coefficients, the constant one first. */
type Polynomial = readonly number[];

function valueAt(polynomial: Polynomial, x: number): number {
  return polynomial.reduceRight((sum, coefficient) => times(sum, x) ^ coefficient, 0);
}

function product(a: Polynomial, b: Polynomial): number[] {
  const result = new Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((left, i) => b.forEach((right, j) => (result[i + j] ^= times(left, right))));
  return result;
}

const ROOTS = Array.from({ length: CHECK_SYMBOLS }, (_, exponent) => power(exponent));
const GENERATOR = ROOTS.reduce<Polynomial>((generator, root) => product(generator, [root, 1]), [1]);

/** Cuts a row of bits into pieces of another width; both have their most significant piece first. */
function regrouped(pieces: readonly number[], fromBits: number, toBits: number): number[] {
  const all = pieces.reduce((bits, piece) => (bits << BigInt(fromBits)) | BigInt(piece), 0n);
  const length = (pieces.length * fromBits) / toBits;
  return Array.from({ length }, (_, i) => Number(BigInt.asUintN(toBits, all >> BigInt(toBits * (length - 1 - i)))));
}

/** For each symbol, its products with the generator's coefficients. Made when first needed. */
let generatorProducts: Uint16Array | undefined;

/** The 80-bit code as five words, bits 79:64 first. */
export function reedSolomonCode(data: readonly number[]): number[] {
  const remainder = new Array<number>(CHECK_SYMBOLS).fill(0);
  const products = (generatorProducts ??= Uint16Array.from({ length: (ORDER + 1) * CHECK_SYMBOLS }, (_, at) =>
    times(Math.floor(at / CHECK_SYMBOLS), GENERATOR[at % CHECK_SYMBOLS]),
  ));
  for (const byte of data) {
    const row = (byte ^ remainder[CHECK_SYMBOLS - 1]) * CHECK_SYMBOLS;
    for (let i = CHECK_SYMBOLS - 1; i > 0; i--) remainder[i] = remainder[i - 1] ^ products[row + i];
    remainder[0] = products[row];
  }
  return regrouped(remainder.reverse(), SYMBOL_BITS, 16);
}

export interface SymbolError {
  /** 0 to 7 in the code; 8 is the last byte of the data, and so on backwards (p.245). */
  readonly position: number;
  readonly pattern: number;
}

/** Berlekamp and Massey's algorithm: the polynomial with a root for each error. */
function errorLocator(syndromes: Polynomial): Polynomial {
  let locator = [1, ...ROOTS.map(() => 0)];
  let correction = locator;
  let errors = 0;
  for (let step = 0; step < CHECK_SYMBOLS; step++) {
    const shifted = [0, ...correction];
    let discrepancy = 0;
    for (let i = 0; i <= errors; i++) discrepancy ^= times(locator[i], syndromes[step - i]);
    const grows = discrepancy !== 0 && 2 * errors <= step;
    correction = grows ? locator.map((coefficient) => over(coefficient, discrepancy)) : shifted;
    locator = locator.map((coefficient, i) => coefficient ^ times(discrepancy, shifted[i]));
    if (grows) errors = step + 1 - errors;
  }
  return locator.slice(0, errors + 1);
}

/** `bytes` is data followed by its stored code, each word low byte first. Undefined if it cannot be corrected. */
export function locateErrors(bytes: readonly number[]): SymbolError[] | undefined {
  if (bytes.length < CODE_BYTES) return undefined;
  const stored = bytes.slice(-CODE_BYTES);
  const words = Array.from({ length: CODE_WORDS }, (_, i) => stored[2 * i] | (stored[2 * i + 1] << 8));
  const received = [...bytes.slice(0, -CODE_BYTES), ...regrouped(words, 16, SYMBOL_BITS)].reverse();
  const syndromes = ROOTS.map((root) => valueAt(received, root));
  const locator = errorLocator(syndromes);
  const count = locator.length - 1;
  if (2 * count > CHECK_SYMBOLS) return undefined;

  // Forney's formula gives the pattern at each root.
  const evaluator = product(syndromes, locator).slice(0, CHECK_SYMBOLS);
  const derivative = locator.slice(1).map((coefficient, i) => (i % 2 === 0 ? coefficient : 0));
  const errors: SymbolError[] = [];
  for (let position = 0; position < received.length && errors.length < count; position++) {
    const root = power(-position);
    if (valueAt(locator, root) !== 0) continue;
    const pattern = times(power(position), over(valueAt(evaluator, root), valueAt(derivative, root)));
    if (position >= CHECK_SYMBOLS && pattern > 0xff) return undefined;
    errors.push({ position, pattern });
  }
  return errors.length === count ? errors : undefined;
}
