import { pathParts } from '../../base/find-file';

export function isLinkerScript(path: string): boolean {
  return /\.lcf$/i.test(path);
}

/** Equal for a module's files: `main.rel` in a script is the module made from `MAIN.ASM`. A library is apart. */
export function moduleKey(path: string): string {
  return (pathParts(path).at(-1) ?? '').replace(/\.(?!lib$)[^.]*$/i, '').toLowerCase();
}
