import { rulesSchema } from '../../../adapter/simulation/rules';
import type { RuleSettings } from '../../../adapter/simulation/session/firmware';
import { InputError, type Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { correctionsSchema, type Corrections } from '../../../chip/corrections';
import { boardSchema } from '../../../emulator/board/board';
import type { BuildOptions } from '../../../toolchain/build/build';
import { planBuild } from '../../../toolchain/build/build-options';
import type { Project } from '../../../toolchain/build/project';

/** What to build for a file, and what its project says. */
export interface Plan {
  /** The file that the plan was made for. */
  readonly root: string;
  readonly options: BuildOptions;
  readonly project?: Project;
  readonly corrections?: Corrections;
  readonly rules?: RuleSettings;
  /** What is wrong with the project file. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A fault in a file that has no line to show it on goes to the start of `fallback`. */
export function diagnosticOf(error: unknown, fallback: string): Diagnostic {
  if (!(error instanceof InputError)) throw error;
  const { file = fallback, line, column = 1 } = error.place ?? {};
  const inFile = line !== undefined || file === fallback;
  return {
    severity: 'error',
    file: inFile ? file : fallback,
    line: line ?? 1,
    column,
    endColumn: column + 1,
    message: inFile ? error.message : `${file}: ${error.message}`,
  };
}

/** A source whose project file is broken is built alone, so that the editor's features go on working. */
export function planFor(root: string, files: FileSystem): Plan {
  let planned: ReturnType<typeof planBuild> = { options: { sources: [root] } };
  try {
    planned = planBuild(root, files);
    // Only for its faults, which would otherwise wait for F5.
    planned.project?.section('board', boardSchema);
    return {
      root,
      ...planned,
      corrections: planned.project?.section('corrections', correctionsSchema),
      rules: planned.project?.section('rules', rulesSchema),
      diagnostics: [],
    };
  } catch (error) {
    return { root, ...planned, diagnostics: [diagnosticOf(error, root)] };
  }
}
