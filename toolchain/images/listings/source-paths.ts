import type { FileSystem } from '../../../base/files';
import { findFile, pathParts } from '../../../base/find-file';

/** From a folder on the machine that built the program to the folder that has its files here. */
export type SourceMap = Readonly<Record<string, string>>;

const PARENTS_SEARCHED = 3;
const MAX_ENDINGS = 16;
const MAX_FOLDERS_SEARCHED = 3000;

/** Finds on this machine the sources that a build's debug information names. */
export class SourceFinder {
  private readonly found = new Map<string, string | undefined>();
  private readonly nearby: string[] = [];
  private tree?: string[];

  /** `folder` holds the debug information. */
  constructor(
    private readonly folder: string,
    private readonly sourceMap: SourceMap,
    private readonly files: FileSystem,
  ) {
    for (let i = 0, parent = folder; i <= PARENTS_SEARCHED; i++, parent = files.path.dirname(parent)) {
      this.nearby.push(parent);
    }
  }

  find(name: string): string | undefined {
    if (!this.found.has(name)) this.found.set(name, this.mapped(name) ?? this.search(name));
    return this.found.get(name);
  }

  private mapped(name: string): string | undefined {
    const parts = pathParts(name);
    const rules = Object.entries(this.sourceMap)
      .map(([from, to]) => ({ prefix: pathParts(from.toLowerCase()), to }))
      .filter(({ prefix }) => prefix.every((part, i) => part === parts[i]?.toLowerCase()))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    for (const { prefix, to } of rules) {
      const local = this.files.path.resolve(this.folder, to);
      const path = findFile(parts.slice(prefix.length).join('/'), [local], this.files);
      if (path) return path;
    }
    return undefined;
  }

  /** The longest ending of the path that names a file near the image wins, the whole path first. */
  private search(name: string): string | undefined {
    const parts = pathParts(name).filter((part) => !part.endsWith(':'));
    const endings = parts.map((_, i) => parts.slice(i).join('/')).slice(-MAX_ENDINGS);
    // Looking at another machine's network share could take minutes.
    const isShare = /^[\\/]{2}/.test(name);
    for (const ending of isShare ? endings : [name, ...endings]) {
      const path = findFile(ending, this.nearby, this.files);
      if (path) return path;
    }
    return this.searchTree(parts);
  }

  /** For sources in a folder that the recorded name leaves out, such as one on the include path. */
  private searchTree(parts: string[]): string | undefined {
    const wanted = parts.map((part) => part.toLowerCase()).reverse();
    const matchingParts = (path: string) => {
      const own = pathParts(path.toLowerCase()).reverse();
      const differs = wanted.findIndex((part, i) => part !== own[i]);
      return differs < 0 ? wanted.length : differs;
    };
    const matches = (this.tree ??= this.listTree()).filter((path) => matchingParts(path) > 0);
    const most = matches.reduce((count, path) => Math.max(count, matchingParts(path)), 0);
    const best = matches.filter((path) => matchingParts(path) === most);
    // Stepping through the wrong file is worse than through none.
    return best.length === 1 ? best[0] : undefined;
  }

  /** What is under the folder; under its parent, if it has the name of a build's output. */
  private listTree(): string[] {
    const { path } = this.files;
    const isOutput = /^(build|out|output|bin|obj|debug|release|dist)$/i.test(path.basename(this.folder));
    const paths = [isOutput ? path.dirname(this.folder) : this.folder];
    for (let i = 0; i < paths.length && i < MAX_FOLDERS_SEARCHED; i++) {
      for (const name of this.files.listFolder(paths[i])) {
        if (!name.startsWith('.') && name !== 'node_modules') paths.push(path.resolve(paths[i], name));
      }
    }
    return paths;
  }
}
