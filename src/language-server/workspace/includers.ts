import { getOrAdd } from '../../../base/collections';
import type { FileSystem } from '../../../base/files';
import { pathKey, pathParts } from '../../../base/find-file';
import { textIfReadable } from '../../../base/text';
import { isTestFile } from '../../../toolchain/build/test-file';
import { SEARCHED_ENDINGS } from '../text/source-endings';

const SOURCE_NAME = new RegExp(`\\.(?:${SEARCHED_ENDINGS.join('|')})$`, 'i');
/** Hidden folders, packages, and what is surely a file. */
const NOT_SEARCHED = /^\.|^node_modules$|\.[a-z]\w{0,3}$/i;

export interface SearchLimits {
  readonly depth: number;
  readonly folders: number;
  readonly sources: number;
}

export interface Search {
  readonly sources: readonly string[];
  /** No limit on folders or sources has cut it short. */
  readonly isComplete: boolean;
}

/** The name is in double quotes, in other quotes or brackets, or bare. */
const INCLUDE =
  /(?<![a-z])include(?:[ \t]{0,80}(?:"([^"\r\n]{1,260})"|['<(]([^'>)\r\n]{1,260}))|[ \t]{1,80}([^\s;]{1,260}))/gi;

export const isAsmFile = (path: string) => /\.asm$/i.test(path);

/** AS adds `.inc` to a name with no ending. */
function nameOf(path: string): string {
  const name = (pathParts(path).at(-1) ?? '').toLowerCase();
  return name.includes('.') ? name : `${name}.inc`;
}

/**
 * Finds the programs that a file may belong to, from the names on include lines.
 * These are only candidates: the assembler says whether a program really reads the file.
 */
export class Includers {
  private readonly sourcesUnder = new Map<string, Search>();
  private readonly namesIn = new Map<string, ReadonlySet<string>>();

  constructor(private readonly files: FileSystem) {}

  forgetText(path: string): void {
    this.namesIn.delete(pathKey(path, this.files.path));
  }

  forgetFolders(): void {
    this.sourcesUnder.clear();
  }

  /**
   * The sources that lead to `path` and that nothing includes, nearest first. After them come the programs that only
   * seem to be included: the line may be a comment, or name another file of the same name.
   */
  rootsOf(path: string, sources: readonly string[]): string[] {
    const rules = this.files.path;
    const reached = new Map([[pathKey(path, rules), path]]);
    const roots: string[] = [];
    const doubtful: string[] = [];
    const known = sources.map((source) => ({ source, key: pathKey(source, rules), names: this.namesOf(source) }));
    for (const [key, file] of reached) {
      // A link may give the file another name.
      const names = [file, key, ...known.filter((each) => each.key === key).map(({ source }) => source)].map(nameOf);
      const found = known.filter((each) => each.key !== key && names.some((name) => each.names.has(name)));
      for (const each of found) if (!reached.has(each.key)) reached.set(each.key, each.source);
      const includers = found.map(({ source }) => source);
      const isProgram = isAsmFile(file) ? includers.every(isTestFile) : includers.length === 0;
      if (file === path) continue;
      if (isProgram) roots.push(file);
      else if (isAsmFile(file)) doubtful.push(file);
    }
    const distance = (file: string) => pathParts(rules.relative(rules.dirname(path), file)).length;
    return [roots, doubtful].flatMap((files) => files.sort((a, b) => distance(a) - distance(b)));
  }

  sourcesIn(top: string, limits: SearchLimits): Search {
    return getOrAdd(this.sourcesUnder, JSON.stringify([top, limits]), () => this.search(top, limits));
  }

  private search(top: string, limits: SearchLimits): Search {
    const rules = this.files.path;
    const sources: string[] = [];
    const folders = [{ folder: top, level: 0 }];
    // Links can lead round in a circle.
    const seen = new Set<string>();
    let isComplete = true;
    for (const { folder, level } of folders) {
      const names = this.files.listFolder(folder);
      if (names.length === 0 || seen.has(pathKey(folder, rules))) continue;
      seen.add(pathKey(folder, rules));
      for (const name of names) {
        const path = rules.resolve(folder, name);
        if (SOURCE_NAME.test(name)) {
          if (sources.length < limits.sources) sources.push(path);
          else isComplete = false;
        } else if (level < limits.depth && !NOT_SEARCHED.test(name)) {
          if (folders.length < limits.folders) folders.push({ folder: path, level: level + 1 });
          else isComplete = false;
        }
      }
    }
    return { sources, isComplete };
  }

  private namesOf(path: string): ReadonlySet<string> {
    const key = pathKey(path, this.files.path);
    let names = this.namesIn.get(key);
    if (!names) {
      const matches = (textIfReadable(path, this.files) ?? '').matchAll(INCLUDE);
      names = new Set(Array.from(matches, ([, quoted, bracketed, bare]) => nameOf(quoted ?? bracketed ?? bare)));
      this.namesIn.set(key, names);
    }
    return names;
  }
}
