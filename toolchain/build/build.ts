import { InputError, type Diagnostic } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import type { Corrections } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import type { Analysis } from '../assembler/analysis/analysis';
import { analyse } from '../assembler/analysis/recorder';
import type { Observer } from '../assembler/module/observer';
import { loadCLink } from '../c-build/load-link';
import { isCSource, type CSettings } from '../c-build/settings';
import type { WorkListener } from '../errors/limits';
import type { Dialect } from '../expressions/dialect';
import type { Program } from '../object/program';
import type { InputSection } from '../object/sections';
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
  c?: CSettings;
  /** The board's, for the start-up code of C. */
  crystalHz?: number;
}

export interface BuildResult {
  /** As much as could be assembled, also when there are errors. */
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  readonly sections: readonly InputSection[];
  readonly chip: CorrectedChip;
  /** Every file that was read. */
  readonly files: string[];
  /** Of all the sources. */
  readonly lineCount: number;
  /** Costs one more pass, the first time that it is called. */
  analysis(): Analysis;
  /** Shows one more pass to an observer. */
  replay(observer: Observer): void;
}

const NO_PROGRAM: Program = { segments: [], symbols: [], lines: [], annotations: [] };

/** Compiles, assembles and links. Faults in the sources are diagnostics; a file or define of the options that cannot be used throws `InputError`. */
export function build(options: BuildOptions, files: FileSystem, onWork?: WorkListener): BuildResult {
  return tuned(options, files, () => buildProgram(options, files, onWork));
}

function tuned<T>({ sources }: BuildOptions, files: FileSystem, work: () => T): T {
  return files.asShortWork && sources.some(isCSource) ? files.asShortWork(work) : work();
}

function buildProgram(options: BuildOptions, files: FileSystem, onWork?: WorkListener): BuildResult {
  const driver = new BuildDriver(
    files,
    options.includePaths ?? [],
    options.defines ?? {},
    new CorrectedChip(options.corrections),
    onWork,
  );
  const unloaded = loadInputs(driver, options);
  const { c } = driver;
  // What follows from a file that did not compile would only hide the cause.
  const isLinked = !c?.hasErrors;
  if (isLinked) c?.prepare();
  else driver.c = undefined;
  const { program, diagnostics } = isLinked ? driver.runPasses() : { program: NO_PROGRAM, diagnostics: [] };
  const badDefine = diagnostics.find(({ code }) => code === 'bad-define');
  if (badDefine) throw new InputError(badDefine.message);
  let analysis: Analysis | undefined;
  return {
    program,
    diagnostics: [...unloaded, ...(c?.diagnostics ?? []), ...diagnostics],
    sections: driver.linker.sections,
    chip: driver.chip,
    files: [...new Set([...driver.sources.paths, ...(c?.files ?? [])])],
    lineCount: driver.sources.all.reduce((count, { lines }) => count + lines.length, 0),
    analysis: () => (analysis ??= analyse(driver)),
    replay: (observer) => driver.replay(observer),
  };
}

export interface CompiledSource {
  readonly source: string;
  readonly assembly: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that was read. */
  readonly files: readonly string[];
}

/** Compiles the C sources among the options, and links nothing. */
export function compileToAssembly(options: BuildOptions, files: FileSystem): CompiledSource[] {
  const compiler = new (loadCLink().CSources)(options, files);
  return options.sources.filter(isCSource).map((source) => {
    const compiled = tuned(options, files, () => compiler.compile(source));
    const { diagnostics, dependencies } = compiled;
    return { source, assembly: compiler.assemblyOf(compiled), diagnostics, files: [source, ...dependencies] };
  });
}
