import type { FileSystem, PathRules } from './files';

const MAX_PATH_LENGTH = 4096;

/** macOS stores accented names decomposed. */
const folded = (name: string) => name.normalize('NFC').toLowerCase();

/** Equal where an editor sees one path. On Windows, case and slash direction make no difference. */
export function spellingKey(path: string, rules: PathRules): string {
  const absolute = rules.resolve(path);
  return rules.sep === '\\' ? folded(absolute) : absolute.normalize('NFC');
}

/** Equal for two paths of one file, also where one leads through a symbolic link. */
export function pathKey(path: string, rules: PathRules): string {
  return spellingKey(rules.realPath?.(rules.resolve(path)) ?? path, rules);
}

/** The folders and the name in a path from any system. */
export function pathParts(path: string): string[] {
  return path.split(/[\\/]+/).filter((part) => part !== '' && part !== '.');
}

/** Also where the disk ignores case, so that a file has one path. The folders that lead to `base` are taken as given. */
function spellingOnDisk(path: string, base: string, files: FileSystem): string | undefined {
  let folder = files.path.dirname(path);
  if (folder === path) return path;
  let names = base.startsWith(folder) ? files.listFolder(folder) : [];
  if (names.length === 0) {
    folder = spellingOnDisk(folder, base, files) ?? folder;
    names = files.listFolder(folder);
  }
  const wanted = files.path.basename(path);
  const name = names.includes(wanted) ? wanted : names.find((other) => folded(other) === folded(wanted));
  return name === undefined ? undefined : files.path.resolve(folder, name);
}

/** The absolute path of a folder, as the disk spells it, so that its files have the same names on every system. */
export function findFolder(name: string, base: string, files: FileSystem): string {
  const path = files.path.resolve(base, name.replaceAll('\\', '/'));
  return (name.length <= MAX_PATH_LENGTH && spellingOnDisk(path, base, files)) || path;
}

/**
 * The absolute path of `name` in the first of the folders that has it, whatever its case and slash direction.
 * Folders do not count; a file that is open in the editor but not yet saved does.
 */
export function findFile(name: string, folders: readonly string[], files: FileSystem): string | undefined {
  if (name.length > MAX_PATH_LENGTH) return undefined;
  // From a folder that is reached through a link, `..` may mean the parent of either end.
  const linkedTo = name.includes('..') ? folders.map((folder) => files.path.realPath?.(folder) ?? folder) : [];
  for (const folder of new Set([...folders, ...linkedTo])) {
    const path = files.path.resolve(folder, name.replaceAll('\\', '/'));
    if (files.openText?.(path) !== undefined) return path;
    const found = spellingOnDisk(path, folder, files);
    if (found !== undefined && files.listFolder(found).length === 0) return found;
  }
  return undefined;
}
