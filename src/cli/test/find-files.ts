import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../../base/diagnostics';
import { reasonOf } from '../../../host/files/node-files';
import { expandWildcards } from '../../../host/files/wildcards';
import { isTestFile } from '../../../toolchain/build/test-file';

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new InputError(`cannot look for tests: ${reasonOf(error)}`, { file });
  }
}

/** Links to folders are not followed, since they may lead in a circle. */
function filesIn(folder: string): string[] {
  return reading(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return filesIn(file);
    return isTestFile(file) ? [file] : [];
  });
}

/** In an order that is the same on every system, which shards depend on. */
export function findTestFiles(paths: readonly string[]): string[] {
  const files = expandWildcards(paths).flatMap((given) => {
    const file = path.resolve(given);
    if (reading(file, () => statSync(file)).isDirectory()) return filesIn(file);
    if (!isTestFile(file)) throw new InputError('the name of a test file ends with .test.asm or .test.c', { file });
    return [file];
  });
  const keyOf = (file: string) => file.replaceAll(path.sep, '/');
  return [...new Set(files)].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
