import { mkdirSync, statSync } from 'node:fs';
import { homedir, tmpdir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import { SetupError } from './processes';

/** The first candidate that is ours to write to, and has no space in its path, which node-gyp cannot build in. */
export function cacheFolder(): string {
  const candidates = [
    process.env.TLCS900_CACHE,
    join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'tlcs900'),
    join(tmpdir(), `tlcs900-cache-${userInfo().uid}`),
  ];
  for (const candidate of candidates) {
    const folder = candidate && resolve(candidate);
    if (!folder || /\s/.test(folder)) continue;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (statSync(folder).uid === userInfo().uid) return folder;
    } catch {
      continue;
    }
  }
  throw new SetupError('Set TLCS900_CACHE to a folder of your own with no space in its path.');
}
