// What the library's routines for floating point and for 64-bit integers give on constants.
import { Target } from '../common/layout';
import { bitsToFloat, fits, floatToBits, integerToFloat, roundTo, wrap } from '../common/numbers';
import { type BinaryOperator, floatOperation, integerOperation } from '../common/operators';
import type { FloatType, IntegerType } from '../common/types';
import type { Value } from '../ir/ir';
import { constant, isConstant } from '../ir/values';

/** On the bits of the operands. Undefined leaves the case to the routine, which knows what its NaNs and overflows are. */
type Fold = (a: bigint, b: bigint) => bigint | undefined;

interface Helper {
  /** Of the first operand. */
  readonly size: number;
  readonly fold: Fold;
}

const { float, double, long, unsignedLong, longLong, unsignedLongLong } = new Target({ abi: 'ilp32' });
const FLOATS = Object.entries({ sf: float, df: double });
const INTEGERS: [mode: string, IntegerType][] = [
  ['si', long],
  ['si', unsignedLong],
  ['di', longLong],
  ['di', unsignedLongLong],
];
const FLOAT_OPERATORS = { add: '+', sub: '-', mul: '*', div: '/' } as const;

const bitsOfNumber = (value: number, type: FloatType) =>
  Number.isNaN(value) ? undefined : floatToBits(roundTo(value, type), type);

/** By their names in assembly, which are libgcc's. */
const HELPERS = new Map<string, Helper>();

function define(name: string, { size }: FloatType | IntegerType, fold: Fold): void {
  HELPERS.set(`___${name}`, { size, fold });
}

for (const [mode, type] of FLOATS) {
  const read = (bits: bigint) => bitsToFloat(bits, type);
  for (const [name, operator] of Object.entries(FLOAT_OPERATORS))
    define(`${name}${mode}3`, type, (a, b) => bitsOfNumber(floatOperation(operator, read(a), read(b)), type));
  for (const name of ['eq', 'ne', 'lt', 'le', 'gt', 'ge'])
    define(`${name}${mode}2`, type, (a, b) =>
      read(a) < read(b) ? -1n : read(a) > read(b) ? 1n : read(a) === read(b) ? 0n : undefined,
    );
  for (const [integerMode, integer] of INTEGERS) {
    define(`float${integer.isSigned ? '' : 'un'}${integerMode}${mode}`, integer, (a) =>
      bitsOfNumber(integerToFloat(wrap(a, integer), type), type),
    );
    define(`fix${integer.isSigned ? '' : 'uns'}${mode}${integerMode}`, type, (a) => {
      const whole = Number.isFinite(read(a)) ? BigInt(Math.trunc(read(a))) : undefined;
      return whole !== undefined && fits(whole, integer) ? whole : undefined;
    });
  }
}
define('extendsfdf2', float, (a) => bitsOfNumber(bitsToFloat(a, float), double));
define('truncdfsf2', double, (a) => bitsOfNumber(bitsToFloat(a, double), float));

const WIDE_OPERATIONS: [string, BinaryOperator, IntegerType][] = [
  ['mul', '*', longLong],
  ['div', '/', longLong],
  ['mod', '%', longLong],
  ['udiv', '/', unsignedLongLong],
  ['umod', '%', unsignedLongLong],
  ['ashl', '<<', longLong],
  ['ashr', '>>', longLong],
  ['lshr', '>>', unsignedLongLong],
];
for (const [name, operator, type] of WIDE_OPERATIONS) {
  const isShift = operator === '<<' || operator === '>>';
  define(`${name}di3`, type, (a, b) =>
    isShift && b > 63n ? undefined : integerOperation(operator, wrap(a, type), wrap(b, type)),
  );
}

const joined = (words: readonly Value[]) =>
  words.reduceRight((bits, word) => (bits << 32n) | BigInt(word.constant), 0n);

/** The low and the high word of the result, if the arguments are constants. */
export function foldHelperCall({ args: [callee, ...words] }: Value): [low: Value, high: Value] | undefined {
  const helper = HELPERS.get(callee.symbol!.name);
  if (!helper || !words.every((word) => isConstant(word))) return undefined;
  const count = helper.size / 4;
  const bits = helper.fold(joined(words.slice(0, count)), joined(words.slice(count)));
  if (bits === undefined) return undefined;
  const word = (shift: bigint) => constant(Number(BigInt.asUintN(32, bits >> shift)), 4);
  return [word(0n), word(32n)];
}
