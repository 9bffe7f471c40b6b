import path from 'node:path';
import { BuildError } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import { build, type BuildOptions, type BuildResult } from '../../toolchain/build/build';
import type { Program } from '../../toolchain/object/program';
import { memoryFiles } from './memory-files';

export const MAIN_FILE = '/project/main.asm';

/** Builds `source` as /project/main.asm. Other files' names are relative to /project. */
export function buildText(
  source: string | Uint8Array,
  extraFiles: Record<string, string | Uint8Array> = {},
  options: Partial<BuildOptions> = {},
): BuildResult {
  const extra = Object.entries(extraFiles).map(([name, content]) => [path.posix.resolve('/project', name), content]);
  return build(
    { sources: [MAIN_FILE], ...options },
    memoryFiles({ [MAIN_FILE]: source, ...Object.fromEntries(extra) }),
  );
}

export function programOf({ program, diagnostics }: BuildResult): Program {
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new BuildError(diagnostics);
  return program;
}

/** Throws `BuildError` if there are errors. */
export function assembleText(source: string, extraFiles?: Record<string, string | Uint8Array>): Program {
  return programOf(buildText(source, extraFiles));
}

/** Throws `BuildError` if there are errors. */
export function assembleFile(file: string): Program {
  return programOf(build({ sources: [path.resolve(file)] }, nodeFiles));
}
