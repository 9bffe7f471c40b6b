import type { PathRules } from '../../base/files';
import { pathKey } from '../../base/find-file';
import { isCSource } from '../../toolchain/c-build/settings';
import type { Program } from '../../toolchain/object/program';

export interface TestLabel {
  readonly name: string;
  readonly address: number;
  readonly line: number;
}

export interface Suite {
  /** In the order of their lines. */
  readonly tests: readonly TestLabel[];
  readonly setup: TestLabel | undefined;
}

/** Tests in C need the start-up code to have run; those in assembly find the machine as a download leaves it. */
export const bootOfTests = (file: string) => (isCSource(file) ? 'auto' : 'direct');

export const isTestName = (name: string) => /^test_/i.test(name);

/** Only the file's own labels count: the program under test may well have a `setup` or a `test_memory`. */
export function findTests({ symbols }: Pick<Program, 'symbols'>, file: string, rules: PathRules): Suite {
  const key = pathKey(file, rules);
  const labels = symbols
    .flatMap(({ name, value, kind, local, definedAt }) => {
      const isWanted = kind === 'code' && !local && (isTestName(name) || /^setup$/i.test(name));
      return isWanted && definedAt && pathKey(definedAt.file, rules) === key
        ? [{ name, address: value, line: definedAt.line }]
        : [];
    })
    .sort((a, b) => a.line - b.line);
  return { tests: labels.filter(({ name }) => isTestName(name)), setup: labels.find(({ name }) => !isTestName(name)) };
}
