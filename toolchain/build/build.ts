import { InputError, type Diagnostic } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import type { Corrections } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import type { Analysis } from '../assembler/analysis/analysis';
import { analyse } from '../assembler/analysis/recorder';
import type { Observer } from '../assembler/module/observer';
import type { WorkListener } from '../errors/limits';
import type { Dialect } from '../expressions/dialect';
import type { Program } from '../object/program';
import { BuildDriver } from './driver';
import { loadInputs } from './inputs';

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
  corrections?: Corrections;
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

/** Assembles and links. Faults in the sources are diagnostics; a file or define of the options that cannot be used throws `InputError`. */
export function build(options: BuildOptions, files: FileSystem, onWork?: WorkListener): BuildResult {
  const driver = new BuildDriver(
    files,
    options.includePaths ?? [],
    options.defines ?? {},
    new CorrectedChip(options.corrections),
    onWork,
  );
  const unloaded = loadInputs(driver, options);
  const { program, diagnostics } = driver.runPasses();
  const badDefine = diagnostics.find(({ code }) => code === 'bad-define');
  if (badDefine) throw new InputError(badDefine.message);
  let analysis: Analysis | undefined;
  return {
    program,
    diagnostics: [...unloaded, ...diagnostics],
    files: driver.sources.paths,
    lineCount: driver.sources.all.reduce((count, { lines }) => count + lines.length, 0),
    analysis: () => (analysis ??= analyse(driver)),
    replay: (observer) => driver.replay(observer),
  };
}
