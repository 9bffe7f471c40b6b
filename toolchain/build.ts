import type { Analysis } from './assembler/analysis';
import type { Dialect } from './assembler/dialect';
import type { WorkListener } from './assembler/limits';
import type { Observer } from './assembler/observer';
import { analyse } from './assembler/recorder';
import { Session } from './assembler/session';
import type { Diagnostic } from './diagnostics';
import type { FileSystem } from './files';
import { loadInputs } from './linker/inputs';
import type { Program } from './program';

/** All paths are absolute. */
export interface BuildOptions {
  /** Each is a module. A `.lcf` among them is the linker script, and stands for the modules that it names. */
  sources: string[];
  /** Detected for each source when not given. */
  dialect?: Dialect;
  includePaths?: string[];
  /** Constants for every module. A string is read as an expression. */
  defines?: Record<string, string | number>;
  /** The linker script. */
  link?: string;
}

export interface BuildResult {
  /** As much as could be assembled, also when there are errors. */
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  /** Every file that was read. */
  readonly files: string[];
  /** Of all the sources. */
  readonly lineCount: number;
  /** Costs one more pass, the first time that it is called. */
  analysis(): Analysis;
  /** Shows one more pass to an observer. */
  replay(observer: Observer): void;
}

/** Assembles and links. Faults in the sources are diagnostics; only a file of the options that cannot be read throws, an `InputError`. */
export function build(options: BuildOptions, files: FileSystem, onWork?: WorkListener): BuildResult {
  const session = new Session(files, options.includePaths ?? [], options.defines ?? {}, onWork);
  const unloaded = loadInputs(session, options);
  const { program, diagnostics } = session.settle();
  let analysis: Analysis | undefined;
  return {
    program,
    diagnostics: [...unloaded, ...diagnostics],
    files: session.sources.paths,
    lineCount: session.sources.all.reduce((count, { lines }) => count + lines.length, 0),
    analysis: () => (analysis ??= analyse(session)),
    replay: (observer) => session.replay(observer),
  };
}
