import type { Position } from './position';
import type { FunctionType, Type } from './types';

export type Linkage = 'external' | 'internal' | 'none';

interface SymbolBase {
  /** Empty for what the compiler made: string literals, compound literals, temporaries. */
  readonly name: string;
  /** Unique in the translation unit. */
  readonly id: number;
  /** Of the definition, if there is one. */
  position: Position;
  linkage: Linkage;
  /** From `asm("name")`: the symbol's whole name in assembly. */
  assemblyName?: string;
  /** From `alias("name")`: this is another name for that symbol of the unit. */
  aliasOf?: Variable | FunctionSymbol;
  /** From the `section` attribute or `#pragma section`. */
  section?: string;
  isWeak?: boolean;
  /** The `used` attribute: keep it even if nothing refers to it. */
  isKept?: boolean;
  /** An expression names it. */
  isReferenced: boolean;
}

export interface Variable extends SymbolBase {
  readonly kind: 'variable';
  type: Type;
  readonly storage: 'static' | 'automatic';
  /** With `_Alignas` and `aligned` taken into account. */
  alignment: number;
  /** Static storage: this unit defines it. False for `extern` and for `__io`. */
  isDefined: boolean;
  /** Static storage: undefined without an initialiser. It may be longer than the type, for a flexible array member. */
  data?: StaticData;
  /** `__io(address)` or `#pragma io`. Expressions reach it through a constant pointer, never by name. */
  address?: number;
  /** `&` was applied to it or to a part of it, or it decayed to a pointer. */
  isAddressTaken: boolean;
  isParameter?: boolean;
  isRegister?: boolean;
  isStringLiteral?: boolean;
  /** This local is the pointer to a variable-length array of that name. */
  isVariableArray?: boolean;
  /** This local has no name, and holds the length of such an array. */
  isArrayLength?: boolean;
}

export interface FunctionSymbol extends SymbolBase {
  readonly kind: 'function';
  type: FunctionType;
  isDefined: boolean;
  /** `inline` or `#pragma inline`; the attributes `always_inline` and `noinline`. */
  inlining?: 'hint' | 'always' | 'never';
  /** The `aligned` attribute. */
  alignment?: number;
  isNoReturn?: boolean;
  /** `setjmp`, or the `returns_twice` attribute. */
  returnsTwice?: boolean;
  /** `#pragma disinterrupt`: it runs with interrupts off. */
  disablesInterrupts?: boolean;
  /** The `naked` attribute: its body is assembly, with no prologue and no return. */
  isNaked?: boolean;
  /** The `format` attribute. Positions count from 1; `firstArgument` is 0 for a `va_list`. */
  format?: { readonly style: 'printf' | 'scanf'; readonly position: number; readonly firstArgument: number };
}

/** A named label, or that of a `case` or `default`. */
export interface Label {
  readonly kind: 'label';
  readonly name: string;
  readonly id: number;
  /** `&&label`. */
  isAddressTaken: boolean;
}

export interface StaticData {
  /** Zero where a relocation goes. */
  readonly bytes: Uint8Array;
  /** In order of offset. */
  readonly relocations: readonly Relocation[];
}

export interface Relocation {
  readonly offset: number;
  readonly size: number;
  readonly target: Variable | FunctionSymbol | Label;
  readonly addend: number;
}
