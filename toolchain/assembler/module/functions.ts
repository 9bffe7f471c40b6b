import type { Span } from '../../errors/source-error';
import type { Expression } from '../../expressions/expression';
import { finiteFloat } from '../../expressions/operators';
import { Float, integerFrom, type Integer, type Value } from '../../expressions/values';
import type { Evaluator, UserFunction } from './evaluator';

/** The arguments of one call, converted as a function asks for them. */
export class Arguments {
  constructor(
    readonly values: readonly Value[],
    readonly span: Span,
    private readonly evaluator: Evaluator,
  ) {}

  exact(index: number): Integer {
    return this.evaluator.toInteger(this.values[index], this.span);
  }

  integer(index: number): number {
    return Number(this.exact(index));
  }

  real(index: number): number {
    return this.evaluator.toReal(this.values[index], this.span);
  }

  string(index: number): string {
    return this.evaluator.toText(this.values[index], this.span);
  }
}

interface BuiltIn {
  readonly count: number;
  apply(given: Arguments): Value;
}

const taking = (count: number, apply: (given: Arguments) => Value): BuiltIn => ({ count, apply });
const real = (apply: (x: number) => number) => taking(1, (given) => finiteFloat(apply(given.real(0)), given.span));
const ofBits = (apply: (bits: string) => number) =>
  taking(1, (given) => apply(BigInt.asUintN(64, BigInt(given.exact(0))).toString(2)));
const upper = (text: string) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
const lower = (text: string) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const ofCharacter = (apply: (text: string) => string) =>
  taking(1, (given) => apply(String.fromCharCode(given.integer(0))).charCodeAt(0));
const lowestBit = (bits: string) => (bits === '0' ? -1 : bits.length - 1 - bits.lastIndexOf('1'));

function absolute(given: Arguments): Value {
  if (given.values[0] instanceof Float) return new Float(Math.abs(given.real(0)));
  const value = given.exact(0);
  return value < 0 ? integerFrom(-BigInt(value)) : value;
}

function floor(given: Arguments): Integer {
  const value = Math.floor(finiteFloat(given.real(0), given.span).value);
  // Adding 0 turns -0 into 0.
  return Number.isSafeInteger(value) ? value + 0 : integerFrom(BigInt(value));
}

/** A count of 0 means all the rest. */
function substring(given: Arguments): string {
  const rest = given.string(0).slice(Math.max(0, given.integer(1)));
  return given.integer(2) > 0 ? rest.slice(0, given.integer(2)) : rest;
}

function typeCode(value: Value): number {
  return typeof value === 'string' ? 2 : Number(value instanceof Float);
}

const MATH = [
  'sqrt',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'exp',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
] as const;

/** AS's functions of values. Those that take a name, such as `defined`, belong to the evaluator. */
export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map([
  ...MATH.map((name) => [name, real((x) => Math[name](x))] as const),
  ...Object.entries<BuiltIn>({
    cot: real((x) => 1 / Math.tan(x)),
    coth: real((x) => 1 / Math.tanh(x)),
    acoth: real((x) => Math.atanh(1 / x)),
    acot: real((x) => Math.PI / 2 - Math.atan(x)),
    ln: real(Math.log),
    log: real(Math.log10),
    ld: real(Math.log2),
    alog: real((x) => 10 ** x),
    ald: real((x) => 2 ** x),
    int: taking(1, floor),
    abs: taking(1, absolute),
    sgn: taking(1, (given) => Math.sign(given.real(0))),
    bitcnt: ofBits((bits) => bits.replaceAll('0', '').length),
    firstbit: ofBits(lowestBit),
    lastbit: ofBits((bits) => (bits === '0' ? -1 : bits.length - 1)),
    bitpos: ofBits((bits) => (/^10*$/.test(bits) ? bits.length - 1 : -1)),
    toupper: ofCharacter(upper),
    tolower: ofCharacter(lower),
    upstring: taking(1, (given) => upper(given.string(0))),
    lowstring: taking(1, (given) => lower(given.string(0))),
    strlen: taking(1, (given) => given.string(0).length),
    substr: taking(3, substring),
    charfromstr: taking(2, (given) => given.string(0).codePointAt(given.integer(1)) ?? -1),
    strstr: taking(2, (given) => given.string(0).indexOf(given.string(1))),
    exprtype: taking(1, (given) => typeCode(given.values[0])),
  }),
]);

const GIVING_STRINGS = ['upstring', 'lowstring', 'substr', 'val'];

/** From its form alone. A function's body is looked into, but not the functions that it calls. */
export function mayGiveString(node: Expression, own?: ReadonlyMap<string, UserFunction>): boolean {
  switch (node.kind) {
    case 'binary':
      return node.operator === '+' && mayGiveString(node.left, own);
    case 'call': {
      const body = own?.get(node.key)?.body;
      return body ? mayGiveString(body) : !own || GIVING_STRINGS.includes(node.key);
    }
    case 'literal':
      return typeof node.value === 'string';
    default:
      return node.kind !== 'unary' && node.kind !== 'here';
  }
}
