import { hex0x } from '../../../base/hex';
import { decodeAs } from '../../../base/text';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { isBool } from '../../../toolchain/c/common/type-rules';
import type { ArrayType, FloatType, IntegerType, Member, PointerType, Type } from '../../../toolchain/c/common/types';
import type { DebugSession } from '../core/debug-session';
import type { Radix } from '../expressions/format';
import { ExpressionError } from '../expressions/parse';
import { namesOf } from './program-names';
import { addressOf, atPointer, readScalar, Unavailable, type CObject } from './storage';

const MAX_CHARACTERS = 200;
const MAX_PREVIEW_LENGTH = 100;
const MAX_PREVIEW_DEPTH = 3;
const ESCAPES = new Map(Object.entries({ '\0': '\\0', '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' }));

const isByte = (type: Type) => type.kind === 'integer' && type.size === 1 && !isBool(type) && !type.enumeration;
/** `uint8_t` and the like are numbers. */
const isCharacter = (type: Type) =>
  type.kind === 'integer' && isByte(type) && (type.name === 'char' || !type.typedefName);

export function memberOf({ storage, offset }: CObject, { type, bitField, offset: own }: Member): CObject {
  return { type, storage, offset: offset + own, bitField };
}

export function elementOf({ storage, offset }: CObject, { element }: ArrayType, index: number): CObject {
  return { type: element, storage, offset: offset + index * sizeOf(element) };
}

function escaped(text: string, quote: string): string {
  const escape = (character: string) => {
    const code = character.charCodeAt(0);
    if (character === quote) return `\\${quote}`;
    return (
      ESCAPES.get(character) ??
      (code < 0x20 || (code >= 0x7f && code < 0xa0) ? `\\${code.toString(8).padStart(3, '0')}` : character)
    );
  };
  return quote + Array.from(text, escape).join('') + quote;
}

export function formatInteger(value: bigint, bits: number, radix: Radix): string {
  if (radix === 'decimal') return String(value);
  const unsigned = BigInt.asUintN(bits, value);
  if (radix === 'hex')
    return `0x${unsigned
      .toString(16)
      .toUpperCase()
      .padStart(Math.ceil(bits / 4), '0')}`;
  return `0b${unsigned
    .toString(2)
    .padStart(bits, '0')
    .replace(/\B(?=(\d{4})+$)/g, '_')}`;
}

/** A value that is no constant may still be several flags. */
function constantName(value: bigint, { enumeration }: IntegerType): string | undefined {
  const constants = enumeration?.constants ?? [];
  const exact = constants.find((constant) => constant.value === value);
  const areFlags = constants.every((constant) => (constant.value & (constant.value - 1n)) === 0n);
  const set = constants.filter((constant) => (constant.value & value) !== 0n);
  const isCovered = set.length > 0 && set.reduce((bits, constant) => bits | constant.value, 0n) === value;
  return exact?.name ?? (areFlags && isCovered ? set.map(({ name }) => name).join(' | ') : undefined);
}

/** The fewest digits that give the same number again. */
function formatFloat(value: number, type: FloatType): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; type.size === 4 && digits <= 9; digits++)
    if (Math.fround(Number(value.toPrecision(digits))) === value) return String(Number(value.toPrecision(digits)));
  return String(value);
}

class Formatter {
  constructor(
    private readonly session: DebugSession,
    private readonly radix: Radix,
  ) {}

  format(object: CObject, depth: number): string {
    try {
      return this.formatReadable(object, depth);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return `<${error instanceof Unavailable ? error.why : error.message}>`;
    }
  }

  private formatReadable(object: CObject, depth: number): string {
    const { type, storage, offset } = object;
    storage.read(offset, 0);
    switch (type.kind) {
      case 'void':
        return 'void';
      case 'integer':
        return this.integer(readScalar(object) as bigint, type, object.bitField?.width, depth);
      case 'float':
        return formatFloat(readScalar(object) as number, type);
      case 'pointer':
        return this.pointer(readScalar(object) as bigint, type, depth);
      case 'function':
        return this.address(addressOf(object)!, true);
      case 'array':
        return this.array(object, type, depth);
      case 'record': {
        const { members, isComplete } = type.record;
        if (!isComplete) return '<incomplete type>';
        return this.list(members.length, depth, (i) => {
          const { name } = members[i];
          return `${name ? `${name} = ` : ''}${this.format(memberOf(object, members[i]), depth + 1)}`;
        });
      }
    }
  }

