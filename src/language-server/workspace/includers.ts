import type { FileSystem } from '../../../base/files';
import { pathKey, pathParts } from '../../../base/find-file';
import { textIfReadable } from '../../../base/text';
import { isTestFile } from '../../../toolchain/build/test-file';
import { SEARCHED_ENDINGS } from '../text/source-endings';

const SOURCE_NAME = new RegExp(`\\.(?:${SEARCHED_ENDINGS.join('|')})$`, 'i');
/** Hidden folders, packages, and what is surely a file. */
const NOT_SEARCHED = /^\.|^node_modules$|\.[a-z]\w{0,3}$/i;
const MAX_FOLDERS = 2000;
const MAX_SOURCES = 2000;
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
  private readonly sourcesUnder = new Map<string, string[]>();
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
    const names = sources.map((source) => this.namesOf(source));
    for (const [key, file] of reached) {
      const name = nameOf(file);
      const includers = sources.filter((source, i) => names[i].has(name) && pathKey(source, rules) !== key);
      for (const source of includers)
        if (!reached.has(pathKey(source, rules))) reached.set(pathKey(source, rules), source);
      const isProgram = isAsmFile(file) ? includers.every(isTestFile) : includers.length === 0;
      if (file === path) continue;
      if (isProgram) roots.push(file);
      else if (isAsmFile(file)) doubtful.push(file);
    }
    const distance = (file: string) => pathParts(rules.relative(rules.dirname(path), file)).length;
    return [roots, doubtful].flatMap((files) => files.sort((a, b) => distance(a) - distance(b)));
  }

  sourcesIn(top: string, depth: number): string[] {
    const key = `${depth}:${top}`;
    let sources = this.sourcesUnder.get(key);
    if (sources) return sources;
    this.sourcesUnder.set(key, (sources = []));
    const folders = [{ folder: top, level: 0 }];
    for (const { folder, level } of folders) {
      for (const name of this.files.listFolder(folder)) {
        const path = this.files.path.resolve(folder, name);
        if (SOURCE_NAME.test(name)) {
          if (sources.length < MAX_SOURCES) sources.push(path);
        } else if (level < depth && folders.length < MAX_FOLDERS && !NOT_SEARCHED.test(name)) {
          folders.push({ folder: path, level: level + 1 });
        }
      }
    }
    return sources;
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
