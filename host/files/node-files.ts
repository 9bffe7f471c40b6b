import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { getOrAdd } from '../../base/collections';
import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { findCFolder } from './installation';

/** Room for the whole 16 MB address space as Intel HEX, even in UTF-16. */
export const MAX_FILE_MEGABYTES = 128;

/** The system's words for a failed call, without Node's code and path. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** The same for every name of one file. Undefined if there is no such file, or its file system cannot tell. */
export function identityOf(file: string): string | undefined {
  try {
    const { dev, ino } = statSync(file, { bigint: true });
    return ino === 0n ? undefined : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

function readFile(file: string, maxMegabytes = MAX_FILE_MEGABYTES): Uint8Array | undefined {
  const refuse = (message: string) => new InputError(message, { file });
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw refuse('this is a folder, not a file');
    // Reading a device or a pipe might never end.
    if (!stats.isFile()) throw refuse('this is a device, pipe or socket, not a file');
    if (stats.size > maxMegabytes * 2 ** 20) throw refuse(`the file is over the limit of ${maxMegabytes} MB`);
    const { buffer, byteOffset, length } = readFileSync(file);
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw refuse(`cannot read the file: ${reasonOf(error)}`);
  }
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function stampOf(file: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** Paths are compared very often, so the disk is asked about each only once in this time. */
const REAL_PATH_LIFETIME_MS = 1000;
const realPaths = new Map<string, string>();

function followLinks(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPath(folder), path.basename(file));
  }
}

function realPath(file: string): string {
  if (realPaths.size === 0) setTimeout(() => realPaths.clear(), REAL_PATH_LIFETIME_MS).unref();
  return getOrAdd(realPaths, file, () => followLinks(file));
}

export const nodeFiles: FileSystem = {
  path: { ...path, realPath },
  readFile,
  listFolder,
  stampOf,
  cFolder: findCFolder(),
};
