import type { Position } from './position';
import type { Variable } from './symbols';

/** Types are not unique objects: compare them with `areCompatible`. `sizeOf` and `alignOf` are in layout.ts. */
export type Type = VoidType | IntegerType | FloatType | PointerType | ArrayType | FunctionType | RecordType;

export interface Qualifiers {
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
  readonly isRestrict?: boolean;
  /** Toshiba's `__tiny` and `__near`: the object lies in the first 256 bytes or 64 KB. */
  readonly space?: 'tiny' | 'near';
}

interface TypeBase extends Qualifiers {
  /** The `typedef` by which the type was named, for messages and the debugger. */
  readonly typedefName?: string;
  /** From `aligned` on a `typedef`. */
  readonly alignment?: number;
}

export interface VoidType extends TypeBase {
  readonly kind: 'void';
}

export type IntegerName =
  | '_Bool'
  | 'char'
  | 'signed char'
  | 'unsigned char'
  | 'short'
  | 'unsigned short'
  | 'int'
  | 'unsigned int'
  | 'long'
  | 'unsigned long'
  | 'long long'
  | 'unsigned long long';

export interface IntegerType extends TypeBase {
  readonly kind: 'integer';
  readonly name: IntegerName;
  readonly size: 1 | 2 | 4 | 8;
  readonly isSigned: boolean;
  /** Set for arithmetic on a bit-field that is wider than `int`: each result is cut to this many bits. */
  readonly bits?: number;
  /** Set for an `enum`; the other fields are those of the type that holds it. */
  readonly enumeration?: Enumeration;
}

export interface Enumeration {
  readonly tag: string | undefined;
  readonly position: Position;
  readonly constants: { readonly name: string; readonly value: bigint }[];
  isComplete: boolean;
}

export interface FloatType extends TypeBase {
  readonly kind: 'float';
  readonly name: 'float' | 'double' | 'long double';
  /** `long double` is a `double`. Under `cc900` it is followed by two unused bytes, so that layouts agree. */
  readonly size: 4 | 8 | 10;
}

export interface PointerType extends TypeBase {
  readonly kind: 'pointer';
  readonly target: Type;
  /** Less than 4 for a pointer to `__near` or `__tiny` data. It is zero-extended to give the address. */
  readonly size: 1 | 2 | 4;
}

/** Its qualifiers are those of `element`. */
export interface ArrayType extends TypeBase {
  readonly kind: 'array';
  readonly element: Type;
  /** Undefined if the array is incomplete or of variable length. */
  readonly length: number | undefined;
  /** The hidden local that holds the length of a variable-length array. */
  readonly lengthVariable?: Variable;
}

export interface FunctionType extends TypeBase {
  readonly kind: 'function';
  readonly result: Type;
  /** Empty without a prototype. */
  readonly parameters: readonly Type[];
  readonly hasPrototype: boolean;
  readonly isVariadic: boolean;
  /** As written, or set by a pragma. Undefined for the ABI's default. */
  readonly convention?: 'cdecl' | 'adecl';
  /** `__interrupt` or `__regbank`. */
  readonly isInterrupt?: boolean;
  /** `__regbank(n)`: 0 to 3, or -1 to save nothing. */
  readonly registerBank?: number;
}

/** A struct or a union. */
export interface RecordType extends TypeBase {
  readonly kind: 'record';
  readonly record: RecordDefinition;
}

export interface RecordDefinition {
  readonly keyword: 'struct' | 'union';
  readonly tag: string | undefined;
  position: Position;
  isComplete: boolean;
  /** Without the unnamed bit-fields. */
  members: readonly Member[];
  size: number;
  alignment: number;
}

export interface Member {
  /** Undefined for an anonymous struct or union. */
  readonly name: string | undefined;
  readonly type: Type;
  readonly offset: number;
  readonly bitField?: BitField;
  readonly position: Position;
}

/** The field is `width` bits from bit `shift` up, in the little-endian number of `unitSize` bytes at the member's offset. */
export interface BitField {
  readonly width: number;
  readonly shift: number;
  /** The declared type's size where such a unit holds the field and no other member. Otherwise any of 1 to 9. */
  readonly unitSize: number;
}
