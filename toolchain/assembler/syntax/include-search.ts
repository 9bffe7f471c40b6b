import { getOrAdd } from '../../../base/collections';
import type { FileSystem } from '../../../base/files';
import { findFile, pathParts } from '../../../base/find-file';
import type { Budget } from '../../errors/limits';

const MAX_NAME_LENGTH = 1024;
const MAX_TAILS = 20;

/** The ever shorter ends of a path, under which a file from another machine may be found here. */
export function tailsOf(path: string): string[] {
  const parts = pathParts(path).slice(1).slice(-MAX_TAILS);
  return parts.map((_, index) => parts.slice(index).join('/'));
}

/** Finds the files that sources and scripts name. A build lists each folder once, and looks for each name once. */
export class IncludeSearch {
  private readonly listings = new Map<string, string[]>();
  private readonly found = new Map<string, string | undefined>();
  private readonly files: FileSystem;

  constructor(
    files: FileSystem,
    private readonly includePaths: readonly string[],
    private readonly budget: () => Budget,
  ) {
    this.files = {
      path: files.path,
      readFile: (path) => files.readFile(path),
      openText: (path) => files.openText?.(path),
      listFolder: (folder) => {
        const isNew = !this.listings.has(folder);
        const names = getOrAdd(this.listings, folder, () => files.listFolder(folder));
        budget().spend((isNew ? 200 : 20) + names.length / 16);
        return names;
      },
    };
  }

  /** Looks beside each of the files given, then along the include paths. */
  find(name: string, beside: readonly string[]): string | undefined {
    if (name.includes('\0') || name.length > MAX_NAME_LENGTH) return undefined;
    const near = [...new Set(beside.map((file) => this.files.path.dirname(file)))];
    const key = [name, ...near].join('\0');
    this.budget().spend(20);
    if (!this.found.has(key)) this.found.set(key, findFile(name, [...near, ...this.includePaths], this.files));
    return this.found.get(key);
  }
}