  private integer(value: bigint, type: IntegerType, width: number | undefined, depth: number): string {
    const number = formatInteger(value, width ?? 8 * type.size, this.radix);
    const name = isBool(type) ? ['false', 'true'][Number(value)] : constantName(value, type);
    if (name !== undefined) return depth > 0 ? name : isBool(type) ? `${number} (${name})` : `${name} (${number})`;
    const isPrintable = value >= 0x20n && value < 0x7fn;
    const showsCharacter =
      isCharacter(type) &&
      width === undefined &&
      (isPrintable || (type.name === 'char' && value >= 0n && value < 0x80n));
    return showsCharacter && depth === 0 ? `${number} ${escaped(String.fromCharCode(Number(value)), "'")}` : number;
  }

  private address(address: number, isCode: boolean): string {
    const { view } = this.session;
    const isNamed = isCode ? view.routineAt(address) : view.dataAt(address);
    return hex0x(address, 6) + (isNamed ? ` <${view.describe(address)}>` : '');
  }

  private pointer(value: bigint, { target }: PointerType, depth: number): string {
    if (value === 0n) return depth > 0 ? 'NULL' : '0x000000 (NULL)';
    if (value > ADDRESS_MASK) return hex0x(Number(value), 8);
    const pointee = { type: target, storage: atPointer(this.session.target, value), offset: 0 };
    const text = isByte(target)
      ? this.string(pointee, Infinity, target.kind === 'integer' && target.name === 'char')
      : undefined;
    if (text !== undefined) return depth > 0 ? text : `${hex0x(Number(value), 6)} ${text}`;
    const address =
      depth > 0 && target.kind !== 'function'
        ? hex0x(Number(value), 6)
        : this.address(Number(value), target.kind === 'function');
    return depth === 0 && target.kind === 'record' && target.record.isComplete
      ? `${address} ${this.format(pointee, 1)}`
      : address;
  }

  /** Bytes that are not `char` count only if they look like text. */
  private string({ storage, offset }: CObject, length: number, isText: boolean): string | undefined {
    const bytes: number[] = [];
    try {
      for (
        let byte;
        bytes.length < Math.min(length, MAX_CHARACTERS) && ([byte] = storage.read(offset + bytes.length, 1))[0] !== 0;
      )
        bytes.push(byte);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      if (bytes.length === 0) return undefined;
    }
    if (!isText && (length < Infinity || bytes.length < 3 || bytes.some((byte) => byte > 0x7e || byte < 9)))
      return undefined;
    const { encoding } = namesOf(this.session.firmware.program).units[0];
    const decoded = decodeAs(Uint8Array.from(bytes), encoding);
    const raw = () =>
      escaped(String.fromCharCode(...bytes), '"').replace(
        /[\xa0-\xff]/g,
        (high) => `\\${high.charCodeAt(0).toString(8)}`,
      );
    return (decoded.includes('\ufffd') ? raw() : escaped(decoded, '"')) + (bytes.length === MAX_CHARACTERS ? '…' : '');
  }

  private array(object: CObject, type: ArrayType, depth: number): string {
    const { element, length } = type;
    const isText = element.kind === 'integer' && element.name === 'char' && this.radix === 'decimal';
    const text = isText ? this.string(object, length ?? Infinity, true) : undefined;
    if (text !== undefined) return text;
    if (length === undefined) return `${hex0x(addressOf(object) ?? 0, 6)} <length not known>`;
    return this.list(length, depth, (i) => this.format(elementOf(object, type, i), depth + 1));
  }

  private list(count: number, depth: number, item: (index: number) => string): string {
    if (depth >= MAX_PREVIEW_DEPTH) return '{…}';
    const items: string[] = [];
    for (
      let length = 0;
      items.length < count && length < MAX_PREVIEW_LENGTH / (depth + 1);
      length += items.at(-1)!.length + 2
    )
      items.push(item(items.length));
    return `{${items.join(', ')}${items.length < count ? ', …' : ''}}`;
  }
}

/** One line, which starts with the value. What cannot be read says why, in angle brackets. */
export function formatObject(session: DebugSession, object: CObject, radix: Radix = 'decimal'): string {
  return new Formatter(session, radix).format(object, 0);
}

/** As within a struct: a string without its address, a constant without its number. */
export function formatBriefly(session: DebugSession, object: CObject, radix: Radix = 'decimal'): string {
  return new Formatter(session, radix).format(object, 1);
}
