import { InputError } from '../../base/diagnostics';
import type { BuildCache, FileSystem } from '../../base/files';
import { pathParts } from '../../base/find-file';
import type { COptions } from '../c/common/options';
import { compileAndAssemble, fromStored, toStored, type CompiledFile, type StoredFile } from './compiled-file';

const CACHE_VERSION = 2;
/** These look for a file without reading it. */
const PROBE = '__has_include';

/** All that a compilation saw of the outside, as hashes by path. An empty hash stands for a file that is not there. */
interface Seen {
  readonly files: Record<string, string>;
  readonly folders: Record<string, string>;
  /** The names in a folder that can change which file an include finds. With none given, any can. */
  readonly names?: readonly string[];
}

interface Entry {
  readonly compiler: string;
  readonly seen: Seen;
  readonly stored: StoredFile;
}

const folded = (name: string) => name.normalize('NFC').toLowerCase();

function hashOfFile(path: string, files: FileSystem, cache: BuildCache): string {
  const content = files.openText?.(path) ?? files.readFile(path);
  return content === undefined ? '' : cache.hash(content);
}

function hashOfListing(listing: readonly string[], names: Seen['names'], cache: BuildCache): string {
  return cache.hash(JSON.stringify(listing.filter((name) => names?.includes(folded(name)) ?? true).sort()));
}

function isUnchanged(seen: Seen, files: FileSystem, cache: BuildCache): boolean {
  try {
    return (
      Object.entries(seen.files).every(([path, hash]) => hashOfFile(path, files, cache) === hash) &&
      Object.entries(seen.folders).every(
        ([path, hash]) => hashOfListing(files.listFolder(path), seen.names, cache) === hash,
      )
    );
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Hashes what the compiler is given, so that a file that is saved meanwhile cannot make a stale entry. */
function compileWatched(
  path: string,
  options: COptions,
  files: FileSystem,
  cache: BuildCache,
): { seen: Seen; compiled: CompiledFile } {
  const hashes: Seen['files'] = {};
  const listings = new Map<string, string[]>();
  let probes = Object.values(options.defines ?? {}).some((text) => text.includes(PROBE));
  function note<Content extends string | Uint8Array | undefined>(file: string, content: Content): Content {
    hashes[file] ||= content === undefined ? '' : cache.hash(content);
    // Without its zeros, UTF-16 reads as ASCII does.
    const text = typeof content === 'string' ? content : new TextDecoder().decode(content).replaceAll('\0', '');
    probes ||= text.includes(PROBE);
    return content;
  }
  const compiled = compileAndAssemble(path, options, {
    ...files,
    openText: (file) => note(file, files.openText?.(file)),
    readFile: (file) => note(file, files.readFile(file)),
    listFolder(folder) {
      listings.set(folder, files.listFolder(folder));
      return listings.get(folder)!;
    },
  });
  const names = probes ? undefined : [...new Set(Object.keys(hashes).flatMap(pathParts).map(folded))];
  const folders = [...listings].map(([folder, listing]) => [folder, hashOfListing(listing, names, cache)] as const);
  return { seen: { files: hashes, folders: Object.fromEntries(folders), names }, compiled };
}

/** `compiler` tells one build of the compiler from another. */
export function compileFile(path: string, options: COptions, files: FileSystem, compiler: string): CompiledFile {
  const { cache } = files;
  if (!cache) return compileAndAssemble(path, options, files);
  const key = cache.hash(JSON.stringify([CACHE_VERSION, path, options]));
  const kept = JSON.parse(cache.read(key) ?? 'null') as Entry | null;
  if (kept?.compiler === compiler && isUnchanged(kept.seen, files, cache)) return fromStored(kept.stored);
  const { seen, compiled } = compileWatched(path, options, files, cache);
  if (compiled.diagnostics.every(({ severity }) => severity !== 'error'))
    cache.write(key, JSON.stringify({ compiler, seen, stored: toStored(compiled) } satisfies Entry));
  return compiled;
}
