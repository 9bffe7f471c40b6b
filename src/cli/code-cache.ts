import { accessSync, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { writeFile } from '../../adapter/host/write-file';

/** Node's own `require`, where webpack would put its own. */
declare const __non_webpack_require__: NodeJS.Require;

type ModuleBody = (exports: unknown, require: (id: string) => unknown, module: NodeJS.Module) => void;

/** A server is killed rather than ended, so it cannot wait for its exit. By then it has done its first work. */
const SAVE_AFTER_MS = 3000;

const OPENING = '(function (exports, require, module) {';
const CLOSING = '\n})';

/** Holds one file at a time: megabytes of fresh memory would cost much of what the cache saves. */
let sharedBuffer = Buffer.allocUnsafeSlow(2 ** 20);

/** Valid until the next call. */
function readBriefly(file: string, before = '', after = ''): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const length = before.length + size + after.length;
    if (length > sharedBuffer.length) sharedBuffer = Buffer.allocUnsafeSlow(length);
    let end = sharedBuffer.write(before);
    end += readSync(descriptor, sharedBuffer, end, size, 0);
    end += sharedBuffer.write(after, end);
    return sharedBuffer.subarray(0, end);
  } finally {
    closeSync(descriptor);
  }
}

function readCache(file: string): Buffer | undefined {
  try {
    return readBriefly(file);
  } catch {
    return undefined;
  }
}

/**
 * Keeps V8's bytecode beside the bundle's chunks, so that only the first start has to compile them. A chunk is named
 * by its contents, and V8 refuses what another version made. Each command has its own, as it runs other functions.
 */
class CodeCache {
  /** By the file that each is to be saved in. */
  private readonly unsaved = new Map<string, Script>();

  constructor(
    private readonly folder: string,
    private readonly command: string,
  ) {
    process.on('exit', () => this.save());
  }

  load(module: NodeJS.Module, filename: string): void {
    const file = `${filename}.${this.command}.node${parseInt(process.versions.node)}.cache`;
    const source = readBriefly(filename, OPENING, CLOSING).toString();
    const cachedData = readCache(file);
    const script = new Script(source, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) {
      if (this.unsaved.size === 0) setTimeout(() => this.save(), SAVE_AFTER_MS).unref();
      this.unsaved.set(file, script);
    }
    (script.runInThisContext() as ModuleBody)(module.exports, (id) => module.require(id), module);
  }

  private save(): void {
    try {
      accessSync(this.folder, constants.W_OK);
      for (const [file, script] of this.unsaved) writeFile(file, script.createCachedData());
    } catch {
      // An installation that cannot be written to only starts more slowly.
    }
    this.unsaved.clear();
  }
}

/** For the chunks that are loaded from now on. */
export function cacheCompiledCode(command: string): void {
  const folder = path.join(__dirname, 'chunks');
  const cache = new CodeCache(folder, command);
  const { extensions } = __non_webpack_require__;
  const loadOther = extensions['.js'];
  extensions['.js'] = (module, filename): unknown =>
    path.dirname(filename) === folder ? cache.load(module, filename) : loadOther(module, filename);
}
