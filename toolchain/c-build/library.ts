import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import type { Abi, COptions } from '../c/common/options';
import { compileFile } from './compile-file';
import { fromStored, type CompiledFile, type StoredFile } from './compiled-file';

export const LIBRARY_VERSION = 2;
/** In a prebuilt member, this stands for the folder that the library is installed in. */
export const FOLDER_MARK = '<library>/';

/** Members are named by the paths of their sources in the library's folder, with forward slashes. */
export interface LibraryIndex {
  readonly version: typeof LIBRARY_VERSION;
  /** A hash of the compiler's sources. */
  readonly compiler: string;
  /** By the symbols that they define. */
  readonly members: Record<string, string>;
  /** The members that include the chip's header. */
  readonly chipMembers: readonly string[];
}

export const indexFile = (abi: Abi) => `prebuilt/${abi}/index.generated.json`;
export const memberFile = (abi: Abi, member: string) => `prebuilt/${abi}/${member.replaceAll('/', '-')}.generated.json`;

export function libraryOptions(abi: Abi, folder: string, { path }: FileSystem): COptions {
  return { abi, optimize: 2, isLibrary: true, systemIncludePaths: [path.resolve(folder, 'include')] };
}

/** The C library, the start-up code and the compiler's helpers, as scripts/generate has built them. */
export class Library {
  private readonly index: LibraryIndex;

  /** With `chipOptions`, the chip or its board is not the usual one, and what touches it is compiled anew. */
  constructor(
    private readonly abi: Abi,
    private readonly folder: string,
    private readonly files: FileSystem,
    private readonly chipOptions?: Pick<COptions, 'defines' | 'corrections'>,
  ) {
    this.index = this.read(indexFile(abi)) as LibraryIndex;
  }

  get compiler(): string {
    return this.index.compiler;
  }

  memberDefining(symbol: string): string | undefined {
    return Object.hasOwn(this.index.members, symbol) ? this.index.members[symbol] : undefined;
  }

  load(member: string): CompiledFile {
    const { abi, folder, files, chipOptions } = this;
    if (!chipOptions || !this.index.chipMembers.includes(member))
      return fromStored(this.read(memberFile(abi, member)) as StoredFile);
    const options = { ...libraryOptions(abi, folder, files), ...chipOptions };
    return compileFile(files.path.resolve(folder, member), options, files, this.compiler);
  }

  private read(name: string): unknown {
    const { folder, files } = this;
    const file = files.path.resolve(folder, name);
    const text = new TextDecoder().decode(files.readFile(file));
    const installed = new Map<string, string>();
    const install = (whole: string, path: string) => {
      if (!installed.has(whole)) installed.set(whole, JSON.stringify(files.path.resolve(folder, path)));
      return installed.get(whole)!;
    };
    try {
      return JSON.parse(text.replace(new RegExp(`"${FOLDER_MARK}([^"]*)"`, 'g'), install));
    } catch {
      throw new InputError('this part of the C library is missing or damaged: install tlcs900 again', { file });
    }
  }
}
