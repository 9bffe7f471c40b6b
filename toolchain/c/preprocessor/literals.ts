import { encodeText } from '../../../base/text';
import type { Target } from '../common/layout';
import { fits, roundFraction, wrap } from '../common/numbers';
import type { Reporter } from '../common/reporter';
import type { FloatType, IntegerType } from '../common/types';
import type { Token } from './token';

const INTEGER = /^(0[xX][\da-fA-F]+|0[bB][01]+|\d+)([uU]?(?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU])$/;
const DECIMAL_FLOAT = /^(?=.*[.e])(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?([fl]?)$/i;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)([fl]?)$/i;
const ESCAPE_OR_TEXT = /\\(?:([0-7]{1,3})|x([\da-fA-F]*)|u([\da-fA-F]{0,4})|U([\da-fA-F]{0,8})|(.))|[^\\]+/gsu;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
/** Beyond this, a float is 0 or infinite whatever its digits. */
const MAX_EXPONENT = 5000;

export interface IntegerLiteral {
  readonly value: bigint;
  readonly isDecimal: boolean;
  readonly isUnsigned: boolean;
  /** How many `l`s. */
  readonly longs: number;
}

/** Undefined if the token has not the form of an integer. */
export function readInteger(token: Token, reporter: Reporter): IntegerLiteral | undefined {
  const match = INTEGER.exec(token.text);
  if (!match) return undefined;
  const [, digits, suffix] = match;
  const isOctal = /^0\d/.test(digits);
  const wrong = isOctal ? /[89]/.exec(digits) : null;
  if (wrong) reporter.error(token, `invalid digit '${wrong[0]}' in an octal constant`);
  let value = wrong ? 1n : BigInt(isOctal ? `0o${digits}` : digits);
  if (value > 0xffffffffffffffffn) {
    reporter.error(token, 'the integer constant is too large for any type');
    value = 1n;
  }
  const isUnsigned = suffix.includes('u') || suffix.includes('U');
  return { value, isDecimal: digits[0] !== '0', isUnsigned, longs: suffix.length - Number(isUnsigned) };
}

export function typeOfInteger({ value, isDecimal, isUnsigned, longs }: IntegerLiteral, target: Target): IntegerType {
  if (!isUnsigned && longs === 0 && value < 0x8000n) return target.int;
  const types = [target.int, target.unsignedInt, target.long, target.unsignedLong, target.longLong];
  const isAllowed = (type: IntegerType) => (isUnsigned ? !type.isSigned : type.isSigned || !isDecimal);
  return types.slice(2 * longs).find((type) => isAllowed(type) && fits(value, type)) ?? target.unsignedLongLong;
}

/** Undefined if the token has not the form of a floating constant. */
export function readFloat(
  token: Token,
  target: Target,
  reporter: Reporter,
): { value: number; type: FloatType } | undefined {
  const hex = HEX_FLOAT.exec(token.text);
  const match = hex ?? DECIMAL_FLOAT.exec(token.text);
  if (!match) return undefined;
  const [, whole, fraction = '', written = '0', suffix] = match;
  const type = suffix === '' ? target.double : suffix.toLowerCase() === 'f' ? target.float : target.longDouble;
  const digits = BigInt((hex ? '0x' : '') + whole + fraction);
  const bound = MAX_EXPONENT + 4 * token.text.length;
  const exponent = Math.max(-bound, Math.min(bound, Number(written))) - fraction.length * (hex ? 4 : 1);
  const scale = (hex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const value = exponent < 0 ? roundFraction(digits, scale, type) : roundFraction(digits * scale, 1n, type);
  if (value === Infinity || (value === 0 && digits !== 0n))
    reporter.warning('literal-range', token, `the constant is too ${value ? 'large' : 'small'} for '${type.name}'`);
  return { value, type };
}

export const prefixOf = ({ text }: Token) => text.slice(0, text.search(/["']/));

export function elementTypeOf(prefix: string, target: Target): IntegerType {
  return { L: target.wchar, u: target.unsignedShort, U: target.char32 }[prefix] ?? target.char;
}

/**
 * The code units of a string or character constant, as an array with that prefix holds them. Plain text keeps the bytes
 * that it has in its file, so a Shift-JIS source gives Shift-JIS strings.
 */
export function readUnits(token: Token, prefix: string, target: Target, reporter: Reporter): number[] {
  const { size } = elementTypeOf(prefix, target);
  const units: number[] = [];
  const addText = (text: string, encoding = token.source.encoding) => {
    if (size === 1) for (const byte of encodeText(text, prefix === 'u8' ? 'utf-8' : encoding)) units.push(byte);
    else if (size === 2) for (let i = 0; i < text.length; i++) units.push(text.charCodeAt(i));
    else for (const character of text) units.push(character.codePointAt(0)!);
  };
  const body = token.text.slice(prefixOf(token).length + 1, -1);
  for (const match of body.matchAll(ESCAPE_OR_TEXT)) {
    const [text, octal, hex, short, long, letter] = match as (string | undefined)[];
    if (octal !== undefined || hex !== undefined) {
      const value = octal === undefined ? parseInt(hex!, 16) : parseInt(octal, 8);
      if (hex === '') reporter.error(token, '\\x is not followed by hex digits');
      else if (value >= 2 ** (8 * size)) reporter.error(token, `the escape sequence '${text}' is out of range`);
      units.push(value % 2 ** (8 * size) || 0);
    } else if (short !== undefined || long !== undefined) {
      const code = parseInt(short ?? long!, 16);
      const isWhole = short?.length === 4 || long?.length === 8;
      const isAllowed = code < 0xa0 ? '$@`'.includes(String.fromCharCode(code)) : code < 0xd800 || code > 0xdfff;
      if (isWhole && isAllowed && code <= 0x10ffff) addText(String.fromCodePoint(code));
      else reporter.error(token, `'${text}' is not a valid universal character name`);
    } else if (letter === undefined) addText(text!);
    else if (letter in ESCAPES) units.push(ESCAPES[letter]);
    else {
      if (!`\\'"?`.includes(letter))
        reporter.warning('unknown-escape-sequence', token, `unknown escape sequence '${text}'`);
      addText(letter);
    }
  }
  return units;
}

export function readCharacter(token: Token, target: Target, reporter: Reporter): { value: bigint; type: IntegerType } {
  const prefix = prefixOf(token);
  const element = elementTypeOf(prefix, target);
  const units = readUnits(token, prefix, target, reporter);
  const type = prefix === '' ? target.int : element;
  if (token.text.length === prefix.length + 2) reporter.error(token, 'empty character constant');
  if (units.length <= 1) return { value: wrap(BigInt(units[0] ?? 0), element), type };
  if (prefix !== '') reporter.error(token, `the character constant does not fit in '${element.name}'`);
  else if (units.length > type.size)
    reporter.warning('multichar', token, "the character constant is too long for 'int'");
  else reporter.warning('multichar', token, 'the character constant has more than one byte');
  const joined = units.slice(-type.size).reduce((value, unit) => (value << 8n) | BigInt(unit), 0n);
  return { value: wrap(joined, type), type };
}
