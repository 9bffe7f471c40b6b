/** The part of Node's `path` that the toolchain needs; tests pass `path.win32`. */
export interface PathRules {
  readonly sep: string;
  resolve(...parts: string[]): string;
  relative(from: string, to: string): string;
  dirname(path: string): string;
  basename(path: string, suffix?: string): string;
  extname(path: string): string;
  isAbsolute(path: string): boolean;
  /** An absolute path with its symbolic links followed, as far as it exists. */
  realPath?(path: string): string;
}

/** Keeps what the compiler made from one run to the next. */
export interface BuildCache {
  /** As hexadecimal digits. No two contents have the same. */
  hash(content: string | Uint8Array): string;
  /** The key is a hash. Undefined when the entry is missing or damaged. */
  read(key: string): string | undefined;
  write(key: string, text: string): void;
}

/** The toolchain's only way to the outside. */
export interface FileSystem {
  readonly path: PathRules;
  /** Undefined when there is no such file. Throws `InputError` when there is one that cannot be read. */
  readFile(path: string, maxMegabytes?: number): Uint8Array | undefined;
  /** Names in a folder; empty when there is no such folder. */
  listFolder(path: string): string[];
  /** Changes when a file, or a folder's list of names, does. Undefined when there is none. */
  stampOf?(path: string): string | undefined;
  /** The editor's unsaved text of a file, which wins over its bytes. */
  openText?(path: string): string | undefined;
  /** Where the C headers and library are installed. */
  readonly cFolder?: string;
  cache?: BuildCache;
  /** Runs a build with the JavaScript engine tuned for it. */
  asShortWork?<T>(work: () => T): T;
}

/** Reads each file once, so that it stays as it was then. */
export function frozen(files: FileSystem): FileSystem {
  const contents = new Map<string, Uint8Array | undefined>();
  return {
    ...files,
    readFile(path) {
      if (!contents.has(path)) contents.set(path, files.readFile(path));
      return contents.get(path);
    },
  };
}
