import { addressH } from '../../../base/hex';
import { isAddress, ADDRESS_MASK } from '../../../chip/memory-map';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { bitsToFloat, floatToBits, readBits, withField, wrap, writeBits } from '../../../toolchain/c/common/numbers';
import { typeName } from '../../../toolchain/c/common/type-names';
import type { BitField, Type } from '../../../toolchain/c/common/types';
import type { DebugTarget, Edit } from '../core/target';
import { ExpressionError } from '../expressions/parse';
import { checkWithin, storedPlus, type LiveValue, type Stored } from '../expressions/values';

/** The value exists, but cannot be known here. It is shown in the value's place. */
export class Unavailable extends ExpressionError {
  constructor(readonly why: string) {
    super(`the value is ${why}`);
  }
}

/** The bytes of a C object, wherever they are. Reading and writing throw `ExpressionError`. */
export interface Storage {
  readonly address?: number;
  readonly stored?: Stored;
  read(offset: number, size: number): Uint8Array;
  /** Missing if it cannot be changed. */
  write?(offset: number, bytes: Uint8Array): Edit[];
  /** The frame that it is part of, for a local. */
  readonly owner?: Owner;
}

/** One activation of a function, and the variable's scope in it. */
export interface Owner {
  readonly task: number;
  readonly base: number;
  /** Where the function ends. With the ranges, it tells whether a later build still has the same frame. */
  readonly end: number;
  readonly ranges: readonly { readonly start: number; readonly end: number }[];
}

export interface CObject {
  readonly type: Type;
  readonly storage: Storage;
  readonly offset: number;
  readonly bitField?: BitField;
}

/** An integer or a pointer is a `bigint`. */
export type Scalar = bigint | number;

export function inMemory(target: DebugTarget, address: number, stored?: Stored): Storage {
  const check = (at: number, size: number) => {
    for (const end of [at, at + Math.max(size, 1) - 1])
      if (!isAddress(end) || !target.isMapped(end))
        throw new Unavailable(`unreadable: no memory is at ${addressH(end)}`);
  };
  return {
    address,
    stored,
    read(offset, size) {
      const at = storedPlus(stored, () => offset)?.();
      if (at) checkWithin(target, at, size);
      else check(address + offset, size);
      const peek = (i: number) =>
        at ? target.peekStored({ ...at, offset: at.offset + i }, 1) : target.peek(address + offset + i, 1);
      return Uint8Array.from({ length: size }, (_, i) => peek(i));
    },
    write(offset, bytes) {
      const at = storedPlus(stored, () => offset)?.();
      if (at) return [{ kind: 'memory-part', ...checkWithin(target, at, bytes.length), bytes: [...bytes] }];
      check(address + offset, bytes.length);
      return [{ kind: 'memory', address: address + offset, bytes: [...bytes] }];
    },
  };
}

/** The CPU ignores the top byte of a pointer. */
export const atPointer = (target: DebugTarget, pointer: bigint) =>
  inMemory(target, Number(pointer & BigInt(ADDRESS_MASK)));

function slice(bytes: Uint8Array, offset: number, size: number): Uint8Array {
  if (offset < 0 || offset + size > bytes.length) throw new ExpressionError('that is outside the object');
  return bytes.subarray(offset, offset + size);
}

export function ofBytes(bytes: Uint8Array): Storage {
  return { read: (offset, size) => slice(bytes, offset, size) };
}

export function bytesOf(bits: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  writeBits(bytes, 0, size, bits);
  return bytes;
}

export function unavailable(why: string): Storage {
  return {
    read() {
      throw new Unavailable(why);
    },
  };
}

/** The lowest part first. */
export function inRegisters(parts: readonly LiveValue[]): Storage {
  const sizes = parts.map(({ bits = 64 }) => bits / 8);
  const whole = () => Uint8Array.from(parts.flatMap((part, i) => [...bytesOf(BigInt(part.get()), sizes[i])]));
  const write = (offset: number, bytes: Uint8Array) => {
    const changed = whole();
    slice(changed, offset, bytes.length).set(bytes);
    let end = 0;
    return parts.map((part, i) => part.assign!(Number(readBits(changed, (end += sizes[i]) - sizes[i], sizes[i]))));
  };
  return {
    read: (offset, size) => slice(whole(), offset, size),
    ...(parts.every(({ assign }) => assign) && { write }),
  };
}

/** A `long double` of cc900 has two unused bytes. */
export function sizeRead({ type, bitField }: Pick<CObject, 'type' | 'bitField'>): number {
  return bitField?.unitSize ?? (type.kind === 'float' ? Math.min(type.size, 8) : sizeOf(type));
}

export function readScalar(object: CObject): Scalar {
  const { type, storage, offset, bitField } = object;
  if (type.kind !== 'integer' && type.kind !== 'pointer' && type.kind !== 'float')
    throw new ExpressionError(`'${typeName(type)}' is not a number or a pointer`);
  const size = sizeRead(object);
  const bits = readBits(storage.read(offset, size), 0, size);
  if (type.kind === 'float') return bitsToFloat(bits, type);
  if (!bitField) return wrap(bits, type);
  const field = bits >> BigInt(bitField.shift);
  return type.kind === 'integer' && type.isSigned
    ? BigInt.asIntN(bitField.width, field)
    : BigInt.asUintN(bitField.width, field);
}

export function valueObject(value: Scalar, type: Type): CObject {
  const bits = typeof value === 'bigint' ? value : type.kind === 'float' ? floatToBits(value, type) : BigInt(value);
  return { type, storage: ofBytes(bytesOf(bits, sizeOf(type))), offset: 0 };
}

/** The bytes that `object` has once it is given `value`, which has its type. */
export function bytesToStore(object: CObject, value: CObject): Uint8Array {
  const { storage, offset, bitField } = object;
  const size = sizeRead(object);
  if (!bitField) return value.storage.read(value.offset, size).slice();
  return bytesOf(withField(readBits(storage.read(offset, size), 0, size), bitField, BigInt(readScalar(value))), size);
}

export const addressOf = ({ storage, offset }: CObject) =>
  storage.address === undefined ? undefined : storage.address + offset;
