// Types, scopes, variables and frames of compiled code, as plain JSON. Lines and symbols are in `Program`.
import type { TextEncoding } from '../../base/text';

export const DEBUG_INFO_VERSION = 1;

export interface DebugInfo {
  readonly version: typeof DEBUG_INFO_VERSION;
  readonly units: readonly DebugUnit[];
  /** The sources, in C or assembly, that ship with the product. Stepping passes over them. */
  readonly libraryFiles?: readonly string[];
}

/**
 * One source file. Before linking, `Address` is the name of a symbol, and every `start` and `end` is a line of the
 * assembly text, from 1, that stands for the address at which that line begins. After linking, all are addresses.
 */
export interface DebugUnit<Address = number> {
  readonly file: string;
  readonly abi: 'ilp32' | 'cc900';
  readonly encoding: TextEncoding;
  readonly unsignedChar?: boolean;
  /** It ships with the product, and stepping passes over it. */
  readonly isLibrary?: boolean;
  readonly types: readonly DebugType[];
  /** Those of file scope that the unit defines. */
  readonly variables: readonly DebugVariable<Address>[];
  readonly functions: readonly DebugFunction<Address>[];
  /** As after `#define`, such as `MAX(a,b) ((a) > (b) ? (a) : (b))`. */
  readonly macros: readonly string[];
}

/** An index into the unit's `types`. */
export type TypeIndex = number;

export type DebugType =
  | { readonly kind: 'void' }
  | { readonly kind: 'integer'; readonly name: string; readonly size: number; readonly isSigned: boolean }
  | { readonly kind: 'float'; readonly name: string; readonly size: number }
  | {
      readonly kind: 'enum';
      readonly tag?: string;
      readonly base: TypeIndex;
      /** Values are in decimal. */
      readonly constants: readonly (readonly [name: string, value: string])[];
    }
  | { readonly kind: 'pointer'; readonly target: TypeIndex; readonly size: number }
  | {
      readonly kind: 'array';
      readonly element: TypeIndex;
      readonly length?: number;
      /** For a variable-length array: the local with the same `lengthId` holds its length. */
      readonly lengthId?: number;
    }
  | {
      readonly kind: 'function';
      readonly result: TypeIndex;
      /** Missing without a prototype. */
      readonly parameters?: readonly TypeIndex[];
      readonly isVariadic?: boolean;
    }
  | {
      readonly kind: 'struct' | 'union';
      readonly tag?: string;
      readonly size: number;
      readonly alignment: number;
      /** Missing if the type is incomplete. */
      readonly members?: readonly DebugMember[];
    }
  | { readonly kind: 'typedef'; readonly name: string; readonly type: TypeIndex }
  | { readonly kind: 'const' | 'volatile'; readonly type: TypeIndex };

export interface DebugMember {
  readonly name?: string;
  readonly type: TypeIndex;
  readonly offset: number;
  /** `width` bits from bit `shift` up, in the little-endian number of `unitSize` bytes at `offset`. */
  readonly bitField?: { readonly width: number; readonly shift: number; readonly unitSize: number };
}

/** `end` is the first place that is not in it. */
export interface CodeRange {
  readonly start: number;
  readonly end: number;
}

export type Location<Address = number> =
  | { readonly kind: 'static'; readonly address: Address }
  /** From the frame's base, which is XSP at the function's first instruction. */
  | { readonly kind: 'frame'; readonly offset: number }
  /** Names such as `XHL`, `BC` or `A`, the lowest part of the value first. Bytes beyond the value's size are ignored. */
  | { readonly kind: 'registers'; readonly registers: readonly string[] }
  /** The value's bits, in decimal. */
  | { readonly kind: 'constant'; readonly bits: string };

export interface DebugVariable<Address = number> {
  readonly name: string;
  readonly type: TypeIndex;
  readonly line: number;
  readonly isParameter?: boolean;
  /** Other units see it. */
  readonly isExternal?: boolean;
  /** The location holds the address of the value: a variable-length array. */
  readonly isIndirect?: boolean;
  /** It has no name, and holds the length of a variable-length array. */
  readonly lengthId?: number;
  /** Where it is throughout its scope. */
  readonly location?: Location<Address>;
  /** Otherwise, where it is before each instruction of a range. Anywhere else it is optimised out. */
  readonly ranges?: readonly (CodeRange & { readonly location: Location<Address> })[];
}

export interface DebugScope<Address = number> {
  readonly ranges: readonly CodeRange[];
  /** In the order of declaration, static ones too. */
  readonly variables: readonly DebugVariable<Address>[];
  readonly scopes: readonly DebugScope<Address>[];
  /** The scope is the body of a function that was inlined at this line. */
  readonly inlined?: { readonly name: string; readonly file: string; readonly line: number; readonly column?: number };
}

/** How to find the frame from `start` until the next row. */
export interface FrameRow {
  readonly start: number;
  /** The frame's base is this register plus `offset`. The register is XSP unless named. */
  readonly register?: string;
  readonly offset: number;
  /** The caller's registers that have been saved, by their offsets from the base. */
  readonly saved?: Readonly<Record<string, number>>;
}

export interface DebugFunction<Address = number> extends CodeRange {
  readonly name: string;
  readonly type: TypeIndex;
  readonly file: string;
  readonly line: number;
  readonly isExternal?: boolean;
  readonly isInterrupt?: boolean;
  /** Set by linking, for code that is banked or copied: where the image has `start`. */
  readonly storedAt?: number;
  /** The end of the prologue: from here on the parameters are in their locations. */
  readonly bodyStart: number;
  /** In order. */
  readonly frame: readonly FrameRow[];
  /** The registers that hold the result after the return, lowest first, or that hold its address. */
  readonly result?: { readonly registers: readonly string[]; readonly isIndirect?: boolean };
  /** The parameters, and the variables of the outermost block. */
  readonly variables: readonly DebugVariable<Address>[];
  readonly scopes: readonly DebugScope<Address>[];
}
