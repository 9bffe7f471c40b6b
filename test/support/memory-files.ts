import path from 'node:path';
import type { FileSystem, PathRules } from '../../base/files';
import { pathKey } from '../../base/find-file';

/** A file system made of a record's entries. With `path.win32` it ignores case, as Windows does. */
export function memoryFiles(record: Record<string, string | Uint8Array>, rules: PathRules = path.posix): FileSystem {
  const contents = new Map<string, Uint8Array>();
  const folders = new Map<string, Set<string>>();
  for (const [name, content] of Object.entries(record)) {
    contents.set(pathKey(name, rules), typeof content === 'string' ? new TextEncoder().encode(content) : content);
    for (let child = rules.resolve(name); rules.dirname(child) !== child; child = rules.dirname(child)) {
      const folder = pathKey(rules.dirname(child), rules);
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(rules.basename(child)));
    }
  }
  return {
    path: rules,
    readFile: (file) => contents.get(pathKey(file, rules)),
    listFolder: (folder) => [...(folders.get(pathKey(folder, rules)) ?? [])],
  };
}
