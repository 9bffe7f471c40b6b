// Builtins that are written in C, and expanded where they are used. The arguments are `a`, `b` and `c`.
import type { Target } from '../common/layout';
import { sizeOf } from '../common/layout';
import { bitLength, floatToBits } from '../common/numbers';
import { quotedType } from '../common/type-names';
import { commonType, isArithmetic, isBool, unqualified } from '../common/type-rules';
import type { FloatType, IntegerType, Type } from '../common/types';
import { tokenize } from '../preprocessor/lexer';
import { virtualSource, type Token } from '../preprocessor/token';
import type { Expression } from './ast';
import { parseCounted } from './builtins';
import { convertAsAssigned, valueOf } from './conversions';
import { parseExpression } from './expressions';
import * as make from './nodes';
import type { Parser } from './parser';
import { Scope } from './scope';

interface Expansion {
  readonly parameters: readonly Type[];
  readonly text: string;
  /** Gives the result's value for constant arguments. */
  readonly fold?: (values: readonly bigint[]) => Expression;
}

const trailingZeros = (value: bigint) => bitLength(value & -value) - 1;
const ones = (value: bigint) => value.toString(2).replaceAll('0', '').length;

/** `BITS` is the width of `a`, which is unsigned. */
const BIT_COUNTS: Readonly<Record<string, readonly [string, (value: bigint, bits: number) => number]>> = {
  clz: ['int n = BITS; for (; a; a >>= 1) n--; n;', (value, bits) => bits - bitLength(value)],
  ctz: [
    'int n = 0; for (a = ~a & (a - 1); a; a >>= 1) n++; n;',
    (value, bits) => (value ? trailingZeros(value) : bits),
  ],
  ffs: ['int n = 0; for (a &= -a; a; a >>= 1) n++; n;', (value) => trailingZeros(value) + 1],
  popcount: ['int n = 0; for (; a; a &= a - 1) n++; n;', ones],
  parity: ['int n = 0; for (; a; a &= a - 1) n ^= 1; n;', (value) => ones(value) % 2],
  clrsb: [
    'int n = BITS - 1; if (a >> n) a = ~a; for (; a; a >>= 1) n--; n;',
    (value, bits) => bits - 1 - bitLength(value >> BigInt(bits - 1) ? BigInt.asUintN(bits, ~value) : value),
  ],
};

const BITS_OF_A = '((union { typeof(a) f; WORD w; }){ a }).w';
const MAGNITUDE = `(${BITS_OF_A} & ~SIGN)`;
const FLOAT_TESTS: Readonly<Record<string, string>> = {
  isnan: `${MAGNITUDE} > INFINITE`,
  isinf: `${MAGNITUDE} == INFINITE`,
  isinf_sign: `${MAGNITUDE} != INFINITE ? 0 : ${BITS_OF_A} & SIGN ? -1 : 1`,
  isfinite: `${MAGNITUDE} < INFINITE`,
  isnormal: `${MAGNITUDE} - NORMAL < INFINITE - NORMAL`,
  signbit: `(${BITS_OF_A} & SIGN) != 0`,
};
const FLOAT_COMPARISONS: Readonly<Record<string, string>> = {
  isgreater: 'a > b',
  isgreaterequal: 'a >= b',
  isless: 'a < b',
  islessequal: 'a <= b',
  islessgreater: 'a < b || a > b',
  isunordered: 'a != a || b != b',
};

const BIT_COUNT = new RegExp(`^(${Object.keys(BIT_COUNTS).join('|')})(l{0,2})$`);
const FLOAT_TEST = new RegExp(`^(${Object.keys(FLOAT_TESTS).join('|')})[fl]?$`);
const BYTE_SWAP = /^bswap(16|32|64)$/;
const OVERFLOW = /^(?:([su])(?=\w{3}l{0,2}_overflow$))?(add|sub|mul)(l{0,2})_overflow(_p)?$/;

export function hasExpansion(name: string): boolean {
  const isNamed = Object.hasOwn(FLOAT_COMPARISONS, name) || name === 'fpclassify';
  return isNamed || [BIT_COUNT, FLOAT_TEST, BYTE_SWAP, OVERFLOW].some((pattern) => pattern.test(name));
}

function integerOf(longs: string, isSigned: boolean, target: Target): IntegerType {
  const types = isSigned
    ? [target.int, target.long, target.longLong]
    : [target.unsignedInt, target.unsignedLong, target.unsignedLongLong];
  return types[longs.length];
}

function bitCount([, name, longs]: RegExpExecArray, target: Target, at: Token): Expansion {
  const type = integerOf(longs, false, target);
  const [statements, count] = BIT_COUNTS[name];
  return {
    parameters: [type],
    text: `({ ${statements.replace('BITS', String(8 * type.size))} })`,
    fold: ([value]) => make.integer(count(value, 8 * type.size), target.int, at),
  };
}

function byteSwap(size: number, target: Target, at: Token): Expansion {
  const type = target.integerOfSize(size, false);
  const shifts = Array.from({ length: size }, (_, i) => [8 * i, 8 * (size - 1 - i)]);
  const swap = (value: bigint) =>
    shifts.reduce((sum, [from, to]) => sum | (((value >> BigInt(from)) & 0xffn) << BigInt(to)), 0n);
  return {
    parameters: [type],
    text: `(${type.name})(${shifts.map(([from, to]) => `(a >> ${from} & 255) << ${to}`).join(' | ')})`,
    fold: ([value]) => make.integer(swap(value), type, at),
  };
}

