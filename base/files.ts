/** The part of Node's `path` that the toolchain needs; tests pass `path.win32`. */
export interface PathRules {
  readonly sep: string;
  resolve(...parts: string[]): string;
  relative(from: string, to: string): string;
  dirname(path: string): string;
  basename(path: string, suffix?: string): string;
  extname(path: string): string;
  isAbsolute(path: string): boolean;
}

/** The toolchain's only way to the outside. */
export interface FileSystem {
  readonly path: PathRules;
  /** Undefined when there is no such file. Throws `InputError` when there is one that cannot be read. */
  readFile(path: string): Uint8Array | undefined;
  /** Names in a folder; empty when there is no such folder. */
  listFolder(path: string): string[];
  /** The editor's unsaved text of a file, which wins over its bytes. */
  openText?(path: string): string | undefined;
}
