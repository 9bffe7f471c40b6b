import type { BuildOptions } from './build';

/** What the command line can say about a build. */
export type BuildOverrides = Pick<BuildOptions, 'includePaths' | 'defines' | 'c'>;

/** The command line adds to the project file, and wins where the two differ. */
export function withOverrides(base: BuildOptions, { includePaths = [], defines, c }: BuildOverrides): BuildOptions {
  return {
    ...base,
    includePaths: [...includePaths, ...(base.includePaths ?? [])],
    defines: { ...base.defines, ...defines },
    c: { ...base.c, ...c },
  };
}