function withFloatBits(text: string, type: FloatType): string {
  const word = (value: number) => `${floatToBits(value, type)}${type.size === 4 ? 'UL' : 'ULL'}`;
  return text
    .replaceAll('WORD', type.size === 4 ? 'unsigned long' : 'unsigned long long')
    .replaceAll('SIGN', word(-0))
    .replaceAll('INFINITE', word(Infinity))
    .replaceAll('NORMAL', word(type.size === 4 ? 2 ** -126 : 2 ** -1022));
}

/** Works on sign and magnitude in 64 bits where a `long long` cannot hold the exact result. */
function overflow(operation: string, types: readonly IntegerType[], stores: boolean): string {
  const result = types[2].name;
  const store = stores ? '*c = r;' : '';
  const operator = { add: '+', sub: '-', mul: '*' }[operation];
  if (
    types.every(({ size }) => size < 8) &&
    (operation !== 'mul' || types.slice(0, 2).some((type) => type.isSigned || type.size < 4))
  )
    return `({ long long exact = (long long)a ${operator} b; ${result} r = exact; ${store} (_Bool)(r != exact); })`;
  const steps =
    operation === 'mul'
      ? 'm = x * y; lost = x && m / x != y; negative ^= other;'
      : `if (negative ${operation === 'add' ? '==' : '!='} other) { m = x + y; lost = m < x; }
         else if (x >= y) m = x - y; else { m = y - x; negative = !negative; }`;
  return `({ int negative = a < 0, other = b < 0, lost = 0; unsigned long long x = a, y = b, m;
    if (negative) x = -x; if (other) y = -y; ${steps}
    ${result} r = negative ? -m : m; ${store}
    (_Bool)(lost || (r < 0) != (negative && m) || (r < 0 ? -(unsigned long long)r : r) != m); })`;
}

function overflowExpansion(
  p: Parser,
  [, sign, operation, longs, predicate]: RegExpExecArray,
  values: Expression[],
  at: Token,
): Expansion {
  const fixed = sign ? integerOf(longs, sign === 's', p.target) : undefined;
  const last = values[2].type;
  const result = predicate ? last : last.kind === 'pointer' ? unqualified(last.target) : undefined;
  const types = [fixed ?? values[0].type, fixed ?? values[1].type, result];
  if (!types.every((type) => type?.kind === 'integer') || isBool(types[2]))
    return p.fail(at, `'${at.text}' takes two integers and ${predicate ? 'a third' : 'a pointer to an integer'}`);
  return { parameters: [types[0], types[1], last], text: overflow(operation, types, !predicate) };
}

function floatTypeOf(p: Parser, values: readonly Expression[], at: Token): FloatType {
  const [a, b = a] = values.map(({ type }) => type);
  const type = isArithmetic(a) && isArithmetic(b) ? commonType(a, b, p.target) : a;
  if (type.kind !== 'float') return p.fail(at, `'${at.text}' takes a floating number, not ${quotedType(type)}`);
  return sizeOf(type) === 4 ? type : p.target.double;
}

function expansionOf(p: Parser, name: string, values: Expression[], at: Token): Expansion {
  const { target } = p;
  let match;
  if ((match = BIT_COUNT.exec(name))) return bitCount(match, target, at);
  if ((match = BYTE_SWAP.exec(name))) return byteSwap(Number(match[1]) / 8, target, at);
  if ((match = OVERFLOW.exec(name))) return overflowExpansion(p, match, values, at);
  if (name === 'fpclassify') {
    const type = floatTypeOf(p, values.slice(0, 1), at);
    const text = `({ WORD m = ${MAGNITUDE}; m > INFINITE ? b : m == INFINITE ? c : m >= NORMAL ? d : m ? e : f; })`;
    return { parameters: [type, ...Array<Type>(5).fill(target.int)], text: withFloatBits(text, type) };
  }
  const type = floatTypeOf(p, values, at);
  if ((match = FLOAT_TEST.exec(name))) return { parameters: [type], text: withFloatBits(FLOAT_TESTS[match[1]], type) };
  return { parameters: [type, type], text: FLOAT_COMPARISONS[name] };
}

export function expandBuiltin(p: Parser, name: string, at: Token): Expression {
  const count = name === 'fpclassify' ? 6 : OVERFLOW.test(name) ? 3 : Object.hasOwn(FLOAT_COMPARISONS, name) ? 2 : 1;
  const values = parseCounted(p, at, count).map((argument) => valueOf(p, argument));
  if (values.some(({ kind }) => kind === 'invalid')) return p.invalid(at);
  if (name === 'fpclassify') values.unshift(values.pop()!);
  const { parameters, text, fold } = expansionOf(p, name, values, at);
  const converted = values.map((value, i) => convertAsAssigned(p, value, parameters[i], 'passing an argument of type'));
  if (fold && converted.every((value) => value.kind === 'integer')) return fold(converted.map(({ value }) => value));
  if (!p.function && p.unevaluated === 0) return p.invalid(at, `'${at.text}' is not a constant here`);
  const scope = new Scope('block');
  const assignments = converted.map((value, i) => {
    const variable = p.newTemporary(value.type, at);
    scope.entities.set('abcdef'[i], variable);
    return make.assign(make.use(variable, at), value);
  });
  const result = p.reading(tokenize(virtualSource('built-in', text)), at, () =>
    p.inScope(scope, () => parseExpression(p)),
  );
  // Its variables are not the user's, so the debugger must not list them.
  return make.after(
    assignments,
    result.kind === 'statements' ? { ...result, body: { ...result.body, variables: [] } } : result,
  );
}
