import type { Corrections } from '../../../chip/corrections';

export const ABIS = ['ilp32', 'cc900'] as const;
export type Abi = (typeof ABIS)[number];

export interface COptions {
  readonly abi: Abi;
  readonly optimize: 0 | 2;
  /** `-I`, as absolute paths. They are searched before the built-in headers. */
  readonly includeFolders?: readonly string[];
  /** `-D`. A name may have parameters, as in `MAX(a,b)`. */
  readonly defines?: Readonly<Record<string, string>>;
  /** The folders of the headers that ship with the product. Their files give no warnings. */
  readonly systemIncludePaths?: readonly string[];
  /** As cc900's `-Xuc`. */
  readonly unsignedChar?: boolean;
  /** Under `cc900`, bit-fields fill a unit from its top bit unless this is set. */
  readonly bitFieldsFromBitZero?: boolean;
  /** For the library: a program may replace each public function whose name does not begin with `_`, as if it were weak. */
  readonly isLibrary?: boolean;
  /** What clang refuses but C89 compilers took, such as an integer for a pointer, is a warning. The default with `cc900`. */
  readonly permissive?: boolean;
  /** The project's. They may move an SFR that forbids read-modify-write instructions. */
  readonly corrections?: Corrections;
  /** For `__DATE__` and `__TIME__`. By default, the time of the build. */
  readonly date?: Date;
}
