import { existsSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../base/diagnostics';
import { nodeFiles } from './node-files';

const WILDCARD = /[*?]/;
const SEPARATORS = path.sep === '/' ? /\/+/ : /[\\/]+/;

const folded = (name: string) => [...name.normalize('NFC').toLowerCase()];

/** A regular expression would take exponential time for a pattern with many stars. */
function matches(pattern: readonly string[], name: readonly string[]): boolean {
  let ends = [0];
  for (const character of pattern) {
    if (ends.length === 0) return false;
    ends =
      character === '*'
        ? Array.from({ length: name.length + 1 - ends[0] }, (_, index) => ends[0] + index)
        : ends.filter((at) => at < name.length && (character === '?' || character === name[at])).map((at) => at + 1);
  }
  return ends.includes(name.length);
}

function within(folder: string, part: string): string[] {
  if (!WILDCARD.test(part)) return [path.join(folder, part)];
  const pattern = folded(part);
  return nodeFiles
    .listFolder(folder)
    .filter((name) => (part.startsWith('.') || !name.startsWith('.')) && matches(pattern, folded(name)))
    .sort()
    .map((name) => path.join(folder, name));
}

/** Does for `*` and `?` what cmd and PowerShell leave to the program, whatever the case. Throws `InputError`. */
export function expandWildcards(names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const { root } = path.parse(name);
    const rest = name.slice(root.length);
    if (!WILDCARD.test(rest) || existsSync(name)) return name;
    const found = rest
      .split(SEPARATORS)
      .reduce((folders, part) => folders.flatMap((folder) => within(folder, part)), [root || '.'])
      .filter((file) => existsSync(file));
    if (found.length === 0) throw new InputError('no file matches this pattern', { file: name });
    return found;
  });
}
