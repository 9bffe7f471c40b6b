import type { Abi } from '../c/common/options';

/** What `c` in the project file and the command's options set. */
export interface CSettings {
  readonly abi?: Abi;
  readonly optimize?: 0 | 2;
  readonly unsignedChar?: boolean;
  readonly bitFieldsFromBitZero?: boolean;
  readonly permissive?: boolean;
}

export const DEFAULT_ABI: Abi = 'ilp32';

export function isCSource(path: string): boolean {
  return /\.c$/i.test(path);
}

/** The first line of the assembly that `build -S` writes. */
export const abiMark = (abi: Abi) => `; Compiled with --abi ${abi}`;

export function markedAbi(assembly: string): Abi | undefined {
  return /^; Compiled with --abi (ilp32|cc900)\b/.exec(assembly)?.[1] as Abi | undefined;
}

/** The name that a C program knows a symbol by. Undefined for one that C cannot name. */
export function cNameOf(symbol: string): string | undefined {
  return /^[_.]/.test(symbol) ? symbol.slice(1) : undefined;
}

/** Whether a C text includes the chip's header, which makes it ours wherever it lies. */
export function includesChipHeader(text: string): boolean {
  return /^[ \t]*#[ \t]*include[ \t]*[<"][^>"\n]*tmp92cz26a\.h[>"]/im.test(text);
}
