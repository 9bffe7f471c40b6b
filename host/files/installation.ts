import { existsSync } from 'node:fs';
import path from 'node:path';

/** The C library is above this code, whether that runs from its source or from a bundle in dist/. */
export function findCFolder(): string | undefined {
  for (let folder = __dirname; ; folder = path.dirname(folder)) {
    const candidate = path.join(folder, 'firmware', 'c');
    if (existsSync(candidate)) return candidate;
    if (folder === path.dirname(folder)) return undefined;
  }
}
