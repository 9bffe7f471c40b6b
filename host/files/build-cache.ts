import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import type { BuildCache } from '../../base/files';
import { makeFolder, removeFile, renameFile } from './disk';

const MAX_BYTES = 256 * 2 ** 20;
const MAX_ENTRIES = 2000;
const ENTRY_NAME = /^[\da-f]{64}\.entry/;

export function buildCacheFolder(): string {
  const { TLCS900_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const caches = (process.platform === 'win32' ? LOCALAPPDATA : XDG_CACHE_HOME) || path.join(homedir(), '.cache');
  return path.resolve(TLCS900_CACHE || path.join(caches, 'tlcs900'), 'compiled');
}

/** One file for each key, with its checksum. A cache that cannot be read or written only costs time. */
export class FolderCache implements BuildCache {
  private isTrimmed = false;

  constructor(
    private readonly findFolder: () => string = buildCacheFolder,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  hash(content: string | Uint8Array): string {
    return createHash('sha256').update(content).digest('hex');
  }

  read(key: string): string | undefined {
    try {
      const whole = readFileSync(this.fileOf(key), 'utf8');
      const start = whole.indexOf('\n') + 1;
      const text = whole.slice(start);
      return whole.slice(0, start) === `${this.hash(key + text)}\n` ? text : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, text: string): void {
    try {
      const file = this.fileOf(key);
      makeFolder(path.dirname(file), 0o700);
      if (!this.isTrimmed) this.trim(path.dirname(file));
      // Another process must never see half an entry.
      const partial = `${file}.${randomUUID()}`;
      try {
        writeFileSync(partial, `${this.hash(key + text)}\n${text}`);
        renameFile(partial, file);
      } finally {
        removeFile(partial);
      }
    } catch {
      // The next build compiles again.
    }
  }

  private fileOf(key: string): string {
    return path.join(this.findFolder(), `${key}.entry`);
  }

  /** Keeps the newest entries. */
  private trim(folder: string): void {
    this.isTrimmed = true;
    const entries = readdirSync(folder)
      .filter((name) => ENTRY_NAME.test(name))
      .map((name) => path.join(folder, name))
      .flatMap((file) => {
        const stats = statSync(file, { throwIfNoEntry: false });
        return stats ? [{ file, size: stats.size, time: stats.mtimeMs }] : [];
      });
    let total = 0;
    for (const [index, { file, size }] of entries.sort((a, b) => b.time - a.time).entries()) {
      total += size;
      if (total > this.maxBytes || index >= MAX_ENTRIES) removeFile(file);
    }
  }
}
