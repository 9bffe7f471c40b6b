import { BuildError, InputError, type Diagnostic } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { readText } from '../../base/text';
import { isCSource } from '../c-build/settings';
import { MAX_DUMP_MEGABYTES } from '../images/dump';
import { formatOf } from '../images/formats/detect';
import type { ImageOptions, LoadedImage } from '../images/load-image';
import type { Program } from '../object/program';
import { bootImageOf, imageOfListing, loadProjectImage } from './boot-image';
import { build } from './build';
import { isProject, planBuild, projectAt } from './build-options';
import { withOverrides, type BuildOverrides } from './overrides';
import { findProject, Project } from './project';
import { isTestFile } from './test-file';

export { buildOptionsFor } from './build-options';
export { findProject, type Project } from './project';

export interface LoadOptions extends ImageOptions {
  readonly overrides?: BuildOverrides;
  /** For the debugger and for tests: C is not optimised, unless the project or the overrides say so. */
  readonly forDebugging?: boolean;
}

/** An image has the fields of `LoadedImage` too. */
export interface LoadedProgram extends Partial<LoadedImage> {
  readonly program: Program;
  /** The nearest project file, which describes the board. */
  readonly project?: Project;
  readonly warnings: Diagnostic[];
}

/**
 * The one way in for the editor, the debugger and the command. Builds a source, linker script, project file or folder
 * with one, or loads an image. Throws `BuildError` or `InputError`.
 */
export function loadProgram(path: string, options: LoadOptions, files: FileSystem): LoadedProgram {
  const file = files.path.resolve(path);
  const listed = imageOfListing(file, files);
  if (listed) return loadProgram(listed.file, { ...options, loadAddress: listed.loadAddress }, files);
  if (isProject(file, files)) {
    const project = projectAt(file, files);
    const image = bootImageOf(project);
    if (image) return { ...loadProjectImage(image.file, project, options, files), project };
  } else {
    const bytes = files.readFile(file, MAX_DUMP_MEGABYTES);
    if (!bytes && files.openText?.(file) === undefined) throw new InputError('there is no such file', { file });
    if (bytes && formatOf(bytes, files.path.extname(file)) !== 'text') {
      const project = findProject(file, files);
      return { ...loadProjectImage(file, project, options, files, bytes), project };
    }
  }
  const plan = planBuild(file, files);
  const chosen = withOverrides(plan.options, options.overrides ?? {});
  const c = { ...chosen.c, optimize: chosen.c?.optimize ?? (options.forDebugging ? 0 : 2) };
  let { program, diagnostics } = build({ ...chosen, c }, files);
  // A test in C may include what it tests and stand in for the rest. If it does not, the project has what is missing.
  const others = plan.project?.buildOptions.sources.filter((source) => !chosen.sources.includes(source)) ?? [];
  if (
    isTestFile(file) &&
    isCSource(file) &&
    others.length > 0 &&
    diagnostics.some(({ code }) => code === 'undefined-symbol')
  ) {
    const included = readText(file, files)?.text.match(/(?<=#\s*include\s*"(?:[^"]*[\\/])?)[^"\\/]+(?=")/g) ?? [''];
    const sources = [...chosen.sources, ...others.filter((source) => !included.includes(files.path.basename(source)))];
    ({ program, diagnostics } = build({ ...chosen, sources, link: plan.project?.buildOptions.link, c }, files));
  }
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new BuildError(diagnostics);
  return { program, project: plan.project, warnings: diagnostics };
}
